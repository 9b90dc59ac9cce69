"""45 ft, restricted slots, out-of-gauge cargo and a port's height limit."""

from dataclasses import replace

import pytest

from bayplan.model import Oversize, PortLimits
from bayplan.rules import judge
from bayplan.rules.gauge import Gauge
from bayplan.rules.placing import slot_takes
from tests.builders import box, call, verdict_of, vessel

WIDE = vessel(rows=5, deck=3)  # from port to starboard, rows 04 02 00 01 03


def rules_broken(placed, **fields):
    return [breach.rule for breach in verdict_of(placed, **fields).faults]


def flat(size="42P1", **over):
    return box("flat", size=size, oversize=Oversize(**over))


@pytest.mark.parametrize(
    ("stack", "cargo", "position", "broken"),
    [
        ({}, {"size": "L5G1"}, "0020182", ["forty_five"]),
        ({"tiers_45": (82,)}, {"size": "L5G1"}, "0020182", []),
        ({"tiers_45": (84,)}, {"size": "9500"}, "0020182", ["forty_five"]),
        ({"only_ft": 20}, {}, "0020102", ["only_ft"]),
        ({"only_ft": 20}, {"size": "22G1"}, "0010102", []),
        ({"only_ft": 40}, {"size": "22G1"}, "0010102", ["only_ft"]),
        ({"only_ft": 40, "tiers_45": (82,)}, {"size": "L5G1"}, "0020182", []),
        ({"blocked": (2,)}, {}, "0020102", ["blocked"]),
        ({"blocked": (4,)}, {}, "0020102", []),
        ({}, {"stow": "deck"}, "0020102", ["stow"]),
        ({}, {"stow": "deck"}, "0020182", []),
        ({}, {"stow": "hold"}, "0020182", ["stow"]),
        ({}, {"stow": "hold"}, "0020102", []),
    ],
)
def test_what_a_slot_takes(stack, cargo, position, broken):
    ship, container = vessel(**stack), box("a", **cargo)
    assert rules_broken({position: container}, ship=ship) == broken
    assert slot_takes(container, ship.slots[position]) == (not broken)


def test_a_stack_of_single_20_ft_slots_has_no_other_end():
    ship, small = vessel(only_end="aft"), box("a", size="22G1")
    assert rules_broken({"0030102": small}, ship=ship) == []
    assert rules_broken({"0010102": small}, ship=ship) == ["slot"]


def test_nothing_stands_on_a_top_only_container():
    top = box("top", size="22G1", top_only=True)
    beside = {"0030182": box("a", size="22G1"), "0030184": box("b", size="22G1")}
    assert rules_broken({"0010182": top, **beside}) == []
    assert rules_broken({"0010184": box("c", size="22G1")}, on_board={"0010182": top}) == [
        "top_only"
    ]


@pytest.mark.parametrize(
    ("over", "other", "clashes"),
    [
        ({"top_cm": 40}, "0020084", True),
        ({"top_cm": 40}, "0020182", False),
        ({"right_cm": 30}, "0020084", True),
        ({"right_cm": 30}, "0020182", True),
        ({"right_cm": 30}, "0020282", False),
        ({"right_cm": 30}, "0020382", False),
        ({"right_cm": 260}, "0020382", True),
        ({"right_cm": 30}, "0020102", False),
        ({"right_cm": 30}, "0060182", False),
        ({"left_cm": 30}, "0020282", True),
        ({"left_cm": 30}, "0020182", False),
        ({"back_cm": 50}, "0060082", True),
        ({"back_cm": 50}, "0060182", False),
        ({"back_cm": 50, "right_cm": 30}, "0060182", True),
        ({"front_cm": 50}, "0060082", False),
        ({}, "0020084", False),
    ],
)
def test_out_of_gauge_cargo_takes_the_slots_over_and_beside_it(over, other, clashes):
    placed = {"0020082": flat(**over), other: box("other")}
    assert rules_broken(placed, ship=WIDE) == ["out_of_gauge"] * clashes


def test_an_overhang_passes_over_a_lower_stack_but_not_over_a_high_cube_in_the_same_tier():
    placed = {"0020082": box("under"), "0020084": flat(right_cm=30)}
    assert rules_broken({**placed, "0020182": box("low")}, ship=WIDE) == []
    assert rules_broken({**placed, "0020182": box("high", size="45G1")}, ship=WIDE) == [
        "out_of_gauge"
    ]
    reached = Gauge(WIDE).reaches(placed["0020084"], WIDE.slots["0020084"], 2.591)
    assert reached == {WIDE.slots["0020182"].site: pytest.approx(2.591)}


@pytest.mark.parametrize(
    ("over", "other", "clashes"),
    [
        ({"right_cm": 30}, "0010182", True),
        ({"right_cm": 30}, "0030182", False),
        ({"back_cm": 30}, "0030082", True),
        ({"front_cm": 30}, "0030082", False),
    ],
)
def test_a_20_ft_takes_room_at_its_own_end(over, other, clashes):
    placed = {"0010082": flat("22P1", **over), other: box("other", size="22G1")}
    assert rules_broken(placed, ship=WIDE) == ["out_of_gauge"] * clashes


def test_over_height_counts_to_the_stacks_height():
    ship = vessel(max_height_m=3)
    assert rules_broken({"0020102": flat(top_cm=40.9)}, ship=ship) == []  # 2.591 + 0.409
    assert rules_broken({"0020102": flat(top_cm=42)}, ship=ship) == ["stack_height"]


@pytest.mark.parametrize(
    ("over", "position", "fits"),
    [
        ({"left_cm": 30}, "0020102", True),
        ({"right_cm": 30}, "0020102", False),
        ({"right_cm": 30}, "0020182", True),
        ({"back_cm": 30}, "0020102", False),
        ({"top_cm": 30}, "0020102", False),
        ({"top_cm": 30}, "0020182", True),
    ],
)
def test_under_deck_the_cargo_must_clear_the_sides_the_ends_and_the_cover(over, position, fits):
    ship = vessel(hold=1, deck=1)
    assert rules_broken({position: flat(**over)}, ship=ship) == ["out_of_gauge"] * (not fits)


def test_breaches_that_the_ship_arrived_with_are_warnings():
    on_board = {
        "0020082": flat(right_cm=30),
        "0020182": box("beside"),
        "0060082": box("long", size="L5G1"),
        "0060002": box("deck only", stow="deck"),
    }
    verdict = verdict_of({"0060482": box("new")}, on_board=on_board, ship=WIDE)
    assert verdict.faults == ()
    assert {warning.rule for warning in verdict.warnings} == {"out_of_gauge", "forty_five", "stow"}
    assert rules_broken({"0020184": box("new")}, on_board=on_board, ship=WIDE) == ["out_of_gauge"]


def test_through_cargo_that_is_set_down_lower_into_a_clash_is_a_fault():
    beside, tall = box("beside", size="45G1"), box("off", "A", "45G1")
    on_board = {"0020082": tall, "0020084": flat(right_cm=30), "0020182": beside}
    here = call([replace(tall, id="low", pod="B", size_type="42G1")], on_board=on_board, ship=WIDE)
    departure = judge(here, {"low": "0020082", "flat": "0020084", "beside": "0020182"})
    assert [fault.containers for fault in departure.verdict.faults] == [("flat", "beside")]


@pytest.mark.parametrize(("port", "fails"), [("A", True), ("B", True), ("C", False)])
def test_a_ports_height_limit_holds_on_deck_even_for_through_cargo(port, fails):
    on_board = {at: box(at, "D") for at in ("0020102", "0020104", "0020182", "0020184")}
    limits = {port: PortLimits(max_deck_height_m=5)}
    faults = verdict_of({}, on_board=on_board, port_limits=limits).faults
    assert [fault.message for fault in faults] == [
        "0020184 at 0020184: 0.18 m over a port's limit of 5 m for deck stacks"
    ] * fails
