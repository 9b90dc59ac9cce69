"""A quick slice of the sweep, with the search's indices checked."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from bayplan.model import Balance, LeftAshore, Rules
from bayplan.rules import judge
from benchmarks import sweep
from tests.builders import box, call, vessel


@pytest.mark.timeout(900)  # it may have to compile the search with those checks
def test_a_slice_of_the_sweep_passes():
    command = [sys.executable, "-m", "benchmarks.sweep", "--voyages", "24"]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.startswith("faults: 0, voyages: 24")


def test_it_finds_cargo_ashore_that_has_a_slot_unless_a_planner_left_it():
    here = call([box("x")])
    departure = judge(here, {}, [LeftAshore("x", "no slot is free")])
    (fault,) = sweep._loadable(Random(0), here, departure)
    assert "x could stand at" in fault
    ordered = replace(here, pins=replace(here.pins, ashore=("x",)))
    assert not list(sweep._loadable(Random(0), ordered, departure))


def test_a_call_is_a_dead_end_only_while_no_cargo_on_the_quay_would_save_it():
    on_board = {"0020082": box("out", "A"), "0020084": box("long", size="L5G1")}
    fields = {"ship": vessel(1, 1, 0, 2, tiers_45=(84,)), "on_board": on_board}
    assert sweep.is_dead_end(call([box("frail", top_only=True)], **fields))
    assert not sweep.is_dead_end(call([box("sound")], **fields))


def test_a_ship_that_is_out_of_balance_is_no_dead_end_if_a_restow_mends_her():
    ship = vessel(2, 1, 2, 0, balance=Balance(1, 1.5, 1.5))
    on_board = {"0020002": box("x"), "0020004": box("y")}
    assert not sweep.is_dead_end(call(ship=ship, on_board=on_board))
    assert sweep.is_dead_end(call(ship=ship, on_board=on_board | {"0020004": box("y", tonnes=20)}))


def test_cargo_that_goes_back_to_its_slot_must_keep_the_rules_on_its_new_support():
    on_board = {"0020082": box("out", "A", tonnes=30), "0020084": box("long", "B", "L5G1", 20)}
    ship, rules = vessel(1, 1, 0, 2, tiers_45=(84,)), Rules(heavy_below=True)
    for tonnes, is_dead_end in ((19, True), (21, False)):
        here = call([box("new", tonnes=tonnes)], ship=ship, on_board=on_board, rules=rules)
        assert sweep.is_dead_end(here) == is_dead_end
