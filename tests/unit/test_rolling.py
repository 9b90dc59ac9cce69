"""Which cargo sails when a list is more than the ship can take."""

from dataclasses import replace

import pytest

import bayplan
from bayplan.formats.json.plan import plan_to_json
from bayplan.formats.json.voyage import voyage_from_json, voyage_to_json
from bayplan.model import Allocation, Costs, Forecast, InputError, PortLimits, Routing, Settings
from bayplan.planner import plan_call
from bayplan.rules.rolling import over_allocation
from tests.builders import afloat, barge, box, boxes, call, vessel, voyage

FOUR_CELLS = vessel(bays=1, rows=2, hold=1, deck=1, plugs={2: 1, 82: 1})


def planned(load, ship=FOUR_CELLS, **fields):
    departure = plan_call(call(load, ship=ship, **fields), Settings())
    assert departure.ready
    return departure


def ashore(departure):
    return {entry.id: entry.gave_way_to.split(",")[0] for entry in departure.left_ashore}


@pytest.mark.parametrize(
    ("loser", "winners", "gave_way_to"),
    [
        ({"empty": True}, {}, "laden cargo"),
        ({}, {"reefer": True}, "live reefers"),
        ({}, {"transhipment": True}, "transhipments"),
        ({}, {"routing": Routing(onward_pod="Z")}, "transhipments"),
        ({"reefer": True}, {"rolled": True}, "cargo that was rolled before"),
        ({"priority": 4}, {}, "cargo of a higher priority"),
        ({"value": 499}, {"value": 500}, "cargo of more value"),
        ({"value": 1e7}, {"value": 0, "must_go": True}, "cargo that must go"),
    ],
)
@pytest.mark.parametrize("name", ["A", "Z"])
def test_the_order_of_rolling(loser, winners, gave_way_to, name):
    departure = planned([box(name, **loser), *boxes(4, **winners)])
    assert ashore(departure) == {name: gave_way_to}


def test_the_order_can_be_set():
    departure = planned([box("L"), *boxes(4, empty=True)], costs=Costs(roll_empty=2))
    assert [*ashore(departure)] == ["L"]


def test_a_departure_costs_what_it_leaves():
    left = planned([box("L", value=37), *boxes(4, value=50)])
    assert left.cost - planned(boxes(4, value=50)).cost == pytest.approx(37)


def test_a_worthless_container_still_takes_a_free_slot():
    assert not planned([box("L", value=0), *boxes(3, value=1e7)]).left_ashore


@pytest.mark.parametrize(("value", "left"), [(190, {"F"}), (210, {"T1", "T2"})])
def test_a_forty_is_weighed_against_two_twenties(value, left):
    twenties = boxes(2, size="22G1", prefix="T", value=100)
    departure = planned([box("F", value=value), *twenties, *boxes(3, value=900)])
    assert ashore(departure).keys() == left


def test_each_twenty_is_chosen_by_itself():
    load = [box(f"T{n}", size="22G1", tonnes=5 + n, value=100 + 900 * (n % 2)) for n in range(16)]
    assert ashore(planned(load)).keys() == {f"T{n}" for n in range(0, 16, 2)}


@pytest.mark.parametrize("port", ["A", "C"])
def test_where_weight_binds_a_tonne_is_weighed(port):
    """The heavy one is the dearest, and worth less than the three light ones of its weight."""
    load = [box("H", "C", tonnes=30, value=250), *boxes(3, "C", tonnes=10, value=100)]
    limits = {port: PortLimits(max_displacement_t=1032)}
    assert [*ashore(planned(load, afloat(lcg_m=9, max_tcg_m=9), port_limits=limits))] == ["H"]


def test_several_give_way_to_one_that_must_go():
    load = [box("M", tonnes=30, value=1, must_go=True), *boxes(3, tonnes=10, value=5000)]
    limits = {"A": PortLimits(max_displacement_t=6035)}
    assert ashore(planned(load, barge(), port_limits=limits)).keys() == {"B1", "B2", "B3"}


def test_the_limits_hold_even_if_all_must_go():
    load = boxes(4, tonnes=10, value=1e7, must_go=True)
    limits = {"A": PortLimits(max_displacement_t=6039)}
    assert len(planned(load, barge(), port_limits=limits).left_ashore) == 1


def test_a_late_container_of_more_value_takes_the_cheapest_ones_slot():
    load = [box(f"B{n}", value=100 * n) for n in range(1, 5)]
    before = planned(load).stowage.positions
    revised = replace(call([*load, box("L", value=150)], ship=FOUR_CELLS), previous=before)
    after = plan_call(revised, Settings()).stowage.positions
    assert after == {("L" if name == "B1" else name): at for name, at in before.items()}


def test_like_cargo_is_rolled_booking_by_booking():
    load = [box(f"B{n}", tonnes=10 + n % 7, booking=f"K{n % 6}") for n in range(24)]
    left = ashore(planned(load, vessel()))
    assert len(left) == 8
    assert len({each.booking for each in load if each.id in left}) == 2


def test_a_booking_is_split_where_keeping_it_would_cost():
    load = [box("K1", value=100, booking="K"), box("K2", value=900, booking="K")]
    assert [*ashore(planned([*load, *boxes(3, value=110)]))] == ["K1"]


def later(value, count=4):
    return (Forecast("B", "C", "42G1", 10_000, count, value=value),)


def test_a_forecast_with_values_keeps_room_from_cheaper_cargo():
    load = [*boxes(2, "C", value=100), *boxes(2, "B", value=100)]
    departure = planned(load, forecast=later(1000, count=8))
    assert ashore(departure) == dict.fromkeys(
        ("C1", "C2"), "forecast cargo of more value from B to C"
    )
    assert departure.left_ashore[0].reason == "its slot is needed when she leaves B"


@pytest.mark.parametrize(
    "forecast", [later(None, 99), later(105, 99), later(1000, 1)], ids=["no value", "unsure", "few"]
)
def test_a_forecast_that_keeps_no_room(forecast):
    assert not planned(boxes(2, "C", value=100), forecast=forecast).left_ashore


def test_no_room_is_kept_from_cargo_that_must_go():
    load = boxes(4, "C", value=1, must_go=True)
    assert not planned(load, forecast=later(1e7, 99)).left_ashore


def test_what_is_over_its_allocation_is_rolled_first():
    ours = [box(f"X{n}", value=1000 + n, operator="msk") for n in range(3)]
    theirs = [box("E", tonnes=3.8, empty=True), box("H", tonnes=30, priority=5)]
    departure = planned([*ours, *theirs], allocations={"MSK": Allocation(teu=4)})
    assert ashore(departure) == {"X0": "cargo within its allocation"}


def test_what_is_over_its_allocation_sails_where_there_is_room():
    load = boxes(4, operator="MSK")
    assert not planned(load, allocations={"MSK": Allocation(teu=0)}).left_ashore


@pytest.mark.parametrize(
    ("allocation", "over"),
    [
        (Allocation(teu=6), {"L"}),
        (Allocation(tonnes=45), {"H"}),
        (Allocation(plugs=1), {"R"}),
        (Allocation(teu=8, tonnes=60, plugs=2), set()),
    ],
)
def test_an_allocation_counts_what_is_on_board(allocation, over):
    load = [
        box("L", tonnes=5, value=100, operator="MSK"),
        box("H", tonnes=30, value=200, operator="MSK"),
        box("R", tonnes=10, value=300, operator="MSK", reefer=True),
    ]
    aboard = {"0020102": box("T", "C", operator="MSK", reefer=True)}
    here = call(load, ship=FOUR_CELLS, on_board=aboard, allocations={"MSK": allocation})
    assert over_allocation(here) == over


def test_values_and_rivals_are_written_and_read_back(tmp_path):
    load = [box("L", value=5, priority=2, rolled=True, transhipment=True), *boxes(4, must_go=True)]
    given = voyage(
        load, ship=FOUR_CELLS, forecast=later(2), allocations={"MSK": Allocation(tonnes=9)}
    )
    assert voyage_from_json(voyage_to_json(given)) == given
    [entry] = plan_to_json(bayplan.plan(given))["departures"][0]["left_ashore"]
    assert entry["gave_way_to"].startswith("cargo that must go, such as B")


@pytest.mark.parametrize(
    ("field", "wrong"), [("value", -1), ("value", 1e8), ("value", "NaN"), ("priority", 6)]
)
def test_an_absurd_figure_is_refused(field, wrong):
    document = voyage_to_json(voyage([box("L")]))
    document["cutoffs"][0]["containers"][0][field] = wrong
    with pytest.raises(InputError, match=field):
        voyage_from_json(document)


def test_where_weight_binds_empties_go_first_although_they_are_light():
    load = [box("L", tonnes=22, priority=5), *boxes(10, size="22G1", tonnes=2.2, empty=True)]
    departure = planned(load, barge(), port_limits={"A": PortLimits(max_displacement_t=6023)})
    assert len(departure.left_ashore) == 10
    assert set(ashore(departure).values()) == {"laden cargo"}
    assert departure.left_ashore[0].reason.endswith(": the port's displacement limit")


def test_the_forecast_is_not_blamed_for_what_she_could_not_take_anyway():
    load = [box(f"C{n}", "C", value=100 * n) for n in range(1, 7)]
    left = planned(load, forecast=later(10_000, count=1)).left_ashore
    assert {entry.id: "overbooked" in entry.reason for entry in left} == {
        "C1": True,
        "C2": True,
        "C3": False,
    }


@pytest.mark.parametrize(("costs", "warned"), [(Costs(), ["no_value"]), (Costs(ashore=400), [])])
def test_cargo_without_a_value_is_not_rolled_in_silence(costs, warned):
    departure = planned([box("L"), *boxes(4, value=500)], costs=costs)
    assert [warning.rule for warning in departure.verdict.warnings] == warned


def test_a_rival_has_a_slot_that_the_container_could_use():
    load = [box("L", stow="deck", value=1), *boxes(2, stow="hold", prefix="H", value=2)]
    [entry] = planned([*load, *boxes(2, stow="deck", prefix="D", value=900)]).left_ashore
    assert entry.gave_way_to == "cargo of more value, such as D1"


def test_plugs_under_other_cargo_are_not_said_to_be_in_use():
    [entry] = planned([box("R", reefer=True, value=1), *boxes(4, value=9)]).left_ashore
    assert entry.reason == "no slot with a reefer plug is free: other cargo stands in some"


def test_a_plug_under_through_cargo_is_cleared_for_a_reefer_that_must_go():
    ship = vessel(bays=1, rows=2, hold=0, deck=3)
    [hatch] = ship.bays[0].hatches
    deck = (replace(hatch.deck[0], plugs={82: 1}), hatch.deck[1])
    ship = replace(ship, bays=(replace(ship.bays[0], hatches=(replace(hatch, deck=deck),)),))
    aboard = {f"002{deck[0].row:02}{tier}": box(f"T{tier}", "C") for tier in (82, 84, 86)}
    load = [box("R", reefer=True, must_go=True), *boxes(3)]
    left = ashore(planned(load, ship, on_board=aboard))
    assert len(left) == 1
    assert "R" not in left
