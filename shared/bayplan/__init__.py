"""An open stowage planner for container ships.

    import bayplan

    voyage = bayplan.generate_voyage(bayplan.generate_vessel(1000), ports=5)
    plan = bayplan.plan(voyage)
    print(plan.ready, plan.shifts, plan.left_ashore)

The names in `__all__` are public. The packages below this one are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from bayplan.model import (
    Allocation,
    Balance,
    Bay,
    Breach,
    Breakbulk,
    Bridge,
    Condition,
    Consumables,
    Container,
    Costs,
    Cutoff,
    DangerousGoods,
    Departure,
    DraughtRow,
    Forecast,
    Hatch,
    Hull,
    HydrostaticRow,
    Hydrostatics,
    InputError,
    Lashing,
    LeastGm,
    Margins,
    Oversize,
    Particulars,
    Plan,
    PortLimits,
    PrestowSlot,
    Routing,
    Rules,
    Section,
    Settings,
    Ship,
    Stack,
    Station,
    Stowage,
    Tank,
    TankLevel,
    Terminal,
    Times,
    Vessel,
    Voyage,
    Weight,
    Yard,
)

__all__ = [
    "Allocation", "Balance", "Bay", "Breach", "Breakbulk", "Bridge", "Condition", "Consumables",
    "Container", "Costs", "Cutoff", "DangerousGoods", "Departure", "DraughtRow", "Forecast",
    "Hatch", "Hull", "HydrostaticRow", "Hydrostatics", "InputError", "Lashing", "LeastGm",
    "Margins", "Oversize", "Particulars", "Plan", "PortLimits", "PrestowSlot", "Report", "Routing",
    "Rules", "Section", "Settings", "Ship", "Stack", "Station", "Stowage", "Tank", "TankLevel",
    "Terminal", "Times", "Vessel", "Voyage", "Weight", "Yard", "check", "generate_vessel",
    "generate_voyage", "plan", "read_plan", "read_vessel", "read_voyage", "write_plan",
    "write_voyage",
]  # fmt: skip

if TYPE_CHECKING:
    from bayplan.api import check, plan
    from bayplan.formats.json.files import (
        read_plan,
        read_vessel,
        read_voyage,
        write_plan,
        write_voyage,
    )
    from bayplan.rules.replay import Report
    from bayplan.study.generate import generate_vessel, generate_voyage
else:
    # Imported on first use, since they bring in NumPy and marshmallow.
    _LAZY = {
        "api": ("check", "plan"),
        "formats.json.files": (
            "read_plan", "read_vessel", "read_voyage", "write_plan", "write_voyage",
        ),
        "rules.replay": ("Report",),
        "study.generate": ("generate_vessel", "generate_voyage"),
    }  # fmt: skip

    def __getattr__(name):
        for module, names in _LAZY.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})
