"""Which containers the search would rather leave ashore, and when it is told so."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from bayplan.planner.arrival.condition import Arrival
from bayplan.planner.assembly.manifest import Manifest
from bayplan.planner.assembly.memory import Table
from bayplan.planner.assembly.search import steps
from bayplan.planner.assembly.search.state import ROLLED, WAITING


class Choice:
    """While all may yet be loaded, containers count alike: cheap ones would else be left to the
    last, when a place costs shifts. `rolled` are those for which stage 1 found no room;
    a revision has those of its last plan."""

    def __init__(
        self, table: Table, arrival: Arrival, manifest: Manifest, rolled: Sequence[str]
    ) -> None:
        self._table, selection = table, arrival.selection
        rolled = rolled or sorted(arrival.call.rolled if arrival.call.previous else ())
        prices = selection.overbooked_prices if rolled else selection.prices
        self._prices = np.array([prices.get(box.id, 0.0) for box in manifest.boxes])
        self._rolled = [manifest.number[name] for name in rolled if name in manifest.number]
        booked = np.flatnonzero(~table.boxes["through"])
        table.ship["by_worth"][: len(booked)] = booked[
            np.argsort(self._prices[booked], kind="stable")
        ]
        table.ship["booked_count"], table.boxes["worth"][booked] = len(booked), 1.0
        if rolled:
            self.tell_apart()

    def tell_apart(self) -> None:
        """The search must reckon its costs afresh after this."""
        self._table.boxes["worth"] = self._prices / self._table.ship["prices"]["ashore"]

    def set_aside(self) -> None:
        table = self._table
        units = table.boxes["unit"][self._rolled]
        if len(units):
            table.units["pile"][units[table.units["pile"][units] == WAITING]] = ROLLED
            table.run(steps.RECKON)

    def reopen(self) -> None:
        """Let all that is ashore wait for a place, at its own price."""
        piles = self._table.units["pile"]
        piles[piles == ROLLED] = WAITING
        self._table.piles["settled"] &= not (piles == WAITING).any()
        self.tell_apart()
        self._table.run(steps.RECKON)

    def trade(self) -> None:
        if self._table.ship["waiting_count"]:
            self._table.run(steps.TRADE)

    def cost(self) -> float:
        """Of all that is ashore, in shifts."""
        piles = self._table.units["pile"][self._table.boxes["unit"]]
        return float(self._prices[(piles == WAITING) | (piles == ROLLED)].sum())
