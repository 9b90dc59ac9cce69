"""Each move of the search by itself, run as plain Python, where a wrong index is an error."""

from dataclasses import replace
from random import Random

import pytest

from bayplan.model import Costs, Oversize, Settings, open_call
from bayplan.planner import plan_call
from bayplan.planner.arrival.condition import Arrival
from bayplan.planner.assembly.native import PLAIN
from bayplan.planner.assembly.search import moves, placing, rebuilding, steps, twenties
from bayplan.planner.assembly.search.journal import open_journal, take_back
from bayplan.planner.assembly.search.state import NONE, WAITING
from bayplan.planner.assembly.searching import Search
from bayplan.planner.messages import Notes
from bayplan.rules.layout import layout_of
from tests.builders import box, call, stowage, vessel
from tests.random_voyages import random_voyage

TWO_STACKS = vessel(bays=1, rows=2, hold=3, deck=0)  # pile 0 is row 02, and pile 1 row 01
TRIES = 40  # for a move that draws lots


@pytest.fixture(autouse=True)
def plain(monkeypatch):
    monkeypatch.setenv(PLAIN, "1")


class Trial:
    """A cold search that starts with {position: container} loaded, and the rest waiting."""

    def __init__(self, placed, waiting=(), ship=TWO_STACKS, **fields):
        here = call([*placed.values(), *waiting], ship=ship, costs=Costs(long_crane=0), **fields)
        arrival, stacks = Arrival(here, fill_gaps=False), {}
        for site, content in layout_of(ship, stowage(placed)).stacks.items():
            pile = arrival.piles[site.index]
            cells = [[s.box for s in content if s.level == at] for at in range(len(pile.plugs))]
            stacks[pile] = [*pile.arrived, *map(arrival.cargo.unit, filter(None, cells))]
        self._search = Search(arrival, Notes(1, None), stacks, arrival.cargo.pair_up(waiting))
        self.table, self.ship = self._search.table, self._search.table.plain()
        self.ship.prices.waiting, self.ship.soft_weight = 100, 1
        self.table.run(steps.RECKON)

    def unit(self, name):
        open_journal(self.ship)
        return self.ship.boxes[self._search.manifest.number[name]].unit

    @property
    def positions(self):
        return dict(self._search.manifest.positions())

    @property
    def real(self):
        """Shifts and overstows, which the move must have added up rightly."""
        added_up = self.ship.total.real
        self.table.run(steps.RECKON)
        assert self.ship.total.real == pytest.approx(added_up)
        return round(added_up)


def twenty(name, pod="B", tonnes=10):
    return box(name, pod, "22G1", tonnes)


def test_relocating_takes_a_unit_off_an_earlier_port_s_cargo():
    search = Trial({"0020202": box("early"), "0020204": box("late", "C")})
    assert search.real == 1
    assert moves.relocate(search.ship, search.unit("late"), 1)
    assert (search.positions["late"], search.real) == ("0020102", 0)


def test_a_move_that_would_add_a_shift_is_not_made():
    search = Trial({"0020102": box("late", "C")}, on_board={"0020202": box("early")})
    assert not moves.relocate(search.ship, search.unit("late"), 0)
    assert search.positions == {"late": "0020102", "early": "0020202"}


def test_swapping_exchanges_two_units():
    placed = {"0020202": box("b1"), "0020204": box("c1", "C"), "0020102": box("c2", "C")}
    search = Trial({**placed, "0020104": box("b2")})
    assert moves.swap(search.ship, search.unit("c1"), search.unit("b2"))
    assert (search.positions["b2"][:5], search.real) == ("00202", 0)


def test_swapping_tops_moves_several_units_at_once():
    search = Trial({"0020202": box("b"), "0020204": box("c1", "C"), "0020206": box("c2", "C")})
    assert moves.swap_tops(search.ship, 0, 1, 1, 0)
    assert ({search.positions[name][:5] for name in ("c1", "c2")}, search.real) == ({"00201"}, 0)


def test_restacking_puts_the_later_port_below():
    search = Trial({"0020202": box("early"), "0020204": box("late", "C")})
    assert any(moves.restack(search.ship, 0, 0) for _ in range(TRIES))
    assert search.positions == {"late": "0020202", "early": "0020204"}


def test_regrouping_puts_a_twenty_beside_one_that_arrived_without_lifting_that():
    search = Trial({}, [twenty("new", "C")], on_board={"0030202": twenty("old")})
    units = search.unit("new"), search.unit("old")
    assert any(twenties.regroup(search.ship, *units, 0) for _ in range(TRIES))
    assert (search.positions, search.real) == ({"new": "0010202", "old": "0030202"}, 0)


def test_a_stack_turns_its_pairs_so_that_each_column_keeps_its_limit():
    ship = vessel(bays=1, rows=1, hold=2, deck=0, max_weight_20_t=35)
    tonnes = {"0010002": 28, "0030002": 5, "0010004": 28, "0030004": 5}
    search = Trial({at: twenty(at, tonnes=t) for at, t in tonnes.items()}, ship=ship)
    assert search.positions["0010004"] == "0030004"


def test_loading_apart_fills_two_gaps_with_one_pair():
    ship = vessel(bays=1, rows=2, hold=1, deck=0)
    on_board = {"0010202": twenty("x"), "0030102": twenty("y")}
    search = Trial({}, [twenty("a", "C"), twenty("b", "C")], ship=ship, on_board=on_board)
    assert not placing.load(search.ship, search.unit("a"), False, placing.ANY)
    assert placing.load_apart(search.ship, search.unit("a"), False, placing.ANY)
    assert ({search.positions[name] for name in "ab"}, search.real) == ({"0030202", "0010102"}, 0)


def test_a_compound_move_is_taken_back_whole():
    search = Trial(
        {"0020102": box("f")}, [twenty("a"), twenty("b")], on_board={"0010202": twenty("x")}
    )
    before, pair = (search.positions, search.real), search.unit("a")
    rebuilding.unload(search.ship, 1, 0, NONE)
    placing.load_apart(search.ship, pair, False, placing.ANY)
    assert search.positions.keys() == {"a", "b", "x"}
    take_back(search.ship)
    assert (search.positions, search.real) == before
    assert (search.unit("b"), search.ship.units[pair].pile) == (pair, WAITING)


def test_regathering_brings_a_stray_to_the_hold_of_its_port():
    ship = vessel(bays=1, rows=1, hatches=2, hold=5, deck=0)
    search = Trial(
        {f"00201{t:02}": box(f"b{t}") for t in (2, 4, 6)} | {"0020202": box("stray")}, ship=ship
    )
    assert rebuilding.regather(search.ship, 0, 1)
    assert {at[:5] for at in search.positions.values()} == {"00201"}


def test_restowing_places_two_stacks_anew():
    placed = {"0020202": box("b1"), "0020204": box("c1", "C"), "0020102": box("b2")}
    search = Trial({**placed, "0020104": box("c2", "C")})
    assert search.real == 2
    assert rebuilding.restow(search.ship, 0, 0, 1)
    assert search.real == 0


def test_a_hold_is_opened_for_what_no_one_container_would_pay_for():
    ship = vessel(bays=1, rows=1, hold=4, deck=2)
    on_board = {"0020082": box("x"), "0020084": box("y")}
    search = Trial({}, [box(f"c{n}", "C") for n in range(4)], ship=ship, on_board=on_board)
    search.ship.prices.waiting = 1
    search.table.run(steps.RECKON)
    assert not placing.load(search.ship, search.unit("c0"), False, placing.ANY)
    assert any(rebuilding.open_hold(search.ship, 0) for _ in range(TRIES))
    assert (len(search.positions), search.real) == (6, 2)


def test_way_is_made_for_an_overhang():
    ship = vessel(bays=1, rows=3, hold=0, deck=2)
    wide = box("wide", oversize=Oversize(left_cm=40, right_cm=40))
    search = Trial({"0020082": box("b")}, [wide], ship=replace(ship, name="Wide"))
    assert any(rebuilding.make_way(search.ship, search.unit("wide"), 0, NONE) for _ in range(TRIES))
    assert search.positions == {"wide": "0020282", "b": "0020182"}


def test_the_plain_search_gives_the_plan_of_the_compiled_one(monkeypatch):
    whole = random_voyage(Random(3), singles=True)
    here = open_call(whole, 0, whole.on_board)
    here = replace(here, load=here.load[:12])
    monkeypatch.setattr("bayplan.planner.assembly.searching._budget", lambda *_: 8_000)
    in_python = plan_call(here, Settings())
    monkeypatch.delenv(PLAIN)
    assert len(in_python.stowage) > 5
    assert plan_call(here, Settings()) == in_python
