"""Where the search falls short, an exact restow finds the departure and single loads fill it."""

from dataclasses import replace

import pytest

import bayplan
from bayplan.model import (
    Balance,
    Bridge,
    Forecast,
    Lashing,
    LeftAshore,
    Oversize,
    Pins,
    PortLimits,
    Rules,
    Settings,
    open_call,
)
from bayplan.planner import plan_call
from bayplan.planner.assembly.pinning import judged_with_pins
from bayplan.planner.assembly.restow import repair
from bayplan.planner.assembly.restow.topping_up import blind_spots, topped_up
from tests.builders import afloat, barge, box, boxes, call, vessel
from tests.unit.test_planner_always import ACETONE, narrowing, piece


def mended(here, positions):
    """The restow of a faulted stow, which may warn of nothing."""
    left = [LeftAshore(each.id, "") for each in here.load if each.id not in positions]
    failed = judged_with_pins(here, positions, left, {}, None)
    assert not failed.ready
    found = repair.repaired(here, [failed], 0)
    assert (found.verdict.faults, found.verdict.warnings) == ((), ())
    return found.stowage.positions


def pinned(here, **slots):
    return replace(here, pins=Pins(slots))


def test_a_heavy_reefer_gets_the_one_pair_that_can_carry_it_to_its_plug():
    on_board = {"0020002": box("out", "A", tonnes=30), "0020004": box("r", reefer=True, tonnes=28)}
    weights = {"a": ("22G1", 20), "b": ("25G1", 25), "c": ("22G1", 3), "d": ("22G1", 9)}
    load = [box(name, "B", *figures) for name, figures in weights.items()]
    ship = vessel(1, 1, 2, 0, plugs={4: 1})
    here = call(load, ship=ship, on_board=on_board, rules=Rules(heavy_below=True))
    assert mended(here, {}).keys() == {"r", "a", "d"}


def test_a_pin_high_in_a_stack_gets_supports_that_keep_its_height():
    load = [box("pin", size="25G1"), *boxes(3, size="25G1"), *boxes(2, "C", "22G1"), box("long")]
    here = pinned(call(load, ship=vessel(1, 1, 3, 0, max_height_m=8.1)), pin="0030006")
    positions = mended(here, {"pin": "0030006", "long": "0020002"})
    assert {positions["C1"], positions["C2"]} == {"0030002", "0030004"}


def test_a_flammable_leaves_the_hold_of_a_pinned_reefer():
    load = [box("cold", reefer=True), box("acetone", dg=ACETONE)]
    here = pinned(call(load, ship=vessel(1, 2, 1, 1, plugs={2: 1})), cold="0020102")
    assert mended(here, {"cold": "0020102", "acetone": "0020202"})["acetone"].endswith("82")


def test_an_overhang_is_raised_over_its_neighbour():
    wide = box("wide", oversize=Oversize(left_cm=40, right_cm=40))
    on_board = {"0020182": box("out", "A"), "0020184": wide, "0020282": box("x")}
    here = call(boxes(2), ship=vessel(1, 2, 0, 2), on_board=on_board)
    positions = mended(here, {"x": "0020282", "B1": "0020182", "B2": "0020184"})
    assert (len(positions), positions["wide"]) == (3, "0020184")


def test_a_single_slot_is_filled_to_carry_through_cargo():
    on_board = {"0010002": box("out", "A", "22G1"), "0020004": box("over")}
    load = [
        box("low", size="28G1"),
        box("frail", size="22G1", top_only=True),
        box("fit", "C", "22G1"),
    ]
    here = call(load, ship=narrowing(), on_board=on_board)
    assert mended(here, {}) == {"fit": "0010002", "over": "0020004"}


def test_cargo_that_is_held_back_sails_only_to_carry_through_cargo():
    on_board = {"0020082": box("out", "A"), "0020084": box("long", "D", "L5G1")}
    forecast = (Forecast("B", "D", "42G1", 10_000, 9, value=1000),)
    ship = vessel(1, 1, 0, 3, tiers_45=(84,))
    here = call(boxes(2, "D", value=1), ship=ship, on_board=on_board, forecast=forecast)
    departure = plan_call(here, Settings())
    assert (departure.ready, departure.stowage.positions["long"]) == (True, "0020084")
    (left,) = departure.left_ashore
    assert left.reason.startswith("its slot is needed")


def test_the_one_split_that_balances_her_is_found():
    load = [box(f"t{tonnes}", tonnes=tonnes) for tonnes in (3, 5, 8, 11, 13, 18)]
    ship = vessel(2, 1, 4, 0, balance=Balance(1, 1, 1))
    positions = mended(call(load, ship=ship), {"t18": "0020002"})
    assert len(positions) == len(load)


def test_heavy_cargo_goes_low_to_keep_her_gm():
    ship = afloat(vessel(2, 1, 1, 2), min_gm_m=2.95, lcg_m=5)
    here = call(boxes(2, tonnes=30), ship=replace(ship, tanks=()))
    positions = mended(here, {"B1": "0020082", "B2": "0020084"})
    assert sorted(at[-2:] for at in positions.values()) == ["02", "82"]


@pytest.mark.parametrize(("tiers_45", "tier"), [((82, 84), "82"), ((84,), "84")])
def test_a_later_ports_height_is_passed_only_if_nothing_else_will_do(tiers_45, tier):
    on_board = {"0020182": box("out", "A"), "0020184": box("long", "D", "L5G1")}
    ship, limits = vessel(1, 2, 0, 2, tiers_45=tiers_45), {"D": PortLimits(max_deck_height_m=3)}
    here = pinned(call(boxes(3), ship=ship, on_board=on_board, port_limits=limits), B1="0020184")
    assert mended(here, {"B1": "0020184", "B2": "0020282"})["long"].endswith(tier)


def test_a_piece_of_breakbulk_and_the_hold_under_it_are_left_alone():
    flat = replace(piece(("0020282", "0020182")), weight_kg=20_000)
    here = call([box("pin"), *boxes(9)], ship=vessel(2, 2, 2, 1))
    here = pinned(replace(here, arrival=bayplan.Stowage.of([(flat, "0020282")])), pin="0060104")
    positions = mended(here, {"piece": "0020282", "pin": "0060104"})
    assert [name for name, at in positions.items() if at.startswith("002")] == ["piece"]


@pytest.mark.parametrize(
    ("slots", "rule"),
    [
        ({"cold": "0020104"}, "plug"),
        ({"cold": "0020102", "acetone": "0020202"}, "ignition"),
        ({"B1": "0020102", "B2": "0020102"}, "pin"),
    ],
)
def test_pins_that_no_stow_could_keep_are_refused_without_a_restow(slots, rule, monkeypatch):
    monkeypatch.delattr(repair, "Restow")
    load = [box("cold", reefer=True), box("acetone", dg=ACETONE), *boxes(2)]
    departure = plan_call(pinned(call(load, ship=vessel(plugs={2: 1})), **slots), Settings())
    assert rule in {fault.rule for fault in departure.verdict.faults}


def test_on_a_large_ship_only_a_few_containers_move():
    whole = bayplan.generate_voyage(bayplan.generate_vessel(1000), ports=3, load=0.7, seed=1)
    here = open_call(whole, 0, whole.on_board)
    positions = dict(plan_call(here, Settings()).stowage.positions)
    slots = here.vessel.slots
    holder = {at: name for name, at in positions.items()}
    slot = next(slots[at] for at in positions.values() if slots[at].ends == (1,))
    site = slot.site
    name = next(n for n, at in positions.items() if slots[at].site is site and slots[at].level == 2)
    del positions[holder[site.position(0, slot.ends)]]
    found = mended(pinned(here, **{name: positions[name]}), positions)
    assert len(found) == len(here.load)
    assert sum(found[each] != at for each, at in positions.items()) <= 4


@pytest.mark.parametrize("single", [None, box("out", "A", "22G1")])
def test_the_column_over_a_single_slot_is_used_beside_cargo_that_stays(single):
    on_board = {"0030004": box("stays", "B", "22G1")} | ({"0010002": single} if single else {})
    departure = plan_call(
        call(boxes(4, size="22G1"), ship=narrowing(), on_board=on_board), Settings()
    )
    assert (departure.ready, departure.shifts, departure.left_ashore) == (True, 0, ())


def test_the_end_that_no_single_slot_carries_is_used_while_that_stays_empty():
    departure = plan_call(call(boxes(3, size="25G1"), ship=narrowing()), Settings())
    assert sorted(departure.stowage.positions.values()) == ["0030004", "0030006"]


@pytest.mark.parametrize("parts", [{"lashings": (Lashing(),)}, {"bridge": Bridge(-40, 19)}])
def test_a_deck_stack_that_the_judge_faults_is_lowered(parts):
    ship = barge(vessel(bays=4, rows=2, hold=0, deck=5), {"tanks": (), **parts})
    tower = {f"B{level + 1}": ship.sites[0].position(level, (0, 1)) for level in range(5)}
    positions = mended(call(boxes(5, tonnes=24), ship=ship), tower)
    assert len(positions) == 5
    assert sum(positions[name] == at for name, at in tower.items()) >= 2


def test_a_gap_is_filled_below_a_lone_twenty_that_may_not_change_ends():
    on_board = {"0030002": box("x", "C", "22G1", 30), "0030004": box("y", "C", "22G1", 30)}
    load = [box("long", size="22G1", oversize=Oversize(front_cm=40)), *boxes(2, "C", "22G1")]
    here = call(load, ship=vessel(1, 1, 3, 0), on_board=on_board)
    positions = {**here.through.positions, "long": "0030006", "C1": "0010002"}
    gap = judged_with_pins(here, positions, [LeftAshore("C2", "")], {}, None)
    filled = topped_up(here, gap, ["C2"], blind_spots(here, gap))
    assert (filled.ready, filled.stowage.positions) == (True, positions | {"C2": "0010004"})
