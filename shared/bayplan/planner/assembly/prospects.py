"""Entering in the table what today's stow is expected to cost the forecast cargo."""

from __future__ import annotations

import numpy as np

from bayplan.model.container import STANDARD_HEIGHT_M
from bayplan.planner.afloat.seaworthiness import Limits, Seaworthiness
from bayplan.planner.arrival.condition import Arrival
from bayplan.planner.arrival.later_limits import later_limits
from bayplan.planner.arrival.low_places import LowPlaces
from bayplan.planner.arrival.parameters import COMMON
from bayplan.planner.arrival.reserve import Reserve
from bayplan.planner.arrival.units import NEVER
from bayplan.planner.assembly.memory import Table
from bayplan.planner.assembly.parameters import ASSEMBLY
from bayplan.planner.assembly.search.state import LATER, LEVELS
from bayplan.rules.stability import Floats


class Prospects:
    """`calls` are the table's due calls by rank."""

    def __init__(self, table: Table, arrival: Arrival, reserve: Reserve, calls: list[int]) -> None:
        self._table, self._arrival, self._reserve = table, arrival, reserve
        self._calls = np.array([*calls, NEVER])[:, None]
        self._need = reserve.cells_needed * np.minimum(reserve.share_that_fits(), 1)
        table.ship["forecast"] = True
        table.hatches["cells"] = [reserve.cells[hatch] for hatch in arrival.hatches]
        # Covering a plug with dry cargo costs more the longer it stays and the more reefers wait.
        wanted = reserve.plugs_needed / max(sum(reserve.plugs.values()), 1)
        scarcity = np.minimum(wanted, 1) ** 2
        aboard = reserve.call < self._calls
        table.dues["plug_price"] = ASSEMBLY.covered_plug * (aboard * scarcity).max(axis=1)
        barred = aboard & (self._calls < reserve.due)
        share = (barred * reserve.cells_needed).max(axis=1) / reserve.cells_needed.max()
        table.dues["spoil_price"] = ASSEMBLY.spoilt_cell * share * reserve.pressure
        table.ship["prices"]["twenty_room"] = (
            COMMON.twenty_room * reserve.twenties * reserve.pressure
        )
        table.ship["prices"]["closed_cell"] = ASSEMBLY.closed_cell * reserve.pressure
        self._enter_low_places(LowPlaces(arrival), arrival.costs.height_per_tm * reserve.pressure)

    def keep_later_limits(self, stability: Seaworthiness, limits: Limits) -> None:
        """As stage 1 does, with the weight of one container in hand."""
        ship, margin = self._table.ship, float(self._table.boxes["tonnes"].max(initial=0))
        found = list(later_limits(self._arrival, self._reserve, stability, limits, margin))[:LATER]
        ship["later_count"] = len(found)
        for at, (call, row, low, high) in enumerate(found):
            ship["later"][at] = row, np.searchsorted(self._calls[:, 0], call, "right"), low, high, 0

    def price_claims(self) -> None:
        """Price the room of each claim by how scarce the stow now leaves it."""
        table, reserve, calls = self._table, self._reserve, self._calls
        taken, aboard = table.hatches["taken"][:, : len(calls)], reserve.call < calls
        served = (taken > 0) @ (aboard & (calls < reserve.due)) == 0
        covered = table.hatches["on_deck"][:, : len(calls)] @ aboard > 0
        free = table.hatches["cells"][:, None] - taken @ aboard
        free -= covered * table.hatches["hold_free"][:, None]
        left = ASSEMBLY.usable * (served * np.maximum(free, 0)).sum(axis=0)
        price = ASSEMBLY.claimed_cell * (
            _scarcity(self._need, left) + ASSEMBLY.plenty * reserve.pressure
        )
        table.dues["own_cell"] = (aboard * price).sum(axis=1)
        self._enter_gaps("gap", price)
        if reserve.plugs_needed.any():
            piles = table.piles
            free = piles["plugs"] * (np.arange(LEVELS) >= table.of_stows("count")[:, None])
            plugs = table.hatches["plugs"] = np.bincount(piles["hatch"], free.sum(axis=1))
            scarcity = _scarcity(reserve.plugs_needed, (served * plugs[:, None]).sum(axis=0))
            self._enter_gaps("plug_gap", 2 * ASSEMBLY.claimed_cell * scarcity)

    def _enter_gaps(self, name: str, price: Floats) -> None:
        """Add up the prices of the claims that lie between each two due calls."""
        reserve, calls = self._reserve, self._calls
        gaps = ((reserve.call >= calls) * price)[:, None, :] * (reserve.due <= calls)
        self._table.ship["prices"][name][: len(calls), : len(calls)] = gaps.sum(axis=2)

    def _enter_low_places(self, low: LowPlaces, price: float) -> None:
        piles, hatches = self._table.piles, self._table.hatches
        heights = piles["base_m"][:, None] + (np.arange(LEVELS) + 0.5) * STANDARD_HEIGHT_M
        piles["low_place"] = worth = COMMON.discount * price * low.worth(heights)
        self._table.dues["in_way"] = [low.in_way(call) for call in self._calls[:, 0].tolist()]
        # What is left free in a hold is its upper half.
        levels = np.arange(LEVELS) / np.maximum(piles["tiers"], 1)[:, None]
        upper = (levels >= 0.5) & (levels < 1) & ~piles["on_deck"][:, None]
        total, cells = (np.bincount(piles["hatch"], x.sum(axis=1)) for x in (worth * upper, upper))
        hatches["low_place"] = total / np.maximum(cells, 1)


def _scarcity(need: Floats, left: Floats) -> Floats:
    scarcity: Floats = np.minimum(need / np.maximum(left, 1), 1) ** ASSEMBLY.scarcity
    return scarcity
