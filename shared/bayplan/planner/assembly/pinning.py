"""A planner's pins in the finished plan."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from bayplan.model import Breach, Call, Departure, LeftAshore
from bayplan.planner.afloat.reballast import reballasted
from bayplan.planner.arrival.condition import Arrival
from bayplan.rules import judge


def pinned_positions(arrival: Arrival) -> Iterator[tuple[str, str]]:
    for pile, site in zip(arrival.piles, arrival.call.vessel.sites, strict=True):
        for level, unit in pile.pins.items():
            for name, ends in unit.berths(unit.end):
                yield name, site.position(level, ends)


def judged_with_pins(
    call: Call,
    positions: Mapping[str, str],
    left: Iterable[LeftAshore],
    ballast_t: Mapping[str, float],
    arrival_ballast_t: Mapping[str, float] | None,
) -> Departure:
    """With other ballast, if this will not do. A pin that is not kept is a fault."""
    departure = reballasted(call, judge(call, positions, left, ballast_t, arrival_ballast_t))
    faults = (*pin_breaches(call, positions), *departure.verdict.faults)
    return replace(departure, verdict=replace(departure.verdict, faults=faults))


def pin_breaches(call: Call, positions: Mapping[str, str]) -> Iterator[Breach]:
    cargo = {*call.through.containers, *(box.id for box in call.load)} if call.pins.slots else ()
    for name, position in call.pins.slots.items():
        if name in cargo and positions.get(name) != position:
            yield Breach("pin", f"{name} is pinned to {position}, but cannot stand there", (name,))
    slots, arrived = call.vessel.slots, call.arrival.positions
    for name, position in positions.items() if call.closed else ():
        slot = slots.get(position)
        if slot and arrived.get(name) != position and (slot.site.index, slot.level) in call.closed:
            yield Breach("pin", f"{name} is at {position}, which is to be kept free", (name,))
