"""Pairing 20 ft containers anew. The two in a cell may be for any ports."""

from __future__ import annotations

from bayplan.planner.arrival.units import FORTY
from bayplan.planner.assembly.search.cells import spare_unit, unit_of
from bayplan.planner.assembly.search.changes import attempt
from bayplan.planner.assembly.search.drafts import begin, draft, level_of, send
from bayplan.planner.assembly.search.moves import replace_in
from bayplan.planner.assembly.search.random_numbers import one_in
from bayplan.planner.assembly.search.stacks import stack_up
from bayplan.planner.assembly.search.state import GONE, NONE, WAITING, Ship


def regroup(ship: Ship, first: int, second: int, to: int) -> bool:
    """Exchange one end of two cells of 20 ft containers. An end may be empty, and so may all of
    the second cell, which is then a new one in pile `to`."""
    return _exchange(ship, first, int(one_in(ship, 2)), second, int(one_in(ship, 2)), to)


def exchange_twenties(ship: Ship, box: int, other: int) -> bool:
    first, second = ship.boxes[box].unit, ship.boxes[other].unit
    stays, remains = _ends(ship, first)[0] == box, _ends(ship, second)[0] == other
    return _exchange(ship, first, int(stays), second, int(remains), NONE)


def _exchange(ship: Ship, first: int, stays: int, second: int, remains: int, to: int) -> bool:
    """`stays` and `remains` are the ends of the two cells that are not exchanged."""
    one = ship.units[first]
    if first == second or not may_part(ship, first) or not may_part(ship, second):
        return False
    if second != NONE:
        to = ship.units[second].pile
    if to == one.pile and to >= 0:
        return False
    ours, theirs = _ends(ship, first), _ends(ship, second)
    goes, comes = ours[1 - stays], theirs[1 - remains]
    if goes == comes or ours[stays] == theirs[remains]:
        return False
    here, there = (
        _made(ship, ours[stays], stays, comes),
        _made(ship, theirs[remains], remains, goes),
    )
    begin(ship)
    if not (replace_in(ship, one.pile, first, here) and replace_in(ship, to, second, there)):
        return False
    for parted in (first, second):
        if parted != NONE:
            send(ship, parted, GONE)
    return attempt(ship)


def draft_beside(ship: Ship, half: int, number: int, spare: int) -> bool:
    """Draft a waiting 20 ft into the gap of a pile, as one `spare` unit with its neighbour."""
    pile = ship.piles[number]
    level = ship.stows[pile.stow].gap
    lone, box = ship.stows[pile.stow].units[level], ship.units[half].fore
    if pile.settled:
        return False
    # Beside a pinned one it can never be moved again, so that is its last resort.
    if ship.units[lone].pinned and ship.prices.waiting < ship.prices.ashore:
        return False
    fore, aft = _ends(ship, lone)
    begin(ship)
    stow = draft(ship, number)
    fore, aft = (box, aft) if fore == NONE else (fore, box)
    stow.units[level] = unit_of(ship, spare, fore, aft)
    ship.units[spare].fixed = True  # or the lone ones above would have to follow it round
    send(ship, lone, GONE)
    send(ship, half, GONE)
    return stack_up(ship, pile, stow)


def draft_parting(ship: Ship, number: int) -> tuple[int, int]:
    """Draft that each container of a waiting unit waits alone, and return those units or NONE."""
    unit = ship.units[number]
    halves = _made(ship, unit.fore, 0, NONE), _made(ship, unit.aft, 1, NONE)
    begin(ship)
    send(ship, number, GONE)
    for half in halves:
        if half != NONE:
            send(ship, half, WAITING)
    return halves


def may_part(ship: Ship, number: int) -> bool:
    return number == NONE or not (ship.units[number].shape == FORTY or ship.units[number].pinned)


def _ends(ship: Ship, number: int) -> tuple[int, int]:
    """A unit's containers, fore and aft as they stand."""
    if number == NONE:
        return NONE, NONE
    unit = ship.units[number]
    if unit.pile < 0:
        return unit.fore, unit.aft
    stow = ship.stows[ship.piles[unit.pile].stow]
    cell = stow.boxes[level_of(stow, number)]
    return cell[0], cell[1]


def _made(ship: Ship, box: int, end: int, other: int) -> int:
    if box == NONE and other == NONE:
        return NONE
    fore, aft = (other, box) if end else (box, other)
    return unit_of(ship, spare_unit(ship), fore, aft)
