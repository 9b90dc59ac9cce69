"""A voyage: the ship, its calls, and what the terminals send."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf

from bayplan.model.container import Container, Forecast
from bayplan.model.stowage import Stowage
from bayplan.model.vessel import Vessel

METHODS = ("default", "yan2005")


@dataclass(frozen=True)
class Rules:
    heavy_below: bool = False


@dataclass(frozen=True)
class Costs:
    """What the planner weighs, in any one unit."""

    shift: float = 1.0
    shift_by_port: Mapping[str, float] = field(default_factory=dict)
    ashore: float = 100.0
    ballast_per_t: float = 0.0005
    long_crane: float = 0.125

    def shift_at(self, port: str) -> float:
        return self.shift_by_port.get(port, self.shift)


@dataclass(frozen=True)
class PortLimits:
    """What a port allows a ship that enters or leaves it."""

    max_displacement_t: float = inf
    max_deck_height_m: float = inf


@dataclass(frozen=True)
class Settings:
    """How to plan. Without `time_limit_s` (a call), the same input gives the same plan."""

    method: str = "default"
    seed: int = 0
    effort: int = 1
    time_limit_s: float | None = None
    options: Mapping[str, float | str] = field(default_factory=dict)  # the method's own


@dataclass(frozen=True)
class Cutoff:
    """A port's real load list, and any news that comes with it."""

    port: str
    containers: tuple[Container, ...] = ()
    forecast: tuple[Forecast, ...] | None = None
    ports: tuple[str, ...] | None = None  # a changed rotation, from this call on
    new_pods: Mapping[str, str] = field(default_factory=dict)  # by number, for cargo on board
    dropped_ports: Mapping[str, str] = field(default_factory=dict)  # port -> who takes its cargo


@dataclass(frozen=True)
class Voyage:
    id: str
    vessel: Vessel
    ports: tuple[str, ...]
    cutoffs: tuple[Cutoff, ...] = ()
    forecast: tuple[Forecast, ...] = ()
    on_board: Stowage = field(default_factory=Stowage)
    loop: bool = False
    rules: Rules = field(default_factory=Rules)
    costs: Costs = field(default_factory=Costs)
    port_limits: Mapping[str, PortLimits] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)
    notes: Mapping[str, object] = field(default_factory=dict)
