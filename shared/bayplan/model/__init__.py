"""Private: immutable values. `bayplan` itself exports the public ones."""

from bayplan.model.call import Call, Pins, open_call, route_at
from bayplan.model.container import Container, DangerousGoods, Forecast, Oversize
from bayplan.model.errors import InputError, Problem
from bayplan.model.plan import Breach, Departure, LeftAshore, Overstows, Plan, Shift, Verdict
from bayplan.model.route import Route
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
from bayplan.model.voyage import Costs, Cutoff, PortLimits, Rules, Settings, Voyage

__all__ = [
    "Balance", "Bay", "Breach", "Call", "Container", "Costs", "Cutoff", "DangerousGoods",
    "Departure", "Forecast", "Hatch", "HydrostaticRow", "Hydrostatics", "InputError", "LeftAshore",
    "Oversize", "Overstows", "Pins", "Plan", "PortLimits", "Problem", "Route", "Rules", "Settings",
    "Shift", "Site", "Slot", "Stack", "Stowage", "Tank", "Verdict", "Vessel", "Voyage",
    "open_call", "route_at",
]  # fmt: skip
