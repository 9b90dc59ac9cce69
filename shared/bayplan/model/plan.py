"""A plan, and what the rules say of it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from bayplan.model.stowage import Stowage


@dataclass(frozen=True)
class Breach:
    """A rule that is broken. The message names the limit and by how much."""

    rule: str
    message: str
    containers: tuple[str, ...] = ()


@dataclass(frozen=True)
class Shift:
    """A through container that is lifted: to open `hatch`, to reach `below`, or to be moved."""

    id: str
    hatch: str | None = None
    below: str | None = None

    @property
    def inter_block(self) -> bool:
        return self.hatch is not None


@dataclass(frozen=True)
class Overstows:
    """Shifts still to come. `stack + hatch` is also `arrived + added`."""

    stack: int = 0
    hatch: int = 0
    arrived: int = 0
    added: int = 0


@dataclass(frozen=True)
class Verdict:
    faults: tuple[Breach, ...]
    warnings: tuple[Breach, ...]
    shifts: tuple[Shift, ...]
    overstows: Overstows
    moves: Mapping[int, int]  # crane moves by bay
    long_crane: int

    @property
    def inter_block(self) -> int:
        return sum(shift.inter_block for shift in self.shifts)

    @property
    def intra_block(self) -> int:
        return len(self.shifts) - self.inter_block


@dataclass(frozen=True)
class LeftAshore:
    id: str
    reason: str


@dataclass(frozen=True)
class Departure:
    """The ship as it leaves a port. Only one that is `ready` may be carried out."""

    port: str
    stowage: Stowage
    left_ashore: tuple[LeftAshore, ...]
    ballast_t: Mapping[str, float]
    verdict: Verdict
    cost: float  # of shifts, overstows, cargo ashore, ballast and the long crane
    bound: float | None = None  # the relaxation's estimate of the least such cost
    cost_ahead: float = 0.0  # what the planner expects this stowage to cost the forecast cargo

    @property
    def ready(self) -> bool:
        return not self.verdict.faults

    @property
    def shifts(self) -> int:
        return len(self.verdict.shifts)


@dataclass(frozen=True)
class Plan:
    """The ready departures in order, and the call at which planning failed, if it did."""

    voyage: str
    departures: tuple[Departure, ...]
    failure: Departure | None = None

    @property
    def ready(self) -> bool:
        return self.failure is None

    @property
    def shifts(self) -> int:
        return sum(departure.shifts for departure in self.departures)

    @property
    def left_ashore(self) -> int:
        return sum(len(departure.left_ashore) for departure in self.departures)
