"""Planning a call again: late cargo, cancellations, pins, effort and time limits."""

from dataclasses import replace

import pytest

from bayplan.model import Pins, Settings, open_call
from bayplan.planner import plan_call
from bayplan.study.generate import generate_vessel, generate_voyage
from tests.builders import box, boxes, call, vessel


@pytest.fixture(scope="module")
def first():
    """A call with about 1,000 containers to load, and its plan."""
    voyage = generate_voyage(generate_vessel(2000), ports=5, seed=3)
    here = open_call(voyage, 0, voyage.on_board)
    return here, plan_call(here, Settings())


def again(first, **changes):
    here, departure = first
    revised = plan_call(replace(here, previous=departure.stowage.positions, **changes), Settings())
    before, after = departure.stowage.positions, revised.stowage.positions
    assert (revised.ready, revised.left_ashore) == (True, ())
    return revised, sum(after.get(name, at) != at for name, at in before.items())


def test_the_same_cargo_keeps_every_slot(first):
    assert again(first)[1] == 0


def test_ten_late_containers_move_at_most_two_in_a_hundred(first):
    load = first[0].load
    late = tuple(
        replace(each, id=f"LATE{n}") for n, each in enumerate(load[:: len(load) // 10][:10])
    )
    assert again(first, load=load + late)[1] <= 0.02 * len(load)


def test_a_cancellation_moves_only_a_few_others(first):
    load = first[0].load
    kept = tuple(each for n, each in enumerate(load) if n % 100)
    assert again(first, load=kept)[1] <= 3 * (len(load) - len(kept))


def test_a_container_pinned_to_another_s_slot_takes_it(first):
    stowage = first[1].stowage
    alike = [(each, at) for each, at in stowage if each.size_type == "42G1" and not each.reefer]
    mover, target = alike[0][0], next(at for each, at in alike[5:] if each.pod == alike[0][0].pod)
    revised, moved = again(first, pins=Pins(slots={mover.id: target}))
    assert revised.stowage.positions[mover.id] == target
    assert moved <= 20


def test_a_block_kept_for_a_port_holds_that_port_s_cargo_alone(first):
    here, departure = first
    slots = here.vessel.slots
    block = next(
        slots[at].site.block
        for each, at in departure.stowage
        if each.pod != here.route.ports[1] and slots[at].site.on_deck
    )
    revised, _ = again(first, pins=Pins(blocks={block: here.route.ports[1]}))
    inside = {each.pod for each, at in revised.stowage if slots[at].site.block == block}
    assert inside == {here.route.ports[1]}


def test_a_container_pinned_high_gets_cargo_under_it():
    here = replace(call(boxes(3, "C"), ship=vessel(hold=3)), pins=Pins({"C1": "0060106"}))
    departure = plan_call(here, Settings())
    assert departure.ready
    assert sorted(departure.stowage.positions.values()) == ["0060102", "0060104", "0060106"]


def test_a_pin_on_through_cargo_moves_it_and_what_stood_in_its_way():
    on_board = {"0020102": box("x", "C"), "0060102": box("y", "C")}
    here = replace(call(on_board=on_board), pins=Pins({"x": "0060102"}))
    departure = plan_call(here, Settings())
    assert (departure.ready, departure.stowage.positions["x"], departure.shifts) == (
        True,
        "0060102",
        2,
    )


def test_a_pin_that_breaks_a_rule_is_never_ready():
    here = replace(call([box("cold", reefer=True)]), pins=Pins({"cold": "0020102"}))
    assert [fault.rule for fault in plan_call(here, Settings()).verdict.faults] == ["plug"]


def test_the_same_seed_gives_the_same_plan_and_another_seed_another(first):
    here, departure = first
    assert plan_call(here, Settings()) == departure
    assert plan_call(here, Settings(seed=1)).stowage != departure.stowage


def test_more_effort_never_costs_more(first):
    here, departure = first
    better = plan_call(here, Settings(effort=2))
    assert better.cost + better.cost_ahead <= departure.cost + departure.cost_ahead


def test_a_time_limit_that_is_up_at_once_still_gives_a_valid_plan(first):
    hurried = plan_call(first[0], Settings(time_limit_s=0.001, effort=8))
    assert hurried.ready
    assert hurried.bound is None  # the relaxation was not solved in full
    assert len(hurried.left_ashore) <= 0.02 * len(first[0].load)
