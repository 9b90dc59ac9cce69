"""The prices that the planner weighs against each other."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Costs:
    """What the planner weighs, in any one unit. The voyage file takes every field by its name."""

    shift: float = 1.0
    shift_by_port: Mapping[str, float] = field(default_factory=dict)
    ashore: float = 100.0
    ballast_per_t: float = 0.0005
    long_crane: float = 0.125
    # Good practice, in shifts. None of these is worth a shift at the call, or cargo ashore.
    height_per_tm: float = 0.00023
    lashing: float = 0.7
    heavy_high: float = 0.1
    heavy_on_light: float = 0.15
    step: float = 0.1
    tower: float = 0.2
    hold_opening: float = 1.7
    stray_opening: float = 0.15
    discharge_crane: float = 0.1
    list_per_tm: float = 0.0003
    spread: float = 0.0001
    outboard_reefer: float = 0.3
    deck_before_hold: float = 0.15
    out_of_gauge_high: float = 0.1  # times the square of the deck tiers under it
    heavy_on_empty: float = 0.5  # on top of `heavy_on_light`
    rehandle: float = 0.06  # in the terminal's yard
    # The order of rolling: multiples of `ashore`, for containers without a value.
    roll_empty: float = 0.2  # so that two empty 20 ft still give way to a laden 40 ft
    roll_transhipment: float = 2.5  # each of these three outweighs two plain 20 ft
    roll_reefer: float = 3.0
    roll_again: float = 4.0
    roll_priority: float = 1.4  # for each step above the usual priority
    split_booking: float = 0.02  # the share of its cost that is given to keep a booking together
    forecast_error: float = 0.3  # the share by which a forecast with values may be off

    def shift_at(self, port: str) -> float:
        return self.shift_by_port.get(port, self.shift)


_NAMES = tuple(Costs.__dataclass_fields__)
PRACTICE = _NAMES[_NAMES.index("height_per_tm") : _NAMES.index("roll_empty")]
