"""What more she can take: the figures, their limits, and that the cargo can really be loaded."""

import json
from dataclasses import replace
from math import ceil

import pytest
from click.testing import CliRunner

from bayplan.desk.outlook import plan_ahead
from bayplan.desk.room import CARGOES, room_to_json
from bayplan.formats.vessels.read import vessel_from_bytes
from bayplan.model import Forecast, Pins, PortLimits
from bayplan.study.generate import generate_vessel
from bayplan_cli.main import main
from tests.builders import afloat, barge, boxes, vessel, voyage, voyage_file
from tests.room_trials import all_sail, at_first_cutoff, with_shallow_port, without_hull

TWO_STACKS = vessel(bays=1, rows=2, hold=4, deck=0, plugs={2: 1})


def room(whole, first=0):
    pairs = room_to_json(whole, [], first)["pairs"]
    return {pair["pol"] + pair["pod"]: pair for pair in pairs}


def said(found):
    return found["free"], found["limit"], found["leg"]["from"] + found["leg"]["to"]


def test_a_pair_has_the_room_of_its_fullest_leg_with_the_forecast():
    coming = (Forecast("B", "C", "42G1", 9000, 4),)
    found = room(voyage(boxes(2, "D"), ship=TWO_STACKS, forecast=coming))
    assert said(found["AB"]["teu"]) == (12, "slots", "AB")
    assert said(found["AD"]["teu"]) == said(found["BC"]["teu"]) == (4, "slots", "BC")
    assert said(found["CD"]["tonnes"]) == (6 * 28, "slots", "CD")
    assert said(found["AB"]["reefers"]) == (2, "plug", "AB")
    assert list(found) == ["AB", "AC", "AD", "BC", "BD", "CD"]


@pytest.mark.parametrize(
    ("fields", "kind", "expected"),
    [
        ({"ship": vessel(1, 2, 4, 0, max_weight_40_t=60)}, "tonnes", (112, "stack_weight")),
        ({"ship": vessel(1, 2, 4, 0, max_height_m=10.4)}, "teu", (12, "slots")),
        (
            {"ship": vessel(1, 2, 0, 4), "port_limits": {"B": PortLimits(max_deck_height_m=6)}},
            "teu",
            (8, "port_height"),
        ),
        (
            {"ship": afloat(), "port_limits": {"B": PortLimits(max_displacement_t=1120)}},
            "tonnes",
            (112, "port_displacement"),
        ),
    ],
)
def test_the_limit_is_named(fields, kind, expected):
    assert said(room(voyage((), ports="AB", **fields))["AB"][kind]) == (*expected, "AB")


def test_light_cargo_is_not_promised_the_weight_of_what_is_booked():
    limits = {"B": PortLimits(max_displacement_t=1130)}
    whole = voyage(boxes(4, tonnes=25), ports="AB", ship=afloat(), port_limits=limits)
    assert said(room(whole)["AB"]["teu"]) == (4, "port_displacement", "AB")


def test_blocked_slots_are_not_free_and_a_pin_that_waits_takes_no_room():
    whole = voyage(boxes(1), ship=TWO_STACKS, ports="AB")
    call, departure = plan_ahead(whole, [])[0]
    pins = Pins(slots={"B1": "0020108"}, blocked=("0020108", "0020208"))
    (pair,) = room_to_json(whole, [(replace(call, pins=pins), departure)])["pairs"]
    assert pair["teu"]["free"] == 10


def test_an_overbooked_leg_has_no_room_and_says_what_is_ashore():
    answer = room_to_json(voyage(boxes(9), ship=TWO_STACKS, ports="ABC"), [])
    assert [pair["teu"]["free"] for pair in answer["pairs"]] == [0, 0, 16]
    assert "1 at A" in answer["warnings"][0]


def test_nothing_is_promised_across_a_call_without_a_valid_plan():
    shallow = {"C": PortLimits(max_displacement_t=900)}  # less than the empty ship
    answer = room_to_json(voyage((), ship=afloat(), port_limits=shallow), [])
    assert [(pair["pol"], pair["pod"]) for pair in answer["pairs"]] == [("A", "B")]
    assert not answer["complete"] and "from B on" in answer["warnings"][0]


def test_on_a_loop_the_legs_past_the_voyage_are_marked():
    found = room(voyage((), ship=TWO_STACKS, ports="ABC", loop=True), first=1)
    marked = {name: pair["next_round"] for name, pair in found.items()}
    assert marked == {"BC": False, "BA": False, "CA": False, "CB": True}


def check_nine_tenths_load(whole):
    """From the first port to the last, and on the second leg alone."""
    outlook = plan_ahead(whole, [])
    pairs = room_to_json(whole, outlook)["pairs"]
    longest, second = pairs[len(whole.ports) - 2 :][:2]
    for pair in (longest, second) if len(whole.ports) > 3 else (longest,):
        for kind, cargo in CARGOES.items():
            count = ceil(0.9 * pair[kind]["free"] / cargo.each)
            assert count >= 10
            assert all_sail(whole, outlook, pair, kind, count), (kind, pair)
    return longest, outlook


@pytest.mark.parametrize("has_hull", [True, False])
def test_nine_tenths_can_be_loaded_on_a_generated_ship(has_hull):
    ship = generate_vessel(1000) if has_hull else without_hull(generate_vessel(1000))
    whole = at_first_cutoff(ship, ports=4, load=0.75)
    pair, outlook = check_nine_tenths_load(whole)
    assert not all_sail(whole, outlook, pair, "teu", round(1.25 * pair["teu"]["containers"]))


def test_nine_tenths_can_be_loaded_under_a_ports_draught():
    whole = with_shallow_port(at_first_cutoff(generate_vessel(1000), ports=3, load=0.6))
    pair, _ = check_nine_tenths_load(whole)
    assert (pair["tonnes"]["limit"], pair["tonnes"]["leg"]["call"]) == ("port_draught", 1)


def test_nine_tenths_can_be_loaded_on_a_real_ship(reference):
    ship = vessel_from_bytes((reference / "vessel-profiles/ange_292m.xls").read_bytes())
    check_nine_tenths_load(at_first_cutoff(ship, ports=3, load=0.75))


def test_the_command(tmp_path):
    path = str(voyage_file(tmp_path, voyage(boxes(2, "C"), ship=TWO_STACKS, ports="ABC")))
    words = CliRunner().invoke(main, ["room", path])
    assert words.exit_code == 0
    assert "1 A C 12 slots, A-B 168 slots, A-B 2 reefer plugs, A-B" in " ".join(
        words.output.split()
    )
    assert "high cubes of 14 t" in words.output and "share the same room" in words.output
    later = json.loads(CliRunner().invoke(main, ["room", path, "--from", "B", "--json"]).output)
    assert [pair["pol"] for pair in later["pairs"]] == ["B"]
    refused = CliRunner().invoke(main, ["room", path, "--from", "X"])
    assert refused.exit_code == 2 and "X is not on the route (A, B, C)" in refused.output


def test_room_beyond_an_estimated_limit_draws_a_warning():
    shallow = {"B": PortLimits(max_displacement_t=6100)}
    guessed = replace(barge(), estimated=("hull",))
    answer = room_to_json(voyage((), ports="AB", ship=guessed, port_limits=shallow), [])
    assert answer["pairs"][0]["tonnes"]["free"] > 100
    [warning] = answer["warnings"]
    assert "on leaving A: a port's displacement" in warning
