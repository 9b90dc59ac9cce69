"""Keeping room on later legs for forecast cargo that is worth more than some of today's.

One linear program fills every leg's cells, plugs and tonnes with the most value. Its dual prices
are what a container must be worth to take that room.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from bayplan.model import Call, Container, Forecast, LeftAshore
from bayplan.planner.afloat.draught import most_cargo_t
from bayplan.planner.arrival.pile import Pile
from bayplan.planner.arrival.room import cells_of, high_cube_cells, room
from bayplan.planner.linear import Program
from bayplan.rules.stability import Floats

_ROOMS, _KINDS = ("slot", "plug", "weight"), ("slots", "plugs", "weight")
# Today's leg is a little tighter, so that later legs are priced only for the forecast's sake.
_TIGHTER = 1e-4
_NOTHING = 1e-6


class KeptRoom:
    """`tolls` are what the forecast loses by each of `load`. Those that are not worth theirs
    are `held_back`."""

    def __init__(
        self,
        call: Call,
        piles: Sequence[Pile],
        load: Sequence[Container],
        costs: Mapping[str, float],
    ) -> None:
        self._call, self._program = call, Program()
        self.held_back: dict[str, LeftAshore] = {}
        self.tolls: dict[str, float] = {}
        empty = [room(pile, pile.top_at(0)) for pile in piles]
        self._high_cube = high_cube_cells(empty)
        cells = sum(each.cells for each in empty)
        plugs = sum(each.plug_cells + each.twin_plug_cells for each in empty)
        by_stacks = sum(each.weight for each in empty)
        legs = range(call.index, max(due for _, due, _ in call.expected()))
        rooms = [(cells, plugs, min(by_stacks, most_cargo_t(call, at))) for at in legs]
        free = np.array(rooms, dtype=float)
        certain = [box for box in load if box.must_go or box.id in call.pins.slots]
        optional = [box for box in load if not (box.must_go or box.id in call.pins.slots)]
        for box in (*call.through.containers.values(), *certain):
            free[: call.due[box.pod] - call.index] -= self._use(box)
        free[0] -= _TIGHTER
        self._flows: list[tuple[int, slice, Floats]] = []
        sailing = [
            self._flow(box, call.index, call.due[box.pod], costs[box.id]) for box in optional
        ]
        expected = [
            (self._flow(entry, loaded, due, entry.value * chance, entry.count * share), entry)
            for loaded, due, entry in call.expected()
            if entry.value
            for share, chance in _chances(call.costs.forecast_error)
        ]
        self._add_rows(np.maximum(free, 0.0))
        prices = self._prices(free.shape)
        left = {at for at in sailing if prices.any() and self._program.values[at] < 0.5}
        prices[0] = 0.0  # stage 1 shares out today's leg, and knows it better
        for box, variable in zip(optional, sailing, strict=True):
            _, span, use = self._flows[variable]
            tolls = prices[span] * use
            self.tolls[box.id] = toll = float(tolls.sum())
            if toll > max(costs[box.id] - _NOTHING, 0) and variable in left:
                leg, kind = np.unravel_index(tolls.argmax(), tolls.shape)
                self.held_back[box.id] = self._giving_way(box, int(leg), int(kind), expected)
        # The forecast is not to be blamed for what she could not take without it either.
        for variable, _ in expected:
            self._program.bound(variable, 0.0, 0.0)
        today = self._prices(free.shape)[0]
        for box, variable in zip(optional, sailing, strict=True):
            tolls = today * self._flows[variable][2]
            if box.id in self.held_back and tolls.any() and self._program.values[variable] < 0.5:
                reason = (
                    f"she is overbooked in {_KINDS[tolls.argmax()]}, with or without the forecast"
                )
                self.held_back[box.id] = LeftAshore(box.id, reason, "listed cargo of more value")

    def _use(self, cargo: Container | Forecast) -> Floats:
        cells = cells_of(cargo.size_type, self._high_cube)
        return np.array([cells, cargo.reefer, cargo.weight_kg / 1000])

    def _flow(
        self, cargo: Container | Forecast, loaded: int, due: int, value: float, count: float = 1
    ) -> int:
        variable, now = self._program.variable(-value, count), self._call.index
        self._flows.append((variable, slice(loaded - now, due - now), self._use(cargo)))
        return variable

    def _add_rows(self, free: Floats) -> None:
        for leg, kind in np.ndindex(*free.shape):
            terms = ((at, use.item(kind)) for at, s, use in self._flows if s.start <= leg < s.stop)
            self._program.terms(terms, most=free.item(leg, kind))

    def _prices(self, shape: tuple[int, ...]) -> Floats:
        """Of a cell, a plug and a tonne on each leg."""
        return -self._program.duals.reshape(shape) if self._program.solve() else np.zeros(shape)

    def _giving_way(
        self, box: Container, leg: int, kind: int, expected: Iterable[tuple[int, Forecast]]
    ) -> LeftAshore:
        port = self._call.route.horizon[self._call.index + leg]
        taking = [
            (entry.value / use[kind], entry.pol, entry.pod)
            for at, entry in expected
            for _, span, use in (self._flows[at],)
            if entry.value and use[kind] and span.start <= leg < span.stop
            if self._program.values[at] > _NOTHING
        ]
        rival = "cargo of more value"
        if taking:
            rival = "forecast {} from {} to {}".format(rival, *min(taking)[1:])
        return LeftAshore(box.id, f"its {_ROOMS[kind]} is needed when she leaves {port}", rival)


def _chances(error: float) -> list[tuple[float, float]]:
    """Shares of a forecast entry, each with its chance of coming, if it is off by up to `error`
    either way. Even the surest part is not as sure as cargo on the quay."""
    sure = 1 - error / 3
    return [(1 - error, sure), (error, sure * 3 / 4), (error, sure / 4)]
