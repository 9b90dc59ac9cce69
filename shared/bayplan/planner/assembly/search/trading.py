"""Choosing the cargo: what waits takes the place of cheaper cargo that was loaded here."""

from __future__ import annotations

from bayplan.planner.assembly.search.changes import booked_worth, worth
from bayplan.planner.assembly.search.moves import swap
from bayplan.planner.assembly.search.random_numbers import below
from bayplan.planner.assembly.search.rebuilding import make_way
from bayplan.planner.assembly.search.state import WAITING, Ship
from bayplan.planner.assembly.search.twenties import exchange_twenties


def trade_all(ship: Ship) -> None:
    """Try each container that waits, the dearest first."""
    ship.trading, failures = True, 0
    for at in range(ship.booked_count - 1, -1, -1):
        box = ship.by_worth[at]
        for turn in range(3):
            if ship.units[ship.boxes[box].unit].pile == WAITING:
                ship.in_place = turn == 2
                _trade(ship, box, turn < 2, turn == 0)
        ship.in_place = False
        unit = ship.units[ship.boxes[box].unit]
        is_hard = unit.plugs > 0 or unit.special or ship.boxes[box].worth > ship.moves.few
        if unit.pile == WAITING and is_hard and failures < ship.moves.few:
            failures += _clear_for(ship, box)
    ship.trading = False


def _clear_for(ship: Ship, number: int) -> bool:
    """Search widely for a container that is very dear or hard to place, such as a reefer whose
    plug is under other cargo. Returns whether that was in vain."""
    box, cheap = ship.boxes[number], 0
    for at in range(ship.booked_count):
        other = ship.boxes[ship.by_worth[at]]
        if 2 * other.worth < box.worth and ship.units[other.unit].pile >= 0:
            ship.cheaper[cheap], cheap = ship.by_worth[at], cheap + 1
    until = ship.work + ship.moves.often * ship.moves.round_work
    while cheap and ship.work < until:
        ship.work += 1
        other = ship.boxes[ship.cheaper[min(below(ship, cheap), below(ship, cheap))]]
        make_way(ship, box.unit, below(ship, ship.pile_count), other.unit)
        if ship.units[box.unit].pile != WAITING:
            return False
    return cheap > 0


def _trade(ship: Ship, number: int, by_port: bool, same_port: bool) -> None:
    """For the cheapest container with which that pays. One for the same port overstows nothing."""
    box = ship.boxes[number]
    unit = ship.units[box.unit]
    own, most = worth(ship, unit), booked_worth(ship, unit)
    for at in range(ship.booked_count):
        other = ship.boxes[ship.by_worth[at]]
        if other.worth >= most:
            break
        placed = ship.units[other.unit]
        if placed.pile < 0 or (by_port and (other.due == box.due) != same_port):
            continue
        ship.turn += 1
        is_cheaper = box.twenty and other.twenty and other.worth < box.worth
        if is_cheaper and exchange_twenties(ship, number, ship.by_worth[at]):
            return
        if worth(ship, placed) < own and swap(ship, box.unit, other.unit):
            return
