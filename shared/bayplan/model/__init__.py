"""Private: immutable values. `bayplan` itself exports the public ones."""

from bayplan.model.call import Call, Pins, open_call, route_at
from bayplan.model.container import (
    Breakbulk,
    Container,
    DangerousGoods,
    Forecast,
    Oversize,
    PrestowSlot,
    Routing,
    Yard,
)
from bayplan.model.costs import Costs
from bayplan.model.errors import InputError, Problem
from bayplan.model.hull import (
    Bridge,
    DraughtRow,
    Hull,
    Lashing,
    LeastGm,
    Particulars,
    Section,
    Station,
    TankLevel,
    Weight,
)
from bayplan.model.plan import (
    BallastOrder,
    Breach,
    Condition,
    Departure,
    LeftAshore,
    Overstows,
    Plan,
    Shift,
    Verdict,
)
from bayplan.model.question import Question, Reading
from bayplan.model.route import Route
from bayplan.model.ship import Ship
from bayplan.model.stowage import Stowage
from bayplan.model.vessel import (
    Balance,
    Bay,
    Hatch,
    HydrostaticRow,
    Hydrostatics,
    Site,
    Slot,
    Stack,
    Tank,
    Vessel,
)
from bayplan.model.voyage import (
    Allocation,
    Consumables,
    Cutoff,
    Margins,
    PortLimits,
    Rules,
    Settings,
    Terminal,
    Times,
    Voyage,
)

__all__ = [
    "Allocation", "Balance", "BallastOrder", "Bay", "Breach", "Breakbulk", "Bridge", "Call",
    "Condition", "Consumables", "Container", "Costs", "Cutoff", "DangerousGoods", "Departure",
    "DraughtRow", "Forecast", "Hatch", "Hull", "HydrostaticRow", "Hydrostatics", "InputError",
    "Lashing", "LeastGm", "LeftAshore", "Margins", "Oversize", "Overstows", "Particulars", "Pins",
    "Plan", "PortLimits", "PrestowSlot", "Problem", "Question", "Reading", "Route", "Routing",
    "Rules", "Section", "Settings", "Shift", "Ship", "Site", "Slot", "Stack", "Station", "Stowage",
    "Tank", "TankLevel", "Terminal", "Times", "Verdict", "Vessel", "Voyage", "Weight", "Yard",
    "open_call", "route_at",
]  # fmt: skip
