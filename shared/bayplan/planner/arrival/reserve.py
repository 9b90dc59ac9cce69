"""Room that the forecast cargo will need, and how a hatch's cargo takes it away.

Cargo loaded at later calls can only go in a hatch that holds nothing due in between. So a *claim*
(call, due) is the forecast cargo on board after `call` that stays until `due` or longer, and a
hatch serves it unless it is tied to a call between the two.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bayplan.model import Call
from bayplan.model.container import LENGTH_FT
from bayplan.planner.arrival.condition import Arrival, HatchPiles
from bayplan.planner.arrival.parameters import COMMON
from bayplan.planner.arrival.pile import Pile
from bayplan.planner.arrival.room import cells_of, high_cube_cells, room
from bayplan.rules.stability import Floats


class Reserve:
    def __init__(self, arrival: Arrival) -> None:
        self._arrival = arrival
        empty = {pile: room(pile, pile.top_at(0)) for pile in arrival.piles}
        self.cells = {h: sum(empty[p].cells for p in h.piles) for h in arrival.hatches}
        self.plugs = {
            h: sum(empty[p].plug_cells + empty[p].twin_plug_cells for p in h.piles)
            for h in arrival.hatches
        }
        self.high_cube = high_cube_cells(empty.values())
        self.flows = _flows(arrival.call, self.high_cube)
        calls = sorted({loaded for loaded, _ in self.flows})[: COMMON.calls_ahead]
        dues = sorted({due for _, due in self.flows})
        claims = [(call, due) for call in calls for due in dues if call < due]
        need = [
            sum((f for (k, m), f in self.flows.items() if k <= call and m >= due), np.zeros(4))
            for call, due in claims
        ]
        kept = [at for at, each in enumerate(need) if each[0] > 0]
        self.call = np.array([claims[at][0] for at in kept], dtype=int)
        self.due = np.array([claims[at][1] for at in kept], dtype=int)
        self.cells_needed, self.plugs_needed, *_ = np.array(need).reshape(-1, 4)[kept].T
        self.weight = min(1.0, COMMON.full_claims / max(len(kept), 1)) * COMMON.discount ** (
            self.call - 1
        )
        self._served: dict[frozenset[int], NDArray[np.bool_]] = {}

    def __bool__(self) -> bool:
        return bool(len(self.call))

    def served(self, ties: frozenset[int]) -> NDArray[np.bool_]:
        """The claims that a hatch with cargo for these calls still serves."""
        if ties not in self._served:
            served = np.ones(len(self.call), dtype=bool)
            for tie in ties:
                served &= (tie <= self.call) | (tie >= self.due)
            self._served[ties] = served
        return self._served[ties]

    def left(self, room: float, ties: frozenset[int], used: Mapping[int, float]) -> Floats:
        """For each claim, what is left of a hatch's `room`, with `used` by due call."""
        left = np.full(len(self.call), float(room))
        for due, amount in used.items():
            left -= amount * (self.call < due)
        left *= self.served(ties)
        return left

    @cached_property
    def committed(self) -> Floats:
        """For each claim, the cells that today's cargo still takes at its call."""
        cargo, taken = self._arrival.cargo, np.zeros(len(self.call))
        by_due: dict[int, float] = {}
        for box in cargo.boxes.values():
            due = cargo.due[box.pod]
            by_due[due] = by_due.get(due, 0) + cells_of(box.size_type, self.high_cube)
        for due, cells in by_due.items():
            taken += cells * (self.call < due)
        return taken

    def tonnes_after(self, call: int) -> float:
        """The forecast cargo on board when the ship leaves that call."""
        return float(sum(f[2] for (loaded, due), f in self.flows.items() if loaded <= call < due))

    @cached_property
    def twenties(self) -> float:
        """The share of the forecast's cells that is for 20 ft containers."""
        cells, _, _, twenties = sum(self.flows.values(), np.zeros(4))
        return float(twenties / cells) if cells else 0.0

    def share_that_fits(self) -> Floats:
        """For each claim, how many times over its call's forecast would fit in the ship."""
        whole = np.array([self.cells_needed[self.call == call].max() for call in self.call])
        fits: Floats = np.maximum(sum(self.cells.values()) - self.committed, 0) / whole
        return fits

    @cached_property
    def pressure(self) -> float:
        """From 0, for a forecast that the ship can easily take, to 1. What today's stow gives up
        for the forecast is in proportion."""
        if not self:
            return 0.0
        return min(COMMON.tight / max(float(self.share_that_fits().min()), 1), 1.0) ** 2

    def overflow(self, cells: int) -> list[tuple[int, int, int]]:
        """The forecast (call, due, cells) that must come to a block of this size, since the rest
        of the ship cannot take it."""
        elsewhere = sum(self.cells.values()) - cells
        flows = []
        for call in sorted({loaded for loaded, _ in self.flows}):
            new = {due: f[0] for (loaded, due), f in self.flows.items() if loaded == call}
            share = 1 - elsewhere / sum(new.values())
            flows += [(call, due, round(count * share)) for due, count in sorted(new.items())]
        return [flow for flow in flows if flow[2] > 0]


def _flows(call: Call, high_cube: float) -> dict[tuple[int, int], Floats]:
    """Cells, plugs, tonnes and 20 ft cells by load and due call, counted from this one."""
    flows: dict[tuple[int, int], Floats] = {}
    for loaded, due, entry in call.expected():
        cells = cells_of(entry.size_type, high_cube)
        twenty = LENGTH_FT[entry.size_type[0]] == 20
        each = (cells, entry.reefer, entry.weight_kg / 1000, cells * twenty)
        flow = flows.setdefault((loaded - call.index, due - call.index), np.zeros(4))
        flow += entry.count * np.array(each)
    return flows


def plugs_used(hatch: HatchPiles, keep: Mapping[Pile, int]) -> dict[int, float]:
    """The plugs under cargo that stays, by due call."""
    used: dict[int, float] = {}
    for pile in hatch.piles:
        for unit, plugs in zip(pile.arrived[: keep[pile]], pile.plugs, strict=False):
            if plugs:
                used[unit.due] = used.get(unit.due, 0) + min(plugs, 2)
    return used
