"""Whole overbooked ships: the value that they carry, and the trade's order."""

from collections import defaultdict
from dataclasses import replace

import pytest

import bayplan
from bayplan.desk.standing import rolled_in
from bayplan.formats.vessels.read import vessel_from_bytes
from bayplan.model import LeftAshore, open_call
from bayplan.planner import plan_call
from bayplan.rules import judge
from tests import overbooking
from tests.builders import boxes, vessel


def share_of_the_bound(voyage):
    plan = bayplan.plan(voyage)
    assert plan.ready
    assert plan.left_ashore > len(voyage.cutoffs[0].containers) / 10
    return overbooking.value_carried(voyage, plan) / overbooking.linear_bound(voyage)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("ship", [vessel(6, 4, 4, 3), vessel(14, 4, 5, 4, 2)], ids=["336", "2016"])
def test_a_ship_without_limits_is_within_1_percent_of_the_knapsack_bound(ship, seed):
    assert 0.99 <= share_of_the_bound(overbooking.one_call(ship, seed, reefers=False)) <= 1.000001


def test_a_real_ship_with_heavy_cargo_is_within_3_percent_of_a_linear_bound(reference):
    ship = vessel_from_bytes((reference / "vessel-profiles" / "ange_292m.xls").read_bytes())
    assert 0.97 <= share_of_the_bound(overbooking.heavy_call(ship, seed=0)) <= 1


def test_values_carry_more_than_first_come_first_served():
    ship, gain = bayplan.generate_vessel(300), 0
    for voyage in (overbooking.line(ship, seed) for seed in range(3)):
        gain += overbooking.value_carried(voyage, bayplan.plan(voyage))
        gain -= overbooking.value_carried(voyage, bayplan.plan(overbooking.first_come(voyage)))
    assert gain > 0


@pytest.mark.parametrize("seed", range(4))
def test_no_laden_container_is_rolled_while_an_empty_could_make_room(seed):
    """At each call of a voyage, the judge refuses every laden one ashore in every empty's slot."""
    voyage = overbooking.line(bayplan.generate_vessel(300), seed)
    voyage = overbooking.with_values(voyage, lambda *_: None)
    plan = bayplan.plan(voyage)
    assert plan.ready
    assert plan.left_ashore
    arrival, ballast = voyage.on_board, None
    for index, departure in enumerate(plan.departures):
        call = open_call(voyage, index, arrival, ballast)
        for laden, empty in _exchanges(call, departure):
            positions = dict(departure.stowage.positions)
            positions[laden.id] = positions.pop(empty.id)
            left = [LeftAshore(box.id, "") for box in call.load if box.id not in positions]
            tanks = departure.ballast_t, departure.arrival_ballast_t
            assert not judge(call, positions, left, *tanks).ready, (laden, empty)
        arrival, ballast = departure.stowage, departure.ballast_on_arrival


def test_a_revised_list_rolls_its_empties_too():
    voyage = overbooking.one_call(bayplan.generate_vessel(300), 0, teu=290, reefers=False)
    call = open_call(overbooking.with_values(voyage, lambda *_: None), 0, voyage.on_board)
    first = plan_call(call, voyage.settings)
    laden = [box for box in call.load if not box.empty][:15]
    load = (*call.load, *(replace(box, id=f"N{box.id}") for box in laden))
    revised = replace(call, load=load, previous=first.stowage.positions)
    left = {entry.id for entry in plan_call(revised, voyage.settings).left_ashore}
    assert left
    assert all(box.empty for box in load if box.id in left)


def _exchanges(call, departure):
    """The lightest laden one ashore of each kind, with each empty of its length that sails."""
    aboard, kinds = departure.stowage.positions, defaultdict(list)
    for box in call.load:
        if box.id not in aboard and not box.empty:
            kinds[box.size_type].append(box)
    for laden in (min(alike, key=lambda box: box.weight_kg) for alike in kinds.values()):
        for empty in call.load:
            if empty.empty and empty.id in aboard and empty.length_ft == laden.length_ft:
                yield laden, empty


@pytest.mark.parametrize("seed", range(3))
def test_one_late_container_leaves_an_overbooked_plan_as_it_is(seed):
    voyage = overbooking.one_call(bayplan.generate_vessel(500), seed, teu=750)
    call = open_call(voyage, 0, voyage.on_board)
    first = plan_call(call, voyage.settings)
    before, late = first.stowage.positions, *boxes(1, "C", prefix="LATE", must_go=True)
    revised = replace(call, load=(*call.load, late), previous=before, rolled=rolled_in(first))
    after = plan_call(revised, voyage.settings).stowage.positions
    assert late.id in after
    assert len(before.items() - after.items()) <= 10 < len(first.left_ashore)
