"""The cargo that stage 1's program leaves ashore, each container at its own price."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from bayplan.planner.arrival.condition import Arrival
from bayplan.planner.arrival.units import Unit
from bayplan.planner.blocks.classes import Classes
from bayplan.planner.linear import Program

Lot = tuple[str, ...]  # containers that sail or stay together


class Rolling:
    """By class, `cells` are the terms of what is left, in cells. Unless the ship is `overbooked`,
    a class has one price. With `singly` the two 20 ft of a cell are chosen each by itself."""

    def __init__(
        self,
        program: Program,
        arrival: Arrival,
        classes: Classes,
        waiting: Sequence[Unit],
        overbooked: bool,
        singly: bool,
    ) -> None:
        self._program, self._classes = program, classes
        selection, boxes = arrival.selection, arrival.cargo.boxes
        prices = selection.overbooked_prices if overbooked else selection.prices
        alike: dict[tuple[int, float, float, float], list[Lot]] = defaultdict(list)
        for unit in waiting:
            for lot in () if unit.through else _lots(unit, overbooked and singly):
                price = sum(prices[name] for name in lot) if overbooked else 0.0
                tonnes = round(sum(boxes[name].weight_t for name in lot)) if overbooked else 0.0
                alike[classes.of[unit], len(lot) / unit.count, price, tonnes].append(lot)
        self.cells: list[list[tuple[int, float]]] = [[] for _ in classes.kinds]
        # What is left may be heavier than its class, which the blocks' rows take at its mean.
        self.extra_tonnes: list[tuple[int, float]] = []
        self._lots: list[tuple[int, float, list[Lot]]] = []
        for (at, share, _, tonnes), lots in alike.items():
            cost = arrival.costs.shift * sum(prices[n] for lot in lots for n in lot) / len(lots)
            left = program.certain(cost, len(lots))
            self.cells[at].append((left, share))
            self._lots.append((left, cost, lots))
            if overbooked:
                self.extra_tonnes.append((left, tonnes - share * classes.weight[at]))

    def cost(self) -> float:
        return sum(cost * self._program.values.item(left) for left, cost, _ in self._lots)

    def dues(self) -> set[int]:
        """The due calls of the classes that find no room."""
        values = self._program.values
        left = (sum(values[at] * share for at, share in terms) for terms in self.cells)
        return {kind.due for kind, n in zip(self._classes.kinds, left, strict=True) if n > 0.5}

    def names(self) -> set[str]:
        values = self._program.values
        return {n for at, _, lots in self._lots for lot in lots[: round(values[at])] for n in lot}


def _lots(unit: Unit, singly: bool) -> Iterator[Lot]:
    """A reefer keeps its dry partner, or leaving that would seem to free half a plug."""
    if singly and unit.plugs in (0, unit.count):
        yield from ((name,) for name in unit.boxes)
    else:
        yield unit.boxes
