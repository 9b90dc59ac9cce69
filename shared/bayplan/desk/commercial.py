"""What cargo is worth is the carrier's own business. This is what a terminal is shown instead."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar

from bayplan.model import Call, Container, Cutoff, Departure, Forecast, Stowage
from bayplan.model.question import Question, Reading

_Cargo = TypeVar("_Cargo", Container, Forecast)


def cutoff_without_values(cutoff: Cutoff) -> Cutoff:
    return replace(
        cutoff,
        containers=tuple(map(_unvalued, cutoff.containers)),
        forecast=cutoff.forecast and tuple(map(_unvalued, cutoff.forecast)),
        questions=questions_without_values(cutoff.questions),
    )


def call_without_values(call: Call) -> Call:
    """Without the allocations too."""
    return replace(
        call,
        arrival=_stowage(call.arrival),
        load=tuple(map(_unvalued, call.load)),
        forecast=tuple(map(_unvalued, call.forecast)),
        allocations={},
        questions=questions_without_values(call.questions),
    )


def departure_without_values(call: Call, departure: Departure) -> Departure:
    """Its cost would give away the values of what is ashore, so that goes too."""
    if any(box.value is not None for box in call.load):
        departure = replace(departure, cost=0.0, bound=None)
    questions = questions_without_values(departure.questions)
    return replace(departure, stowage=_stowage(departure.stowage), questions=questions)


def questions_without_values(questions: tuple[Question, ...]) -> tuple[Question, ...]:
    """A question's readings hold whole containers."""

    def unvalued(reading: Reading) -> Reading:
        return replace(reading, containers=tuple(map(_unvalued, reading.containers)))

    return tuple(replace(each, readings=tuple(map(unvalued, each.readings))) for each in questions)


def _stowage(stowage: Stowage) -> Stowage:
    return Stowage.of((_unvalued(box), at) for box, at in stowage)


def _unvalued(cargo: _Cargo) -> _Cargo:
    return cargo if cargo.value is None else replace(cargo, value=None)
