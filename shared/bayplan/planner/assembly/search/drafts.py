"""Drafting a change: new orders of units for one or two piles."""

from __future__ import annotations

from bayplan.planner.arrival.units import FORTY
from bayplan.planner.assembly.search.random_numbers import below
from bayplan.planner.assembly.search.stacks import stack_up
from bayplan.planner.assembly.search.state import (
    GONE,
    LEVELS,
    NONE,
    PileRecord,
    Ship,
    Stow,
    UnitRecord,
)
from bayplan.rules.columns import TOLERANCE


def begin(ship: Ship) -> None:
    ship.change.count = ship.change.sent = 0


def draft(ship: Ship, number: int) -> Stow:
    """Add a pile to the change, and return a copy of its stow to alter."""
    change = ship.change
    old, new = ship.stows[ship.piles[number].stow], ship.stows[change.stows[change.count]]
    change.piles[change.count] = number
    change.count += 1
    new.count, new.keep, new.fussy = old.count, old.keep, old.fussy
    for level in range(old.count):
        new.units[level] = old.units[level]
    return new


def send(ship: Ship, unit: int, to: int) -> None:
    change = ship.change
    change.units[change.sent], change.to[change.sent] = unit, to
    change.sent += 1


def level_of(stow: Stow, unit: int) -> int:
    level = stow.count - 1
    while stow.units[level] != unit:
        level -= 1
    return level


def take_out(stow: Stow, level: int) -> None:
    stow.count -= 1
    stow.keep = min(stow.keep, level)
    for at in range(level, stow.count):
        stow.units[at] = stow.units[at + 1]


def put_in(stow: Stow, level: int, unit: int) -> None:
    for at in range(stow.count, level, -1):
        stow.units[at] = stow.units[at - 1]
    stow.units[level] = unit
    stow.count += 1


def usual_level(ship: Ship, stow: Stow, unit: UnitRecord, lowest: int) -> int:
    """Over later ports and heavier cargo, and no lower than `lowest`."""
    level = stow.count
    while level > lowest and ship.units[stow.units[level - 1]].order > unit.order:
        level -= 1
    return level


def sort_from(ship: Ship, stow: Stow, lowest: int) -> None:
    count = stow.count
    stow.count = lowest
    for level in range(lowest, count):
        unit = stow.units[level]
        put_in(stow, usual_level(ship, stow, ship.units[unit], lowest), unit)


def has_room(pile: PileRecord, stow: Stow, unit: UnitRecord) -> bool:
    """A quick look, which passes all that could stand there."""
    if stow.count >= pile.tiers:
        return False
    return bears(pile, stow, min(unit.fore_m, unit.aft_m), unit.weight, load_40(unit))


def load_40(unit: UnitRecord) -> float:
    return unit.weight if unit.shape == FORTY else unit.weight / 2


def bears(pile: PileRecord, stow: Stow, height: float, weight: float, forty_t: float) -> bool:
    return (
        min(stow.tops_m[0], stow.tops_m[1]) + height <= pile.max_height + TOLERANCE
        and (stow.weight + weight) / 2 <= pile.max_load_20 + TOLERANCE
        and stow.load_40 + forty_t <= pile.max_load_40 + TOLERANCE
    )


def stands(ship: Ship, pile: PileRecord, stow: Stow) -> bool:
    """Bring the pinned units to their levels, and stack it up."""
    if pile.pin_count and not _seat_pins(ship, pile, stow):
        return False
    if pile.settled:
        old = ship.stows[pile.stow]
        if stow.count != old.count:
            return False
        for level in range(old.count):
            if ship.units[stow.units[level]].fore_due != ship.units[old.units[level]].fore_due:
                return False
    return stack_up(ship, pile, stow)


def fit_in(ship: Ship, pile: PileRecord, stow: Stow, unit: int, vacant: int) -> bool:
    """Add a unit at its usual level; or, where levels matter, at the `vacant` one or any other."""
    lowest, added = stow.keep, ship.units[unit]
    if stow.count >= LEVELS - 1:
        return False
    level = usual_level(ship, stow, added, lowest)
    stays = added.arrived and added.pile == GONE  # it is an arrived cell with one end changed
    if vacant != NONE and (
        ship.mending or ship.in_place or pile.settled or pile.pin_count or stays
    ):
        level = vacant
    put_in(stow, level, unit)
    if stands(ship, pile, stow):
        return True
    if pile.pin_count or not (stow.fussy or added.special or added.plugs):
        return False
    take_out(stow, level)
    other = vacant
    if other in (NONE, level):
        other = lowest + below(ship, stow.count + 1 - lowest)
    put_in(stow, other, unit)
    return other != level and stands(ship, pile, stow)


def _seat_pins(ship: Ship, pile: PileRecord, stow: Stow) -> bool:
    for level in range(stow.count - 1, -1, -1):
        if ship.units[stow.units[level]].pinned:
            take_out(stow, level)
    for level in range(LEVELS):
        if pile.pins[level] == NONE:
            continue
        unit = ship.boxes[pile.pins[level]].unit
        if level <= stow.count < LEVELS:
            put_in(stow, level, unit)
        elif ship.units[unit].pile >= 0:
            return False
    return True
