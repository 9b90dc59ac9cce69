"""A plan, and what the rules say of it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from bayplan.model.question import Question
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
    overlap: bool = False  # lifted only because its cover overlaps that of `hatch`
    reason: str = field(default="", compare=False)  # a sentence that names the cause

    @property
    def inter_block(self) -> bool:
        return self.hatch is not None and not self.overlap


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
        return len(self.shifts) - self.inter_block - self.overlap

    @property
    def overlap(self) -> int:
        return sum(shift.overlap for shift in self.shifts)


@dataclass(frozen=True)
class LeftAshore:
    id: str
    reason: str
    gave_way_to: str = ""  # the cargo that has its room, if any has


@dataclass(frozen=True)
class Condition:
    """How the ship floats at one end of a leg. What the vessel's data cannot give is None."""

    displacement_t: float | None = None
    draught_fore_m: float | None = None
    draught_aft_m: float | None = None
    trim_m: float | None = None  # by the stern
    list_deg: float | None = None  # to starboard
    gm_m: float | None = None  # less free surfaces
    free_surface_m: float | None = None
    blind_m: float | None = None  # the sea that is hidden ahead of the bow
    lashing: float | None = None  # this and the rest: the greatest share of a limit
    shear: float | None = None
    bending: float | None = None
    torsion: float | None = None
    fuel_t: float | None = None
    # The draughts above are in sea water. These are in the port's, if that is another.
    harbour_fore_m: float | None = None
    harbour_aft_m: float | None = None
    air_draught_m: float | None = None  # where a port limits it


@dataclass(frozen=True)
class BallastOrder:
    """A tank that is to be pumped at sea, before the next port."""

    tank: str
    from_t: float
    to_t: float

    def __str__(self) -> str:
        verb = "fill" if self.to_t > self.from_t else "pump out"
        return f"{verb} {self.tank} from {self.from_t:,.0f} t to {self.to_t:,.0f} t"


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
    condition: Condition = Condition()
    unchecked: tuple[str, ...] = ()  # the rules that the vessel has no data for
    estimated: tuple[str, ...] = ()  # those judged on estimated data or assumed limits
    stay_h: float | None = None
    arrival_condition: Condition | None = None  # at the next port; None: it was not judged
    arrival_ballast_t: Mapping[str, float] | None = None  # there; None: as she sailed
    pumping_h: float | None = None  # to change from the ballast that she came with to `ballast_t`
    questions: tuple[Question, ...] = ()  # its call's; they do not change `ready`
    rehandles: int | None = None  # in the yard, if the load list says where its containers stand
    not_given: tuple[str, ...] = ()  # "fuel" and "burn", if she has a hull to judge them by

    @property
    def ballast_on_arrival(self) -> Mapping[str, float]:
        """What the next call starts from."""
        return self.ballast_t if self.arrival_ballast_t is None else self.arrival_ballast_t

    @property
    def ballast_orders(self) -> tuple[BallastOrder, ...]:
        before, after = self.ballast_t, self.ballast_on_arrival
        levels = (
            (tank, before.get(tank, 0.0), after.get(tank, 0.0)) for tank in {**before, **after}
        )
        return tuple(BallastOrder(tank, was, now) for tank, was, now in levels if was != now)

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
