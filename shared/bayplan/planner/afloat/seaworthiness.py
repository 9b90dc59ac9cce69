"""The stability rules as linear rows, exact at one displacement and close near it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import inf
from typing import Protocol

import numpy as np

from bayplan.model import Call
from bayplan.planner.afloat.hull_rows import HullRows
from bayplan.planner.afloat.limits import Limits, Row, scaled
from bayplan.planner.afloat.loading import ACROSS, ARM_M, UP, per_tonne
from bayplan.planner.afloat.parameters import AFLOAT
from bayplan.planner.afloat.pumps import Contents, Pumps
from bayplan.planner.afloat.table_rows import WHOLE_SHIP_ROWS, TableRows
from bayplan.planner.afloat.view import easy_trim_m, is_crowded
from bayplan.planner.linear import Program
from bayplan.rules import weights
from bayplan.rules.afloat import Afloat
from bayplan.rules.checks import hull_checks
from bayplan.rules.layout import Layout
from bayplan.rules.stability import Floats

__all__ = ["ACROSS", "ARM_M", "UP", "Limits", "Seaworthiness"]


class Tier(Protocol):
    @property
    def weight(self) -> float: ...

    @property
    def height(self) -> float: ...


class Seaworthiness:
    """`limits` rest on the ship's own data, and bind cargo. `aims` are for ballast alone.

    Where the leg's burn is known, both have rows for the arrival too, and a ballast has that end's
    levels after those of the departure. `contents` reads it. `stow` is all the cargo, if it is
    fixed: ballast then keeps the view over that, and not only over the through cargo.
    """

    def __init__(self, call: Call, stow: Layout | None = None) -> None:
        vessel = self.vessel = call.vessel
        self.costs, self.bays = call.costs, len(vessel.bays)
        pumps = self.pumps = Pumps(call)
        self.tanks, self.capacity = pumps.tanks, pumps.capacity
        self.arrival_ballast: Floats = np.clip(pumps.came_with, pumps.least, pumps.most)
        ends = range(pumps.ends if vessel.hull else 0)
        self._hulls = [HullRows(call, bool(on_arrival), stow) for on_arrival in ends]
        hull = self._hulls[0] if self._hulls else None
        self.per_tonne = per_tonne(vessel, twists=bool(hull and hull.twists))
        self._tables = TableRows(call, self.per_tonne.shape[1])
        # With a hull, this has the fuel, water and stores too.
        self.lightship = float(hull.fixed[weights.MASS]) if hull else self._tables.lightship
        self._sums = self._sums_of_loading(hull) if hull else np.zeros(0)
        self._taken_t = [0.0] * pumps.ends  # the ballast at each end, less that as she sails
        self._call = call
        self._is_clearing: bool | None = None  # not known until the rows are needed
        # The same ballasts are tried again and again for one loading, so their rows are kept.
        self._referred = b"", b""
        self._known: dict[tuple[bytes, float], tuple[Limits, Limits]] = {}

    def contents(self, ballast: Floats) -> tuple[Contents, Contents | None]:
        """The tanks as she sails and as she arrives, as the judge takes them."""
        sailing, *arriving = self.pumps.contents(ballast)
        return sailing, arriving[0] if arriving else None

    def loading(self, site: int, units: Sequence[Tier]) -> Floats:
        weight = moment = floor = 0.0
        for unit in units:
            weight += unit.weight
            moment += unit.weight * (floor + unit.height / 2)
            floor += unit.height
        loading: Floats = weight * self.per_tonne[site]
        loading[UP] += moment / ARM_M
        return loading

    def displacement(self, loading: Floats, ballast: Floats) -> float:
        """As she sails."""
        return self.lightship + float(loading[: self.bays].sum() + ballast[: len(self.tanks)].sum())

    def refer_to(self, loading: Floats, ballast: Floats) -> list[Afloat]:
        """Make a hull's rows exact at this trim and these levels, and float her at each end."""
        if loading.tobytes() != self._referred[0]:
            self._known.clear()
        self._referred = loading.tobytes(), ballast.tobytes()
        ends = self.pumps.contents(ballast)
        self._taken_t = [sum(end.values()) - sum(ends[0].values()) for end in ends]
        return [
            hull.refer_to(loading @ self._sums, here, there)
            for hull, here, there in zip(self._hulls, ends, reversed(ends), strict=False)
        ]

    def clear_the_view(self) -> bool:
        """Aim at the trim that lets most cargo stand under a firm line of sight, for cargo that
        finds no slot. Says whether that changes anything."""
        if self._is_clearing or not hull_checks(self.vessel).get("visibility"):
            return False
        self._is_clearing = True
        self._known.clear()
        for hull in self._hulls:
            hull.aim_at(easy_trim_m(self._call, for_the_view=True))
        return True

    def table_gm_m(self, loading: Floats, ballast: Floats) -> float | None:
        """By the vessel's `hydrostatics`, if it has them."""
        if not self.vessel.hydrostatics:
            return None
        water = self.pumps.by_end(ballast)[0] @ self._tables.per_tonne_of_water
        return self._tables.gm_m(loading + water)

    def limits(self, displacement: float) -> Limits:
        return self._rows(displacement)[0]

    def aims(self, displacement: float) -> Limits:
        """Sailing upright, and the limits that rest on estimates."""
        return self._rows(displacement)[1]

    def _rows(self, displacement: float) -> tuple[Limits, Limits]:
        if self._is_clearing is None:
            self._is_clearing = is_crowded(self._call) and self.clear_the_view()
        if (key := (self._referred[1], displacement)) not in self._known:
            self._known[key] = self._limits(displacement), self._aims(displacement)
        return self._known[key]

    def _limits(self, displacement: float) -> Limits:
        tables, rows = self._tables, []
        for end, taken_t in enumerate(self._taken_t):
            found = tables.hydrostatic(displacement + taken_t - self.lightship)
            for at, (row, low, high) in enumerate(found):
                water = self._at_end(end, tables.per_tonne_of_water @ row)
                rows.append(Row(row, water, low, high, not end and at in WHOLE_SHIP_ROWS))
        rows += self._hull_rows(displacement, firm=True)
        # The balance ratios count cargo alone.
        rows += [
            Row(row, 0 * self.capacity, low, high, True) for row, low, high in tables.balance()
        ]
        return scaled(rows, self.per_tonne, len(self.capacity), displacement)

    def _aims(self, displacement: float) -> Limits:
        if self._hulls:
            rows = list(self._hull_rows(displacement, firm=False))
        else:
            water = self._tables.per_tonne_of_water
            aims = self._tables.aims(displacement - self.lightship, AFLOAT.upright_deg)
            rows = [Row(row, water @ row, low, high) for row, low, high in aims]
        return scaled(rows, self.per_tonne, len(self.capacity), displacement)

    def add_rows(
        self,
        program: Program,
        limits: Limits,
        loading: Sequence[int],
        margin: float,
        dearest: float,
    ) -> list[int]:
        """Hold the loading variables within limits, and `margin` tonnes inside if that is cheap.

        `dearest` is the most shifts that a container is worth. Returns the ballast variables.
        """
        costs, pumps = self.costs, self.pumps
        dear = AFLOAT.against_ballast * costs.ballast_per_t
        spans = list(zip(pumps.most.tolist(), pumps.least.tolist(), strict=True))
        price, count = costs.ballast_per_t, len(self.tanks)
        ballast = [
            program.variable(price, *span, preference=dear - price) for span in spans[:count]
        ]
        ballast += [program.variable(0.0, *span) for span in spans[count:]]
        pumps.add_limits(program, ballast, 0.0, AFLOAT.effort * dear, AFLOAT.effort * dear)
        variables = [*loading, *ballast]
        factors = np.hstack([limits.cargo, limits.water])
        breach_cost = AFLOAT.blocks_breach * max(dearest, 1.0) * costs.shift
        for row, low, high in zip(factors.tolist(), limits.low, limits.high, strict=True):
            inside = min(margin, (high - low) / 3)
            terms = list(zip(variables, row, strict=True))
            for sign, limit in ((1.0, low), (-1.0, high)):
                if abs(limit) < inf:
                    near = program.variable(most=inside, preference=AFLOAT.near_limit * costs.shift)
                    terms += [(near, sign), (program.certain(breach_cost), sign)]
            program.terms(terms, low + inside, high - inside)
        if self._hulls:
            self._prefer_aims(program, self.aims(limits.displacement), variables)
        return ballast

    def _prefer_aims(self, program: Program, aims: Limits, variables: list[int]) -> None:
        """Only for the trim that a firm line of sight needs is ballast worth taking here."""
        for_sight = aims.whole_ship if hull_checks(self.vessel).get("visibility") else ()
        factors = np.hstack([aims.cargo, aims.water])
        for at in range(len(factors)):
            price = self.costs.shift * (AFLOAT.for_sight if at in for_sight else AFLOAT.off_aim)
            off = [(program.variable(preference=price), sign) for sign in (1.0, -1.0)]
            terms = [*zip(variables, factors[at].tolist(), strict=True), *off]
            program.terms(terms, aims.low[at], aims.high[at])

    def _hull_rows(self, displacement: float, firm: bool) -> Iterator[Row]:
        for end, hull in enumerate(self._hulls):
            burnt_t = self.lightship - float(hull.fixed[weights.MASS])
            for row in hull.rows(displacement - burnt_t + self._taken_t[end]):
                if row.firm == firm:
                    yield Row(
                        self._sums @ row.factors,
                        self._at_end(end, hull.per_tonne_of_water @ row.factors),
                        row.low + row.margin,
                        row.high - row.margin,
                        not end and row.rule in ("trim", "list"),
                        row.margin if firm else 0.0,
                        row.margin if row.is_limit else inf,
                        row.weight,
                        row.rule,
                    )

    def _at_end(self, end: int, by_tank: Floats) -> Floats:
        water = np.zeros(len(self.capacity))
        self.pumps.by_end(water)[end] = by_tank
        return water

    def _sums_of_loading(self, hull: HullRows) -> Floats:
        """What each part of a loading adds to the sums that a hull's rules read."""
        sums = np.zeros((self.per_tonne.shape[1], len(hull.fixed)))
        for at, bay in enumerate(self.vessel.bays):
            sums[at] = hull.weights.of(hull.weights.in_bay(bay.number, 1.0, 0.0, 0.0))
            if hull.twists:
                aside = hull.weights.of(hull.weights.in_bay(bay.number, 1.0, 0.0, ARM_M))
                sums[self.bays + at] = aside - sums[at]
        sums[:, weights.ACROSS] = 0
        sums[ACROSS, weights.ACROSS] = sums[UP, weights.UP] = ARM_M
        return sums
