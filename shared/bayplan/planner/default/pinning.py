"""Keeping a planner's pins: cargo under a pinned container, and the check that all were kept."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from math import inf

from bayplan.model import Breach, Call
from bayplan.planner.default.construction import likeness
from bayplan.planner.default.pile import Pile, Stacking
from bayplan.planner.default.ship import Ship
from bayplan.planner.default.units import FORTY, PAIR, Unit


def support_pins(ship: Ship, waiting: list[Unit]) -> None:
    """Fill the empty cells under pins, from `waiting` or from other stacks."""
    for pile in ship.piles:
        while pile.pins and ship.stackings[pile.site].penalty:
            own = ship.arrange(pile, ship.units(pile))
            options = [({pile: own}, None)] if own else []
            options += _supports(ship, pile, waiting)
            priced = [(ship.price(changes) + bias, at) for at, (changes, bias) in enumerate((c, _bias(ship, pile, u)) for c, u in options)]
            price, at = min(priced, default=(inf, 0))
            if price > -100 * ship.shift:
                break
            changes, unit = options[at]
            ship.apply(changes)
            if unit in waiting:
                waiting.remove(unit)


def _bias(ship: Ship, pile: Pile, unit: Unit | None) -> float:
    """What a support costs once the pinned containers stand on it; the lighter the better."""
    if unit is None:
        return 0.0
    overstows = sum(pinned.count for pinned in pile.pins.values() if pinned.due > unit.first)
    return ship.shift * (overstows + 1e-3 * unit.weight + 0.01 * unit.height + 0.2 * unit.plugs)


def _supports(
    ship: Ship, pile: Pile, waiting: list[Unit]
) -> Iterator[tuple[dict[Pile, Stacking], Unit | None]]:
    above = [unit for unit in pile.pins.values() if unit not in ship.where]
    stowed = [
        (unit, other)
        for other in ship.piles
        if other is not pile and not other.pins
        for unit in (ship.units(other)[ship.stackings[other.site].keep :] or ship.units(other)[-1:])[::-1]
    ]
    seen: dict[tuple[float, ...], int] = {}
    for unit, source in [*((unit, None) for unit in waiting), *stowed]:
        kind = (*likeness(unit), unit.through)
        if seen.get(kind, 0) >= 6 or unit.on_top or unit.skew:
            continue
        seen[kind] = seen.get(kind, 0) + 1
        if not all(
            (unit.shape in (PAIR, pinned.shape) or (unit.shape, pinned.shape) == (FORTY, FORTY))
            and not (pile.heavy_below and unit.weight < pinned.weight)
            for pinned in above
        ):
            continue
        if filled := ship.arrange(pile, [*ship.units(pile), unit]):
            if source is None:
                yield {pile: filled}, unit
            elif emptied := ship.without(source, unit):
                yield {pile: filled, source: emptied}, unit


def pin_breaches(call: Call, positions: Mapping[str, str]) -> Iterator[Breach]:
    cargo = {*call.through.containers, *(box.id for box in call.load)}
    for name, position in call.pins.slots.items():
        if name in cargo and positions.get(name) != position:
            yield Breach("pin", f"{name} is pinned to {position}, but cannot stand there", (name,))
