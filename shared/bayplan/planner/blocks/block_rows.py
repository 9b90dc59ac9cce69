"""One block in stage 1's program: a variable for each class, and the limits of its stacks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bayplan.model.container import STANDARD_HEIGHT_M
from bayplan.planner.afloat.seaworthiness import ARM_M, UP, Seaworthiness
from bayplan.planner.arrival.pile import Pile
from bayplan.planner.arrival.room import Room, room
from bayplan.planner.arrival.units import FORTY
from bayplan.planner.blocks.cell_limits import Flags, cell_limits
from bayplan.planner.blocks.classes import Classes
from bayplan.planner.blocks.parameters import BLOCKS
from bayplan.planner.blocks.templates import Template
from bayplan.planner.linear import Program
from bayplan.rules.stability import Floats

WEIGHT_UNIT_T = 20  # keeps the rows of weight on the scale of those of cells
_TAKES = slice(Room._fields.index("takes_pair"), Room._fields.index("takes_forty") + 1)


@dataclass
class Choice:
    """A hatch's templates. `chosen` has a variable for each but the first, which is the rest."""

    templates: list[Template]
    chosen: list[int]

    def terms(self, by_template: Sequence[float], sign: float = 1.0) -> list[tuple[int, float]]:
        """What the choice adds to a figure's value under the first template."""
        first = by_template[0]
        return [(z, sign * (v - first)) for z, v in zip(self.chosen, by_template[1:], strict=True)]


class BlockRows:
    """`cells[i]` is the variable for class `classes[i]`."""

    def __init__(self, piles: list[Pile], choice: Choice, classes: Classes, offered: Flags) -> None:
        self.piles, self.choice, self._all = piles, choice, classes
        self.on_deck = piles[0].on_deck
        rooms = {Room(): 0}
        table = []
        for template in choice.templates:
            shut = template.idle or not (self.on_deck or template.port)
            for pile in piles:
                free = None if shut or pile.pins else room(pile, pile.top_at(template.keep[pile]))
                table.append(rooms.setdefault(free, len(rooms)) if free else 0)
        # Each field is an array by template and stack.
        figures = np.array(list(rooms), dtype=float)[table].reshape(
            -1, len(piles), len(Room._fields)
        )
        self.room = dict(zip(Room._fields, figures.transpose(2, 0, 1), strict=True))
        self.total = dict(zip(Room._fields, figures.sum(axis=1).T, strict=True))  # by template
        self._per_tonne: Floats | None = None
        fits = self._fits(figures[:, :, _TAKES], offered)
        self.classes = np.flatnonzero(fits.any(axis=(0, 1)))
        self._fit = fits[:, :, self.classes]
        self.due = classes.due[self.classes]
        self.cells: list[int] = []
        self.weight = -1
        self.plugs_a_cell = 1.0
        # By due call, a variable for the plug cells under cargo that is due then or later.
        self.plugs_used: dict[int, int] = {}

    def _fits(self, takes: Floats, offered: Flags) -> Flags:
        """By template, stack and class: whether the class can stand there."""
        room, classes = self.room, self._all
        fits: Flags = (takes[:, :, classes.shape] > 0) & offered
        fits &= classes.weight <= np.minimum(room["below"], room["weight"])[:, :, None] + 1e-6
        for needed, field in (
            (classes.plugs > 0, "plug_cells"),
            (classes.plugs > 1, "twin_plug_cells"),
            (classes.high > 0.999, "high_cells"),
            (classes.long, "cells_45"),
        ):
            if needed.any():
                fits &= ~needed | (room[field][:, :, None] > 0)
        if not self.on_deck:
            ports = np.array([template.port or 0 for template in self.choice.templates])
            fits &= classes.due >= ports[:, None, None]
        return fits

    def per_tonne(self, stability: Seaworthiness) -> Floats:
        """The loading that a tonne makes, spread over the free cells."""
        if self._per_tonne is None:
            best = self.total["cells"].argmax()
            cells, floor = self.room["cells"][best], self.room["floor"][best]
            loading = cells @ stability.per_tonne[[pile.site for pile in self.piles]]
            loading[UP] += cells @ (floor + 0.45 * cells * STANDARD_HEIGHT_M) / ARM_M
            self._per_tonne = loading / self.total["cells"][best]
        assert self._per_tonne is not None
        return self._per_tonne

    def share_for_twenties(self) -> float:
        return float(
            (self.room["cells"] * self.room["takes_pair"]).sum() / self.room["cells"].sum()
        )

    def add(
        self,
        program: Program,
        shift_cost: float,
        preferences: Floats,
        plugs_ahead: bool,
    ) -> None:
        self._program = program
        until = np.array([template.deck_until for template in self.choice.templates])
        over_hatch = self.on_deck & (self.due > until[:, None])
        settled = len(until) == 1
        costs = shift_cost * self._all.boxes[self.classes] * over_hatch[0] * settled
        self.cells = [
            program.certain(cost, preference=preference)
            for cost, preference in zip(
                costs.tolist(), preferences[self.classes].tolist(), strict=True
            )
        ]
        self._variables = np.array(self.cells)
        clean = [self._fit & (self.due <= self.room["earliest"][:, :, None])]
        if over_hatch.any() and not settled:
            clean.append(self._fit & ~over_hatch[:, None, :])
        self._cell_rows(clean, shift_cost * float(self._all.boxes[self.classes].mean()))
        self._height_row()
        self._weight_rows()
        self._plug_rows(settled or plugs_ahead)
        if (long := self._all.long[self.classes]).any():
            self._limit(long, self.total["cells_45"])

    def _limit(self, factors: Floats | Flags, room: Floats, *more: tuple[int, float]) -> None:
        """`factors @ cells`, plus `more`, is at most the chosen template's `room`."""
        used = np.flatnonzero(factors)
        variables, values = self._variables[used].tolist(), factors[used].astype(float).tolist()
        rooms = room.tolist()
        for variable, factor in (*self.choice.terms(rooms, -1.0), *more):
            if abs(factor) > 1e-9:
                variables.append(variable)
                values.append(factor)
        self._program.row(variables, values, most=rooms[0])

    def _cell_rows(self, clean: list[Flags], overstow_cost: float) -> None:
        usual = np.zeros((0, len(self.due)), dtype=bool)
        if self.choice.chosen:
            dues = np.array(sorted(set(self.due.tolist())))[:, None]
            twenty = self._all.shape[self.classes] != FORTY
            heavy = (self._all.weight[self.classes] > BLOCKS.heavy_t[0]) & self.piles[0].heavy_below
            usual = np.vstack([self.due >= dues, self.due <= dues, twenty, heavy])
        hard, *soft = cell_limits([self._fit, *clean], self.room["cells"], usual)
        for classes, cells in hard:
            self._limit(classes, cells)
        for limits in filter(None, soft):
            overstows = self._program.certain(overstow_cost)
            for classes, cells in limits:
                self._limit(classes, cells, (overstows, -1.0))

    def _height_row(self) -> None:
        """The line from a full block with its free high cubes to one of high cubes alone."""
        high = self._all.high[self.classes]
        cells, free, full = (self.total[f] for f in ("cells", "high_free", "high_cells"))
        best = int(cells.argmax())
        if high.any() and cells[best] > full[best]:
            extra = (cells[best] - full[best]) / max(full[best] - free[best], 1)
            self._limit(1 + extra * high, np.maximum(cells + extra * free, full * (1 + extra)))

    def _weight_rows(self) -> None:
        weight = self._all.weight[self.classes]
        self.weight = self._program.total(
            zip(self.cells, (weight / WEIGHT_UNIT_T).tolist(), strict=True)
        )
        cells = self.total["cells"]
        halved = np.where(self._all.shape[self.classes] == FORTY, weight, weight / 2)
        for load, field in ((weight, "weight"), (halved, "load_40")):
            allowed = self.total[field] * BLOCKS.weight_share
            if (allowed < cells * load.max()).any():
                self._limit(load / WEIGHT_UNIT_T, allowed / WEIGHT_UNIT_T)

    def _plug_rows(self, by_port: bool) -> None:
        """Plugs are in the low tiers, so any cargo covers its share of them, and dry 20 ft,
        which must stand low, cover plugs that the block's reefers cannot use."""
        plug_cells, cells = (self.total[field] for field in ("plug_cells", "cells"))
        if not plug_cells.any():
            return
        plugs = self._all.plugs[self.classes]
        self.plugs_a_cell += self.room["twin_plug_cells"].sum() / plug_cells.sum()
        if (plugs > 1).any():
            self._limit(plugs > 1, self.total["twin_plug_cells"])
        if not by_port:
            self._limit(plugs > 0, plug_cells)
            return
        share = float((plug_cells / np.maximum(cells, 1))[cells > 0].min())
        twenty = self._all.shape[self.classes] != FORTY
        covers = np.where(plugs > 0, 1.0, share * twenty)
        program = self._program
        later: list[tuple[int, float]] = []
        for due in sorted(set(self.due.tolist()), reverse=True):
            used = self.plugs_used[due] = program.variable()
            own = (self.due == due) * covers
            program.terms(
                [*zip(self.cells, own.tolist(), strict=True), *later, (used, -1.0)], most=0
            )
            if share:
                staying = self._variables[self.due >= due].tolist()
                program.row([*staying, used], [share] * len(staying) + [-1.0], most=0)
            later = [(used, 1.0)]
        self._limit(np.zeros(len(self.cells)), plug_cells, *later)
