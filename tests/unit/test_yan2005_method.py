"""The paper's method from voyage to plan."""

import subprocess
import sys
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from random import Random

import pytest

from bayplan.model import (
    Balance,
    Cutoff,
    DangerousGoods,
    Forecast,
    InputError,
    Pins,
    PortLimits,
    Rules,
    Settings,
    open_call,
)
from bayplan.planner import assign_blocks, check_voyage, plan_call, plan_voyage
from bayplan.planner.yan2005.messages import Job, Notes, decode
from bayplan.study.paper import box_vessel, box_voyage
from tests import builders
from tests.builders import afloat, box, boxes, stowage, vessel

YAN = Settings("yan2005")
EXACT = Settings("yan2005", options={"gap_scale": 0})
DEMAND = ((8, 8, 4, 8), (4, 5, 7), (6, 4), (8,))


def voyage(*loads, **fields):
    return builders.voyage(*loads, **{"settings": YAN, **fields})


def paper_like(**settings):
    whole = box_voyage("V", box_vessel(2, 2, 2, 3), DEMAND)
    return replace(whole, settings=Settings("yan2005", **settings))


def second_call(load, aboard, **fields):
    """The call at B of a ship that arrives with {position: container}."""
    return open_call(voyage([], load, **fields), 1, stowage(aboard))


def notes(call, **options):
    return decode(assign_blocks(call, Settings("yan2005", options=options)).notes, Notes)


def block_of(call, position):
    return call.vessel.slots[position].site.block


def test_a_voyage_is_planned_in_full_and_no_container_changes_block():
    whole = paper_like()
    plan = plan_voyage(whole)
    assert plan.ready
    assert (len(plan.departures), plan.left_ashore) == (4, 0)
    for before, after in pairwise(each.stowage.positions for each in plan.departures):
        assert all(
            block_of(whole, before[n]) == block_of(whole, after[n]) for n in before if n in after
        )
    assert plan_voyage(whole) == plan


def test_a_time_limit_too_short_for_the_models_still_gives_a_valid_departure():
    whole = paper_like(time_limit_s=0.001)
    departure = plan_call(open_call(whole, 0, whole.on_board), whole.settings)
    assert departure.ready
    assert len(departure.stowage) == sum(DEMAND[0])


@pytest.mark.parametrize("size", ["22G1", "45G1"])
def test_any_one_size_on_a_hatch_that_spans_the_centre_line(size):
    ship = vessel(rows=3, hold=3, balance=Balance(1, 1.3, 1.3), max_height_m=6)
    weights = Random(1)
    load = [box(f"N{n}", "BCD"[n % 3], size, weights.randint(8, 12)) for n in range(18)]
    plan = plan_voyage(voyage(load, boxes(4, "D", size), [], ship=ship))
    assert (plan.ready, plan.left_ashore) == (True, 0)


def test_the_first_port_is_cut_by_whole_blocks_and_long_trips_go_below():
    ship = vessel(bays=1, balance=Balance(1, 9, 9))
    departure = plan_call(builders.call(boxes(4, "B") + boxes(4, "D"), ship=ship), EXACT)
    placed = {(each.pod, ship.slots[at].site.on_deck) for each, at in departure.stowage}
    assert placed == {("B", True), ("D", False)}
    call = builders.call(boxes(11, "B"))
    jobs = assign_blocks(call, YAN).jobs.values()
    assert sorted(len(decode(job, Job).load) for job in jobs) == [3, 4, 4]


@pytest.mark.parametrize(("aboard", "size"), [(0, 4), (3, 4), (5, 3), (7, 1), (8, 4)])
def test_the_automatic_group_is_the_least_free_room_up_to_half_a_block(aboard, size):
    slots = [f"002{row:02}{tier:02}" for tier in (2, 4, 6, 8) for row in (1, 2)]
    cargo = dict(zip(slots, boxes(aboard, "D"), strict=False))
    assert notes(second_call(boxes(2, "C"), cargo, ship=vessel(hold=4, deck=4))).group_size == size


def test_of_several_group_sizes_the_one_with_the_fewest_shifts_is_kept():
    # Only groups of two can keep off the block with cargo for C, which has the most room.
    slots = {"0020102": "D", "0020202": "D", "0060102": "D", "0060202": "D", "0100102": "C"}
    cargo = {at: box(at, pod) for at, pod in slots.items()}
    call = second_call(boxes(3, "D"), cargo, ship=vessel(bays=3, deck=0))
    assert notes(call, H=3).group_size == 3
    assert notes(call, H="3,2", gap_scale=0).group_size == 2
    assert len(notes(call, H="best").solves) == 2


def test_the_forecast_reserves_room_in_the_job():
    call = second_call(
        boxes(1, "D"), {}, ship=vessel(bays=1, deck=0), forecast=(Forecast("C", "D", "42G1", 9, 3),)
    )
    (job,) = assign_blocks(call, YAN).jobs.values()
    assert decode(job, Job).reserved == ((2, 3, 3),)


def test_only_a_block_that_loads_or_must_shift_gets_a_job():
    pods = {"0020102": "B", "0020104": "D", "0060102": "D", "0060104": "B"}
    call = second_call([], {at: box(at, pod) for at, pod in pods.items()})
    assert list(assign_blocks(call, YAN).jobs) == ["002-0-hold"]
    departure = plan_call(call, EXACT)
    assert (departure.ready, departure.shifts) == (True, 1)


def test_a_forecast_that_does_not_fit_keeps_no_booked_container_ashore():
    call = builders.call(boxes(12, "D"), forecast=(Forecast("B", "C", "42G1", 9000, 500),))
    assert notes(call).fallback == "forecast cut to fit"
    departure = plan_call(call, YAN)
    assert (departure.ready, len(departure.stowage)) == (True, 12)


def test_groups_that_cannot_be_balanced_are_split():
    call = builders.call(boxes(4, "B"), ship=box_vessel(2, 2, 2, 2))
    assert notes(call).fallback == "no groups"
    assert plan_call(call, YAN).ready


def test_what_the_ship_cannot_take_is_left_ashore():
    departure = plan_call(builders.call(boxes(10, "B") + boxes(9, "C")), YAN)
    assert (departure.ready, len(departure.stowage), len(departure.left_ashore)) == (True, 16, 3)


def test_a_ship_that_cannot_be_balanced_is_not_ready():
    ship = vessel(balance=Balance(1, 1.3, 1.3))
    departure = plan_call(second_call([], {"0020102": box("X", "D")}, ship=ship), YAN)
    assert not departure.ready
    assert "default method" in departure.verdict.faults[0].message


def test_pins_hold_on_any_container_and_slot():
    ship = vessel(bays=1, hold=3, deck=3)
    slots = [at for at, slot in ship.slots.items() if len(slot.ends) == 2]
    pods = {"0020102": "B", "0020104": "D", "0020106": "C", "0020202": "D", "0020182": "C"}
    call = second_call(
        boxes(3, "C") + boxes(4, "D"), {at: box(at, p) for at, p in pods.items()}, ship=ship
    )
    names = [*call.through.positions, *(each.id for each in call.load)]
    for seed in range(25):
        draw = Random(seed)
        pins = dict(zip(draw.sample(names, 3), draw.sample(slots, 3), strict=True))
        if seed % 3 == 0:
            pins = {"0020104": "0020104"} | {
                n: at for n, at in pins.items() if "0020104" not in (n, at)
            }
        settings = replace(YAN, time_limit_s=0.001 if seed % 2 else None)
        departure = plan_call(replace(call, pins=Pins(pins)), settings)
        assert (departure.verdict.faults, departure.left_ashore) == ((), ())
        assert {name: departure.stowage.positions[name] for name in pins} == pins


def test_a_block_kept_for_a_port_takes_no_other_cargo():
    kept = dict.fromkeys(("002-0-deck", "006-0-deck"), "C")
    call = replace(builders.call(boxes(8, "B")), pins=Pins(blocks=kept))
    placed = Counter(block_of(call, at) for _, at in plan_call(call, YAN).stowage)
    assert placed == {"002-0-hold": 4, "006-0-hold": 4}


def test_a_pin_to_a_slot_that_the_ship_lacks_is_refused():
    call = replace(builders.call(boxes(1)), pins=Pins({"B1": "0990102"}))
    with pytest.raises(InputError, match="B1 is pinned to slot 0990102"):
        plan_call(call, YAN)


@pytest.mark.parametrize(
    ("outside", "cause"),
    [
        (voyage([box("1"), box("2", size="22G1")]), "one container size"),
        (voyage([box("1")], [box("2", "C", size="45G1")]), "one container size"),
        (voyage([box("1")], forecast=(Forecast("B", "C", "22G1", 9, 1),)), "one container size"),
        (voyage(on_board={"0020102": box("1")}), "arrives empty"),
        (voyage(loop=True), "no loop"),
        (voyage(ports=("A", "B", "A")), "no second call"),
        (replace(voyage(), cutoffs=(Cutoff("A", ports=("A", "B", "A")),)), "no second call"),
        (voyage(ship=afloat()), "three ratios"),
        (voyage(port_limits={"B": PortLimits(max_deck_height_m=3)}), "limits of a port"),
        (voyage([box("1", reefer=True)]), "reefers"),
        (voyage([box("1", dg=(DangerousGoods("3"),))]), "dangerous goods"),
        (voyage([box("1"), box("2", tonnes=9)], rules=Rules(heavy_below=True)), "by weight"),
        (voyage([box("1", tonnes=11)], ship=vessel(max_weight_40_t=21)), "stack weights"),
    ],
)
def test_a_voyage_outside_the_paper_is_refused_and_sent_to_the_default_method(outside, cause):
    with pytest.raises(InputError, match=f"{cause}.*use the default method") as refusal:
        plan_voyage(outside)
    assert len(refusal.value.problems) == 1


def test_a_call_checks_its_own_cargo():
    with pytest.raises(InputError, match="one container size"):
        plan_call(second_call([box("2", "C", "22G1")], {"0020102": box("1", "D")}), YAN)


@pytest.mark.parametrize(
    "options",
    [
        *({"H": value} for value in (0, 2.5, "many", "", "4,,2", "1,2,3,4,5,6,7,8,9", "nan")),
        *({"f": value} for value in (-1, "half", float("nan"), "inf")),
        {"stage1_nodes": 1.5},
        {"h": 3, "stage2_work": 0, "H": -1},
    ],
)
def test_every_bad_option_is_named(options):
    with pytest.raises(InputError) as refusal:
        check_voyage(voyage(settings=Settings("yan2005", options=options)))
    assert [p.where for p in refusal.value.problems] == [f"settings.options.{n}" for n in options]


def test_checking_a_voyage_loads_no_solver():
    script = (
        "import sys; from bayplan.planner.yan2005 import check_voyage;"
        "from bayplan.study.paper import paper_voyage; check_voyage(paper_voyage());"
        "sys.exit(any(name.startswith('ortools') for name in sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
