"""Every call gets a valid plan, with all the cargo that fits and the true cause of each shift."""

from dataclasses import replace

import pytest

import bayplan
from bayplan.model import (
    Breakbulk,
    Costs,
    DangerousGoods,
    Hatch,
    Oversize,
    Pins,
    PortLimits,
    Settings,
)
from bayplan.model.costs import PRACTICE
from bayplan.planner import plan_call, plan_voyage
from bayplan.planner.assembly import finishing, manifest, pinning
from bayplan.rules import judge
from tests.builders import box, boxes, call, verdict_of, vessel

ACETONE = (DangerousGoods("3", "1090", packing_group="II"),)


def planned(load, pins=None, **fields):
    departure = plan_call(replace(call(load, **fields), pins=pins or Pins()), Settings())
    assert departure.verdict.faults == ()
    return departure


def test_twenties_for_another_port_stand_beside_lone_ones_without_a_shift():
    slots = [f"001{row:02}{tier:02}" for row in (1, 2) for tier in (2, 4, 6, 8)]
    on_board = dict(zip(slots, boxes(8, "B", "22G1"), strict=True))
    ship = vessel(bays=1, rows=2, hold=4, deck=0)
    departure = planned(boxes(8, "C", "22G1"), ship=ship, on_board=on_board)
    assert (departure.left_ashore, departure.shifts, departure.verdict.overstows.stack) == (
        (),
        0,
        0,
    )


def test_each_column_is_kept_even_where_a_breach_would_only_warn():
    ship = vessel(bays=1, rows=1, hold=4, deck=0, max_weight_20_t=60)
    on_board = {"0010002": box("x", "B", "22G1", 30), "0010004": box("y", "B", "22G1", 25)}
    departure = planned(boxes(3, "B", "22G1", 25), ship=ship, on_board=on_board)
    assert (len(departure.left_ashore), departure.verdict.warnings) == (1, ())


def test_a_flammable_is_kept_from_live_reefers():
    ship = vessel(bays=1, rows=4, hold=0, deck=2, plugs={82: 1, 84: 1})
    departure = planned([box("acetone", dg=ACETONE), *boxes(4, reefer=True)], ship=ship)
    assert (departure.left_ashore, departure.verdict.warnings) == ((), ())


def test_reefers_make_way_for_a_flammable_that_has_no_place_beside_them():
    ship = vessel(bays=1, rows=7, hold=0, deck=3, plugs={82: 1, 84: 1, 86: 1})
    reefers = boxes(7, reefer=True)
    spread = {
        box.id: site.position(0, (0, 1)) for box, site in zip(reefers, ship.sites, strict=True)
    }
    here = replace(call([*reefers, box("acetone", dg=ACETONE)], ship=ship), previous=spread)
    departure = plan_call(here, Settings())
    assert (departure.ready, departure.left_ashore) == (True, ())


def narrowing():
    """Row 00 has a single fore slot at tier 02, which carries that end of tiers 04 and 06."""
    ship = vessel(bays=1, rows=1, hold=3, deck=0)
    (whole,) = ship.bays[0].hatches[0].hold
    upper = replace(whole, tiers=(4, 6), base_m=whole.base_m + 2.591)
    single = replace(whole, tiers=(2,), only_end="fore", max_height_m=2.591)
    bay = replace(ship.bays[0], hatches=(Hatch(hold=(upper,)), Hatch(hold=(single,))))
    return replace(ship, bays=(bay,), column_weights=True)


def test_a_single_slot_is_filled_and_carries_the_stack_above():
    departure = planned([*boxes(2), box("short", "C", "22G1")], ship=narrowing())
    assert (departure.stowage.positions["short"], departure.left_ashore) == ("0010002", ())


def test_a_single_slot_keeps_its_limit_under_a_stack_that_has_none(monkeypatch):
    monkeypatch.setattr(finishing, "_give_way", lambda *_: False)
    ship = narrowing()
    upper, single = ship.bays[0].hatches
    weak = Hatch(hold=(replace(single.hold[0], max_weight_20_t=12),))
    ship = replace(ship, bays=(replace(ship.bays[0], hatches=(upper, weak)),))
    departure = planned([box("short", "C", "22G1", 10), *boxes(2, tonnes=20)], ship=ship)
    assert len(departure.stowage) == 2


def test_nothing_stands_over_an_empty_single_slot():
    (fault,) = verdict_of({"0020004": box("x")}, ship=narrowing()).faults
    assert fault.rule == "single_slots"
    assert len(planned(boxes(1), ship=narrowing()).left_ashore) == 1


@pytest.mark.parametrize(
    ("single", "cause"),
    [(box("s", size="22G1", top_only=True), "bears nothing"), (box("s", size="28G1"), "too low")],
)
def test_a_single_slot_must_hold_what_can_carry_the_stack(single, cause):
    (fault,) = verdict_of({"0010002": single, "0020004": box("x")}, ship=narrowing()).faults
    assert cause in fault.message


def test_discharging_a_single_slot_lifts_what_it_carries():
    on_board = {"0010002": box("out", "A", "22G1"), "0020004": box("over")}
    departure = planned([box("in", "B", "22G1")], ship=narrowing(), on_board=on_board)
    assert departure.stowage.positions == {"in": "0010002", "over": "0020004"}
    assert [s.reason for s in departure.verdict.shifts] == ["to discharge out under it"]


def piece(slots=(), pod="C"):
    return box("piece", pod, "4999", 64, top_only=True, breakbulk=Breakbulk(900, 470, 310, slots))


def test_a_piece_of_breakbulk_keeps_its_slots_and_the_hold_under_it_shut():
    flats = {"0020282": box("f1", "C", "42P3", 5), "0020182": box("f2", "C", "42P3", 5)}
    here = call(boxes(10), on_board=flats)
    arrival = bayplan.Stowage.of([*here.arrival, (piece(tuple(flats)), "0020282")])
    departure = plan_call(replace(here, arrival=arrival), Settings())
    assert (departure.ready, departure.shifts, len(departure.left_ashore)) == (True, 0, 2)
    in_bay = {name for name, at in departure.stowage.positions.items() if at[:3] == "002"}
    assert in_bay == {"piece", "f1", "f2"}


def test_a_piece_is_not_lifted_to_spare_a_shift_at_a_later_port():
    voyage = bayplan.generate_voyage(bayplan.generate_vessel(400), ports=3, load=0.85)
    _, second, last = voyage.ports
    wide = piece(("0100282", "0100082", "0100182"), last)
    on_board = bayplan.Stowage.of([(wide, "0100282"), (box("under", second), "0100002")])
    departure = bayplan.plan(replace(voyage, on_board=on_board)).departures[0]
    assert departure.shifts == 0
    assert departure.stowage.positions["under"] == "0100002"


@pytest.mark.parametrize(
    ("slot", "fields", "free"),
    [
        ("0020282", {"breakbulk": Breakbulk(900, 470, 310, ("0020282",))}, "00201"),
        ("0020182", {"breakbulk": Breakbulk(900, 470, 310, ("0020182",))}, "00202"),
        ("0020282", {"breakbulk": Breakbulk(1500, 240, 310, ("0020282",))}, "00602"),
        ("0020282", {"breakbulk": Breakbulk(), "oversize": Oversize(right_cm=60)}, "00201"),
    ],
)
def test_a_piece_keeps_the_room_that_it_needs_beyond_its_given_slots(slot, fields, free):
    wide = replace(piece(), **fields)
    here = replace(call(boxes(16)), arrival=bayplan.Stowage.of([(wide, slot)]))
    departure = plan_call(here, Settings())
    assert (departure.ready, departure.verdict.warnings) == (True, ())
    assert not [at for at in departure.stowage.positions.values() if at[:6] == f"{free}8"]
    (fault,) = verdict_of({slot: wide, f"{free}82": box("x")}).faults
    assert "stands out into the room of x" in fault.message


def test_a_piece_counts_in_the_weights_of_its_stacks_and_bears_nothing():
    placed = {"0020282": piece(), "0020184": box("on top")}
    faults = verdict_of(placed, ship=vessel(max_weight_40_t=30)).faults
    assert sorted(fault.rule for fault in faults) == ["stack_weight", "stack_weight", "top_only"]


@pytest.mark.parametrize(
    ("placed", "cause"),
    [
        ({"0020182": piece()}, "reaches 2.3 m to starboard of the last slot"),
        ({"0020282": piece(), "0020182": box("x")}, "x at 0020182 is in the room of breakbulk"),
        ({"0020284": piece()}, "hangs in the air"),
    ],
)
def test_a_piece_that_is_placed_by_hand_must_fit(placed, cause):
    (fault,) = verdict_of(placed).faults
    assert cause in fault.message


def test_a_piece_is_loaded_only_where_it_is_pinned():
    (left,) = planned([piece(), *boxes(2)]).left_ashore
    assert (left.id, left.reason) == ("piece", "breakbulk is placed by hand: pin it to a slot")
    departure = planned([piece(), *boxes(13)], Pins({"piece": "0020282"}))
    assert (departure.stowage.positions["piece"], len(departure.left_ashore)) == ("0020282", 1)


def test_cells_that_are_kept_free_take_nothing():
    departure = planned(boxes(16), Pins(empty=("002-0-deck",), blocked=("0060184",)))
    assert len(departure.left_ashore) == 5
    assert not [at for at in departure.stowage.positions.values() if at[:3] + at[5] == "0028"]
    assert "0060184" not in departure.stowage.positions.values()


def test_what_the_search_gets_wrong_is_mended_and_judged_again(monkeypatch):
    monkeypatch.setattr(manifest, "term", lambda *_: 0)  # the search knows no segregation
    ship = vessel(bays=3, rows=1, hold=0, deck=2, plugs={82: 1})
    verdicts = []

    def watched(*arguments):
        verdicts.append(judge(*arguments))
        return verdicts[-1]

    monkeypatch.setattr(pinning, "judge", watched)
    load = [box("acetone", dg=ACETONE), *boxes(3, reefer=True)]
    departure = planned(load, ship=ship)
    assert not verdicts[0].ready
    assert len(departure.stowage) >= 2


def test_a_fault_that_keeps_coming_back_leaves_only_its_own_cargo_ashore(monkeypatch):
    monkeypatch.setattr(manifest, "term", lambda *_: 0)
    monkeypatch.setattr(finishing, "ASSEMBLY", replace(finishing.ASSEMBLY, retrials=0))
    ship = vessel(bays=1, rows=2, hold=2, deck=1, plugs={82: 1})
    load = [box("acetone", dg=ACETONE, stow="deck"), box("cold", reefer=True), *boxes(4)]
    (left,) = planned(load, ship=ship).left_ashore
    assert left.id in ("acetone", "cold")


def test_with_a_search_that_is_no_use_she_still_sails(monkeypatch):
    monkeypatch.setattr(manifest, "term", lambda *_: 0)
    monkeypatch.setattr(finishing, "_give_way", lambda *_: False)
    ship = vessel(bays=1, rows=1, hold=0, deck=2, plugs={82: 1})
    departure = planned([box("acetone", dg=ACETONE), box("cold", reefer=True)], ship=ship)
    (left,) = departure.left_ashore
    assert (left.id, left.reason[:39]) == ("acetone", "no valid plan was found with more cargo")


def reasons(on_board, moved, load=(), **fields):
    here = call(load, on_board=on_board, **fields)
    departure = judge(here, {**here.through.positions, **moved})
    return {shift.id: shift.reason for shift in departure.verdict.shifts}


def test_a_container_that_is_moved_off_an_overlapping_cover_names_that_cover():
    ship = vessel(bays=1, rows=1, hatches=2, hold=1, deck=2)
    port, starboard = ship.bays[0].hatches
    hatches = replace(port, also_lifts=("002-1",)), starboard
    ship = replace(ship, bays=(replace(ship.bays[0], hatches=hatches),))
    on_board = {"0020202": box("out", "A"), "0020182": box("x")}
    assert reasons(on_board, {"x": "0020282"}, ship=ship) == {
        "x": "its cover comes off with that of the hatch of bay 02, row 02, which is opened to "
        "discharge out in its hold"
    }


def test_a_shift_names_the_container_the_limit_or_the_overstow_that_it_is_for():
    low, high, away = {"0020182": box("x")}, {"0020184": box("y", "C")}, "0060182"
    room = reasons(low, {"x": away, "new": "0020182"}, [box("new")])
    assert room == {"x": "to make room for new"}
    wide = box("wide", oversize=Oversize(right_cm=50))
    assert "wide at 0020282 stands out" in reasons(low, {"x": away, "wide": "0020282"}, [wide])["x"]
    limits = {"B": PortLimits(max_deck_height_m=3)}
    assert "over a port's limit" in reasons(low | high, {"y": away}, port_limits=limits)["y"]
    assert "over cargo for an earlier port" in reasons(low | high, {"y": away})["y"]
    assert "no cover, limit or container calls for it" in reasons(low, {"x": away})["x"]


@pytest.mark.parametrize("price", PRACTICE)
def test_good_practice_at_its_highest_price_adds_no_shift(price):
    whole = bayplan.generate_voyage(bayplan.generate_vessel(1000), ports=4, load=0.7, seed=1)
    plan = plan_voyage(replace(whole, costs=Costs(**{price: 1e6})))
    assert (plan.ready, plan.shifts, plan.left_ashore) == (True, 0, 0)


@pytest.mark.parametrize("mended", [False, True])
def test_a_twenty_can_be_pinned_high_beside_a_column_that_arrived(mended):
    on_board = {f"00300{tier:02}": box(f"old{tier}", "C", "22G1") for tier in (2, 4, 6)}
    here = call(boxes(3, "B", "22G1"), ship=vessel(1, 1, 3, 0), on_board=on_board)
    first = plan_call(here, Settings()).stowage.positions
    (top,) = (name for name, at in first.items() if at == "0010006")
    pinned = replace(here, pins=Pins({top: "0010006"}), previous=first if mended else {})
    departure = plan_call(pinned, Settings())
    assert (departure.ready, departure.left_ashore) == (True, ())
    assert not mended or departure.stowage.positions == first
