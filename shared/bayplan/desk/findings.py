"""What a planner must know of a stored plan before approving it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from bayplan.desk.edit_pins import unwelcome
from bayplan.model import Breach, Call, Departure
from bayplan.rules.exceeded import exceeded

_WEIGHTS = ("stack_weight", "column_weight")


def as_it_stands(call: Call, planned: Departure) -> Departure:
    """A ready plan, with a warning for each pin that was set since and that it does not meet."""
    if not planned.ready:
        return planned
    warnings = (*planned.verdict.warnings, *_unmet(call, planned))
    return replace(planned, verdict=replace(planned.verdict, warnings=warnings))


def newly_exceeded(departure: Departure, approved: Departure) -> bool:
    """Whether a plan exceeds a limit otherwise than the approver of the other one was told."""
    return not _told(departure) <= _told(approved)


def _told(departure: Departure) -> set[object]:
    """The summary of an overweight stack does not say which it is, nor by how much."""
    overloads = (each.message for each in departure.verdict.warnings if each.rule in _WEIGHTS)
    return {*exceeded(departure), *overloads}


def _unmet(call: Call, planned: Departure) -> Iterator[Breach]:
    for box, position in planned.stowage if call.pins.blocks or call.closed else ():
        if cause := unwelcome(call, box, position):
            yield Breach("pin", f"{box.id} at {position}: {cause}; re-plan to meet that", (box.id,))
    for name, position in call.pins.slots.items():
        if planned.stowage.positions.get(name) != position:
            yield Breach("pin", f"{name} is pinned to {position}; re-plan to meet that", (name,))
