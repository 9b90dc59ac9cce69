"""The rules within a stack, and the manifest. Positions are those of tests.builders.vessel."""

from dataclasses import replace

import pytest

from bayplan.model import LeftAshore, Rules
from bayplan.rules import judge
from tests.builders import box, call, verdict_of, vessel


def rules_broken(placed, **fields):
    return sorted(breach.rule for breach in verdict_of(placed, **fields).faults)


def twenty(name, tonnes=10, size="22G1", **fields):
    return box(name, size=size, tonnes=tonnes, **fields)


@pytest.mark.parametrize(
    ("placed", "broken"),
    [
        ({"0020102": box("a"), "0020104": box("b")}, []),
        ({"0020182": box("a")}, []),  # the hatch cover carries it over an empty hold
        ({"0020104": box("a")}, ["support"]),
        ({"0010102": twenty("a"), "0030104": twenty("b")}, ["support"]),
        ({"0010102": twenty("a"), "0020104": box("b")}, ["support", "uneven"]),
        ({"0010102": twenty("a"), "0030102": twenty("b"), "0020104": box("c")}, []),
        ({"0020102": box("a"), "0010104": twenty("b")}, ["twenty_on_forty"]),
        (
            {"0010102": twenty("a"), "0030102": twenty("b", size="25G1"), "0020104": box("c")},
            ["uneven"],
        ),
        ({"0020102": twenty("a")}, ["slot"]),
        ({"0010102": box("a")}, ["slot"]),
        ({"0020902": box("a")}, ["slot"]),
        ({"0020102": box("a"), "0030102": twenty("b")}, ["slot"]),
    ],
)
def test_support_and_lengths(placed, broken):
    assert rules_broken(placed) == broken


def test_two_standard_containers_fill_5_182_m_and_a_high_cube_is_0_305_over():
    ship = vessel(max_height_m=5.182)
    assert rules_broken({"0020102": box("a"), "0020104": box("b")}, ship=ship) == []
    [fault] = verdict_of({"0020102": box("a"), "0020104": box("b", size="45G1")}, ship=ship).faults
    assert fault.message == "b at 0020104: 0.30 m over the stack's limit of 5.182 m"


@pytest.mark.parametrize(
    ("limit_20", "limit_40", "message"),
    [
        (30, 45, None),  # (14 + 16 + 30) / 2 = 30, and (14 + 16) / 2 + 30 = 45
        (29, 45, "1.0 t over its 20 ft limit of 29 t"),
        (30, 42.5, "2.5 t over its 40 ft limit of 42.5 t"),
    ],
)
def test_both_stack_weights(limit_20, limit_40, message):
    placed = {
        "0010102": twenty("a", 14),
        "0030102": twenty("b", 16),
        "0020104": box("c", tonnes=30),
    }
    faults = verdict_of(
        placed, ship=vessel(max_weight_20_t=limit_20, max_weight_40_t=limit_40)
    ).faults
    assert [fault.message for fault in faults] == [
        f"bay 02, row 01, in the hold: {message}"
    ] * bool(message)


@pytest.mark.parametrize(("plugs", "broken"), [(0, 2), (1, 2), (2, 0)])
def test_two_20_ft_reefers_in_a_cell_need_two_plugs(plugs, broken):
    placed = {"0010182": twenty("a", reefer=True), "0030182": twenty("b", reefer=True)}
    assert rules_broken(placed, ship=vessel(plugs={82: plugs})) == ["plug"] * broken


def test_a_plug_serves_its_own_tier_only():
    ship, cold = vessel(plugs={82: 1}), box("cold", reefer=True)
    assert rules_broken({"0020182": cold, "0020184": box("dry")}, ship=ship) == []
    assert rules_broken({"0020182": box("dry"), "0020184": cold}, ship=ship) == ["plug"]


@pytest.mark.parametrize(("top_t", "broken"), [(20, []), (20.1, ["heavy_below"])])
def test_heavy_below_compares_whole_tiers(top_t, broken):
    placed = {"0010102": twenty("a"), "0030102": twenty("b"), "0020104": box("c", tonnes=top_t)}
    assert rules_broken(placed, rules=Rules(heavy_below=True)) == broken
    assert rules_broken(placed) == []


def test_an_overweight_stack_on_arrival_is_a_warning_until_it_gets_a_container():
    given = {"ship": vessel(max_weight_40_t=20), "on_board": {"0020102": box("old", tonnes=25)}}
    elsewhere = verdict_of({"0020202": box("new")}, **given)
    assert (elsewhere.faults, [w.rule for w in elsewhere.warnings]) == ((), ["stack_weight"])
    assert rules_broken({"0020104": box("new")}, **given) == ["stack_weight"]


@pytest.mark.parametrize(
    ("positions", "ashore", "message"),
    [
        ({"old": "0020102"}, ["new"], None),
        ({"old": "0020102"}, [], "new is missing: it has no position"),
        ({"new": "0060102"}, ["old"], "old is left ashore, but was not booked here"),
        ({"old": "0020102", "new": "0060102"}, ["new"], "new should not be on board"),
        ({"old": "0020102", "off": "0020202"}, ["new"], "off should not be on board"),
        ({"old": "0020102"}, ["new", "new"], "new is left ashore twice"),
    ],
)
def test_no_container_is_lost_or_doubled(positions, ashore, message):
    here = call([box("new")], on_board={"0020102": box("old"), "0020202": box("off", pod="A")})
    departure = judge(here, positions, [LeftAshore(name, "full") for name in ashore])
    assert [fault.message for fault in departure.verdict.faults][:1] == [message] * bool(message)


@pytest.mark.parametrize("by_column", [False, True])
def test_a_twenty_foot_limit_holds_for_each_column(by_column):
    ship = replace(vessel(hold=4, max_weight_20_t=60), column_weights=by_column)
    placed = {f"00101{tier:02}": twenty(f"T{tier}", 30) for tier in (2, 4, 6, 8)}
    verdict = verdict_of(placed, ship=ship)
    (breach,) = verdict.faults if by_column else verdict.warnings
    cause = "its fore column weighs 120.0 t, against a 20 ft limit of 60 t"
    assert breach.message == f"bay 02, row 01, in the hold: {cause}"
    assert bool(verdict.faults) == by_column


def test_a_forty_bears_on_each_column_with_half_its_weight():
    ship = replace(vessel(max_weight_20_t=30), column_weights=True)
    placed = {
        "0010102": twenty("a", 10),
        "0030102": twenty("b", 16),
        "0020104": box("c", tonnes=30),
    }
    (fault,) = verdict_of(placed, ship=ship).faults
    assert (fault.rule, fault.containers) == ("column_weight", ("b", "c"))
    assert "aft column weighs 31.0 t" in fault.message


@pytest.mark.parametrize(
    ("arrival", "new", "at", "rule"),
    [
        ({"0010002": "22G1", "0030002": "22G1", "0020004": "42G1"}, "25G1", "0010002", "uneven"),
        ({"0010002": "22G1", "0010004": "22G1"}, "42G1", "0020002", "twenty_on_forty"),
        ({"0020002": "42G1", "0020004": "42G1"}, "45G1", "0020002", "stack_height"),
    ],
)
def test_cargo_that_is_put_back_on_a_new_support_inherits_no_excuse(arrival, new, at, rule):
    """The first container is discharged, so the last is lifted and goes back to its own slot."""
    aboard = {
        position: box(position, "C" if place else "A", size)
        for place, (position, size) in enumerate(arrival.items())
    }
    ship = vessel(1, 1, 3, 0, max_height_m=5.2 if rule == "stack_height" else 9)
    assert rules_broken({at: box("n", size=new)}, ship=ship, on_board=aboard) == [rule]
