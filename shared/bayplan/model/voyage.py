"""A voyage: the ship, its calls, and what the terminals send."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf

from bayplan.model.container import Container, Forecast, PrestowSlot
from bayplan.model.costs import Costs
from bayplan.model.hull import SEA_T_PER_M3
from bayplan.model.question import Question
from bayplan.model.ship import Ship
from bayplan.model.stowage import Stowage
from bayplan.model.vessel import Vessel

METHODS = ("default", "yan2005")


@dataclass(frozen=True)
class Rules:
    heavy_below: bool = False


@dataclass(frozen=True)
class PortLimits:
    """What a port allows a ship that enters or leaves it, and the water that she floats in."""

    max_displacement_t: float = inf
    max_deck_height_m: float = inf
    max_draught_m: float = inf
    max_air_draught_m: float = inf  # her highest point above the water
    water_t_per_m3: float = SEA_T_PER_M3


@dataclass(frozen=True)
class Consumables:
    """What is on board at a departure. Fuel and water share the tanks not named in `tanks_t`."""

    fuel_t: float = 0.0
    water_t: float = 0.0
    stores_t: float = 0.0
    tanks_t: Mapping[str, float] = field(default_factory=dict)
    burn_t: float | None = None  # the fuel burnt on the leg after this departure
    burn_t_per_day: float | None = None  # on this and later legs that have times and no `burn_t`


@dataclass(frozen=True)
class Margins:
    """How far inside its limits the planner keeps a vessel with a `hull`, or with `lashings`."""

    gm_m: float = 0.15
    draught_m: float = 0.05
    trim_m: float = 0.1
    list_deg: float = 0.6
    strength: float = 0.03  # this and the next two are shares of the limit
    lashing: float = 0.03
    visibility: float = 0.03


@dataclass(frozen=True)
class Terminal:
    cranes: int | None = None
    moves_per_hour: float | None = None  # of one crane
    twin_lift: bool = False


@dataclass(frozen=True)
class Times:
    """A call's times, in ISO 8601."""

    arrival: str | None = None
    departure: str | None = None


@dataclass(frozen=True)
class Allocation:
    """An operator's share of the ship, on every leg."""

    teu: float = inf
    tonnes: float = inf
    plugs: float = inf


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
    consumables: Consumables | None = None
    ballast_t: Mapping[str, float] | None = None  # on arrival, if it is not as last planned
    terminals: Mapping[str, Terminal] = field(default_factory=dict)  # from this call on
    questions: tuple[Question, ...] = ()  # open doubts about its files
    prestow: tuple[PrestowSlot, ...] = ()  # the carrier's slots for this load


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
    # These two are by port, or by "PORT#2" for the second call there.
    consumables: Mapping[str, Consumables] = field(default_factory=dict)
    times: Mapping[str, Times] = field(default_factory=dict)
    margins: Margins = field(default_factory=Margins)
    ballast_t: Mapping[str, float] = field(default_factory=dict)  # on arrival at the first port
    terminals: Mapping[str, Terminal] = field(default_factory=dict)
    port_aliases: Mapping[str, str] = field(default_factory=dict)  # spelling -> port of the route
    carrier: str = ""
    sender: str = ""
    recipient: str = ""
    ship: Ship = field(default_factory=Ship)
    questions: tuple[Question, ...] = ()  # about the arrival BAPLIE
    allocations: Mapping[str, Allocation] = field(default_factory=dict)  # by operator
