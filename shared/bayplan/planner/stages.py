"""The three stages of planning a call, as the services and `plan_call` both run them.

What passes between stages is text, so a plan is the same in one process as over many. An effort
of n makes n independent attempts at a call, of which `best_of` keeps one.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Protocol, cast

from bayplan.model import Call, Departure, Settings, Voyage

# Imported on use: loading a solver costs 0.3 s and 80 MB.
_METHODS = {"default": "bayplan.planner.default", "yan2005": "bayplan.planner.yan2005"}


@dataclass(frozen=True)
class Assignment:
    """Stage 1's result: a self-contained job for each block that changes, and notes to assemble."""

    jobs: Mapping[str, str]
    notes: str


class Method(Protocol):
    """What a method's package offers."""

    def check_voyage(self, voyage: Voyage) -> None: ...

    def assign_blocks(self, call: Call, settings: Settings, attempt: int) -> Assignment: ...

    def stow_block(self, job: str) -> str: ...

    def assemble(
        self, call: Call, settings: Settings, notes: str, results: Mapping[str, str]
    ) -> Departure: ...


def _method(name: str) -> Method:
    return cast(Method, import_module(_METHODS[name]))


def check_voyage(voyage: Voyage) -> None:
    """Raise InputError if the voyage's method cannot plan it. Loads no solver."""
    _method(voyage.settings.method).check_voyage(voyage)


def assign_blocks(call: Call, settings: Settings, attempt: int = 0) -> Assignment:
    """Stage 1, for one attempt of `range(settings.effort)`."""
    return _method(settings.method).assign_blocks(call, settings, attempt)


def stow_block(method: str, job: str) -> str:
    """Stage 2, for one job of an assignment."""
    return _method(method).stow_block(job)


def assemble(call: Call, settings: Settings, notes: str, results: Mapping[str, str]) -> Departure:
    """One attempt's departure, judged by the rules, from every block's result."""
    return _method(settings.method).assemble(call, settings, notes, dict(sorted(results.items())))


def best_of(attempts: Iterable[Departure]) -> Departure:
    """The cheapest ready departure; of equals, the earliest attempt's."""
    return min(attempts, key=lambda each: (not each.ready, each.cost + each.cost_ahead))
