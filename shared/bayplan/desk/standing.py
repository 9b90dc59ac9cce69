"""What becomes of a call's plan when the ship arrives otherwise than it was made for."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from bayplan.desk.edits import BY_PLANNER, rejudged
from bayplan.formats.terminal.departures import judge_as_sailed
from bayplan.model import Call, Departure, LeftAshore, Pins, Stowage
from bayplan.quay.order import with_stay
from bayplan.rules.rolling import cost_ashore


def handled(call: Call, arrived: Stowage, planned: Departure) -> dict[str, str]:
    """The slots that a plan for `arrived` gave to the cargo that it loaded or restowed."""
    booked, through = {box.id for box in call.load}, call.through.positions
    return {
        name: at
        for name, at in planned.stowage.positions.items()
        if name in booked or (name in through and arrived.positions.get(name) != at)
    }


def carried_over(call: Call, arrived: Stowage, planned: Departure) -> Departure | None:
    """The same work on the ship as she now arrives, if that keeps the rules and the pins.

    Through cargo that the plan left alone stays where it is. Ballast changes only if it must.
    """
    positions = {**call.through.positions, **handled(call, arrived, planned)}
    met = (
        pin for pin in call.pins.slots.items() if planned.stowage.positions.get(pin[0]) == pin[1]
    )
    if any(positions.get(name) != at for name, at in met):
        return None
    departure, _ = rejudged(call, positions, planned.left_ashore, planned)
    return with_stay(call, departure) if departure.ready else None


def refreshed(call: Call, planned: Departure) -> Departure:
    """The plan, with what a terminal has since added of the cargo on board, such as references."""
    through = call.through.containers
    stowage = Stowage.of((through.get(box.id, box), at) for box, at in planned.stowage)
    return replace(planned, stowage=stowage)


def holding(call: Call, moves: Mapping[str, str]) -> Pins:
    """The call's pins, and one for each of a planner's moves that no pin contradicts."""

    def cells(position: str) -> set[tuple[int, int, int]]:
        site, level, ends = call.vessel.slots[position]
        return {(site.index, level, end) for end in ends}

    pins = call.pins
    taken = {cell for position in pins.slots.values() for cell in cells(position)}
    held = {n: at for n, at in moves.items() if not cells(at) & taken}
    return replace(pins, slots={**held, **pins.slots})


def rolled_in(planned: Departure) -> frozenset[str]:
    return frozenset(entry.id for entry in planned.left_ashore if entry.reason != BY_PLANNER)


def without_cargo_ashore(call: Call) -> Call:
    """The cargo that a planner keeps ashore is taken off the list, so that every method obeys."""
    ashore = set(call.pins.ashore)
    load = tuple(box for box in call.load if box.id not in ashore)
    return replace(call, load=load, pins=replace(call.pins, ashore=()))


def with_cargo_ashore(call: Call, departure: Departure) -> Departure:
    """A departure for `without_cargo_ashore`, as one for the whole call."""
    ashore = tuple(LeftAshore(name, BY_PLANNER) for name in call.pins.ashore)
    cost = round(departure.cost + cost_ashore(call, call.pins.ashore), 3)
    return replace(departure, left_ashore=(*departure.left_ashore, *ashore), cost=cost)


def recounted(call: Call, sailed: Departure) -> Departure:
    """An actual departure, with its moves and shifts counted from the call's present arrival."""
    ashore = tuple(entry for entry in sailed.left_ashore if entry.id not in call.arrival.positions)
    judged = judge_as_sailed(call, sailed.stowage, sailed.ballast_t, sailed.arrival_ballast_t)
    return replace(judged, left_ashore=ashore)
