"""Keeping the search's limits true to the ship as she is loaded, with her ballast."""

from __future__ import annotations

from math import inf

import numpy as np

from bayplan.model import InputError, Margins, Problem
from bayplan.planner.afloat.ballast import least_ballast
from bayplan.planner.afloat.deck_limits import deck_limits
from bayplan.planner.afloat.seaworthiness import ARM_M, UP, Limits, Seaworthiness
from bayplan.planner.arrival.condition import Arrival
from bayplan.planner.assembly.memory import Records, Table
from bayplan.planner.assembly.parameters import ASSEMBLY
from bayplan.planner.assembly.search import steps
from bayplan.planner.assembly.search.balance import WITHIN_T
from bayplan.planner.assembly.search.state import ROWS
from bayplan.planner.assembly.vessel import enter_deck_limits
from bayplan.rules.sailing import Sailing
from bayplan.rules.stability import Floats

STRICT = 1e9  # times a limit's first price: nothing pays for breaking it


class Trimmer:
    """The search moves cargo alone. Between its slices, this sets the ballast and the rows."""

    def __init__(self, table: Table, arrival: Arrival) -> None:
        self._table, self._call = table, arrival.call
        self.stability = stability = Seaworthiness(arrival.call)
        self.ballast = stability.arrival_ballast
        self._given = ASSEMBLY.margin_given if arrival.call.margins == Margins() else 0.0
        self.limits = stability.limits(stability.lightship)
        self._weights, self._deck_weight = np.ones(len(self.limits.low)), 1.0
        self._deck_limits = deck_limits(self._call, self._loading(), self.ballast, stability)
        enter_deck_limits(table, self._deck_limits)
        if self._deck_limits.firm_lashing or self._deck_limits.firm_sight:
            found = Sailing(self._call, arrival.layout, self._call.ballast_t).findings()
            table.piles["excused"][[each.site.index for each in found if each.site]] = True

    def refloat(self, ballast: Floats | None = None) -> None:
        """Take this ballast, or else the best for the stow as it is, and renew every limit."""
        stability, loading = self.stability, self._loading()
        if ballast is None:
            stability.refer_to(loading, self.ballast)
            self._renew_limits(loading)
            ballast = least_ballast(stability, loading, self.ballast, self._weights)
        self.ballast = ballast
        stability.refer_to(loading, ballast)
        self._renew_limits(loading)
        self._enter_rows(self.limits, stability.aims(self.limits.displacement))
        if (limits := deck_limits(self._call, loading, ballast, stability)) != self._deck_limits:
            self._deck_limits = limits
            enter_deck_limits(self._table, limits)
        self.price_breaches()

    def insist(self) -> None:
        """Weigh the limits that stay broken more. Ballast and moves then mend them at the expense
        of others, which further moves may be able to mend."""
        most, broken = STRICT / 1000, self._outside() > WITHIN_T
        self._weights[broken] = np.minimum(ASSEMBLY.breach_rise * self._weights[broken], most)
        if self._decks_broken():
            self._deck_weight = min(ASSEMBLY.breach_rise * self._deck_weight, most)

    def clear_the_view(self) -> None:
        """Trim her so that more cargo can stand under the line of sight."""
        if self.stability.clear_the_view():
            self.refloat()

    def keep_margins(self) -> bool:
        """Give none of them any more, since the judge has found the rows too kind; or say that
        none was given."""
        given, self._given = self._given, 0.0
        return given > 0

    def price_breaches(self, times: float = 1.0) -> None:
        ship, count = self._table.ship, len(self._weights)
        rows, price = ship["rows"], times * ASSEMBLY.breach_a_tonne * self._weights
        rows["price"][:count] = price
        rows["aim_price"][:count] = np.minimum(price, ASSEMBLY.margin_a_tonne)
        ship["prices"]["firm_deck"] = times * ASSEMBLY.breach_on_deck * self._deck_weight
        self._table.run(steps.RECKON)
        rows["broken"] = self._rows_broken()

    def holds(self) -> bool:
        return not (self._rows_broken() or self._decks_broken())

    def rules_against(self, pile: int, tonnes: float) -> list[str]:
        """The rules that so much more in this pile would break, if they have names."""
        more = tonnes * self._table.ship["rows"]["per_tonne"][pile, : len(self._weights)]
        broken = np.flatnonzero(self._outside(more) > WITHIN_T)
        return list(dict.fromkeys(filter(None, (self.limits.rules[at] for at in broken))))

    def _outside(self, more: Records = 0.0) -> Records:
        """By limit, the tonnes outside it or its margin."""
        rows, count = self._table.ship["rows"], len(self._weights)
        value = rows["value"][:count] + more
        return np.maximum(rows["low"][:count] - value, value - rows["high"][:count])

    def _rows_broken(self) -> bool:
        return bool((self._outside() > self._given * self.limits.margin + WITHIN_T).any())

    def _decks_broken(self) -> bool:
        return bool(self._table.ship["decks"]["breach"] > 0)

    def _loading(self) -> Floats:
        loading: Floats = self._table.of_stows("weight") @ self.stability.per_tonne
        loading[UP] += self._table.of_stows("moment").sum() / ARM_M
        return loading

    def _renew_limits(self, loading: Floats) -> None:
        self.limits = self.stability.limits(self.stability.displacement(loading, self.ballast))
        if len(self.limits.low) != len(self._weights):
            self._weights = np.ones(len(self.limits.low))

    def _enter_rows(self, limits: Limits, aims: Limits) -> None:
        """The aims follow the limits, as rows whose margin has no end."""
        rows, per_tonne = self._table.ship["rows"], self.stability.per_tonne
        firm = len(limits.low)
        if firm > ROWS:
            raise InputError(Problem("vessel", f"the planner takes at most {ROWS:,} limits"))
        rows["count"] = count = min(firm + len(aims.low), ROWS)
        cargo, water, low, high = (
            np.concatenate([getattr(limits, part), getattr(aims, part)])[:count]
            for part in ("cargo", "water", "low", "high")
        )
        rows["low"][:count] = low - water @ self.ballast
        rows["high"][:count] = high - water @ self.ballast
        rows["margin"][:firm], rows["margin"][firm:count] = self._given * limits.margin, inf
        rows["aim_price"][firm:count] = ASSEMBLY.aim_a_tonne
        rows["per_metre_up"][:count] = cargo[:, UP] / ARM_M
        rows["per_tonne"][: len(per_tonne), :count] = per_tonne @ cargo.T
