"""Entering the prices of good practice in the table."""

from __future__ import annotations

from math import exp, log, sqrt

import numpy as np

from bayplan.model.container import LENGTH_FT
from bayplan.model.costs import PRACTICE
from bayplan.planner.arrival.condition import Arrival
from bayplan.planner.arrival.cranes import even_shares
from bayplan.planner.arrival.parameters import COMMON
from bayplan.planner.assembly.memory import Table, fill
from bayplan.planner.assembly.parameters import ASSEMBLY
from bayplan.planner.assembly.search.state import CRANE_SPAN, GROUP, QUANTILES, THIS_CALL
from bayplan.rules.seamanship import FEWEST_IN_HOLD

_LUCK = [-log((at + 0.5) / QUANTILES) for at in range(QUANTILES)]


def _crane_curve(over: int, softness: float) -> float:
    """Its slope is a pair of bays' share in being the long crane, and never more than 1."""
    return softness * exp(over / softness) if over < 0 else softness + over


def enter_prices(table: Table, arrival: Arrival, calls: list[int]) -> None:
    """`calls` are the due calls by rank."""
    call, shares = arrival.call, even_shares(arrival)
    costs, boxes = arrival.costs, table.boxes
    holds = [
        costs.hold_opening * sqrt(min(count / ASSEMBLY.whole_hold, 1))
        + costs.stray_opening * (count < FEWEST_IN_HOLD)
        for count in range(1, GROUP)
    ]
    softness = min(sqrt(shares[THIS_CALL] + 1) / 2, ASSEMBLY.crane_softness)  # less for few moves
    same = [name for name in PRACTICE if name in table.ship["prices"].dtype.names]
    common = ("later_breach", "moved", "pinned_block", "windage_t")
    fill(
        table.ship["prices"],
        {
            **{name: getattr(costs, name) for name in same},
            **{name: getattr(COMMON, name) for name in common},
            "off_prestow": ASSEMBLY.off_prestow,
            "off_weight": ASSEMBLY.off_weight,
            "shift_now": costs.shift_at(call.port) / costs.shift,
            "ashore": arrival.selection.usual,
            "stranded": COMMON.stranded * arrival.selection.dearest / arrival.selection.usual,
            "deck_first": costs.deck_before_hold,
            "deck_tier": costs.deck_before_hold * _spare_hold_room(table, arrival),
            "height": costs.height_per_tm,
            "hold": [0.0, *holds],
            "crane": [_crane_curve(over, softness) for over in range(-CRANE_SPAN, CRANE_SPAN + 1)],
        },
    )
    table.ship["luck"] = _LUCK
    dues = table.dues
    dues["crane_price"] = costs.discharge_crane
    dues["crane_price"][THIS_CALL] = ASSEMBLY.crane_weight * costs.long_crane / costs.shift
    dues["crane_floor"][: len(calls)] = [shares[due] for due in calls]
    dues["list_price"] = costs.list_per_tm * ASSEMBLY.later_list
    dues["list_price"][1] = costs.list_per_tm
    dues["list_scale"] = ASSEMBLY.upright_m * _tonnes_until(table)
    cells = np.bincount(table.piles["bay"], table.piles["tiers"], len(table.bays)) + 1.0
    table.bays["fair_t"] = max(boxes["tonnes"].sum(), 1.0) * cells / cells.sum()


def _spare_hold_room(table: Table, arrival: Arrival) -> float:
    """The share of the holds that would stay empty with all the cargo and the forecast in them."""
    cells = float((1 - table.boxes["twenty"] / 2).sum())
    cells += sum(e.count * LENGTH_FT[e.size_type[0]] / 40 for *_, e in arrival.call.expected())
    return max(1 - cells / max(int(table.hatches["hold_cells"].sum()), 1), 0.0)


def _tonnes_until(table: Table) -> np.ndarray:
    tonnes = np.bincount(table.boxes["due"], table.boxes["tonnes"], len(table.dues))
    return np.maximum(np.cumsum(tonnes[::-1])[::-1], 1.0)
