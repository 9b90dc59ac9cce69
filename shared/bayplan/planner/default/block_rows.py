"""One block in stage 1's program: a variable for each class, and the limits of its stacks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from bayplan.planner.default.classes import Classes
from bayplan.planner.default.linear import Program
from bayplan.planner.default.pile import Pile
from bayplan.planner.default.room import Room, room
from bayplan.planner.default.templates import Template
from bayplan.planner.default.units import FORTY
from bayplan.rules.stability import Floats

Flags = NDArray[np.bool_]
_WEIGHT_SHARE = 0.97  # whole containers seldom add up to just a stack's limit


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
        rooms: dict[tuple[Pile, int], Room] = {}
        table = []
        for template in choice.templates:
            shut = template.idle or not (self.on_deck or template.port)
            for pile in piles:
                key = pile, template.keep[pile]
                if key not in rooms:
                    rooms[key] = Room() if pile.pins else room(pile, pile.top_at(key[1]))
                table.append(Room() if shut else rooms[key])
        # Each field is an array by template and stack.
        figures = np.array(table, dtype=float).reshape(len(choice.templates), len(piles), -1)
        self.room = dict(zip(Room._fields, np.moveaxis(figures, 2, 0), strict=True))
        fits = self._fits(offered)
        self.classes = np.flatnonzero(fits.any(axis=(0, 1)))
        self._fit = fits[:, :, self.classes]
        self.due = classes.due[self.classes]
        self.cells: list[int] = []
        self.weight = -1
        self.plugs_a_cell = 1.0
        self.plugs_used: dict[
            int, int
        ] = {}  # by due call: plug cells under cargo due then or later

    def _fits(self, offered: Flags) -> Flags:
        """By template, stack and class: whether the class can stand there."""
        room, classes = self.room, self._all
        takes = np.stack([room["takes_pair"], room["takes_half"], room["takes_forty"]], axis=2)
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

    def add(
        self, program: Program, shift_cost: float, preferences: Floats, plugs_ahead: bool
    ) -> None:
        self._program = program
        until = np.array([template.deck_until for template in self.choice.templates])
        over_hatch = self.on_deck & (self.due > until[:, None])
        settled = len(until) == 1
        costs = shift_cost * self._all.boxes[self.classes] * over_hatch[0] * settled
        self.cells = [
            program.variable(cost, preference=preference)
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
            self._limit(long, self.room["cells_45"].sum(axis=1))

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
        """Any set of classes needs that many cells in the stacks that take one of them.

        So it does in the stacks that take one without an overstow, less the overstows paid for.
        """
        hard_sets, hard_room = self._hall(self._fit)
        for at in _needed(hard_sets, hard_room, hard_sets[:0], hard_room[:0]):
            self._limit(hard_sets[at], hard_room[at])
        for fit in clean:
            if (fit == self._fit).all():
                continue
            sets, rooms = self._hall(fit)
            overstows = self._program.variable(overstow_cost)
            for at in _needed(sets, rooms, hard_sets, hard_room):
                self._limit(sets[at], rooms[at], (overstows, -1.0))

    def _hall(self, fit: Flags) -> tuple[Flags, Floats]:
        """Sets of classes worth a row, and each one's cells by template."""
        if len(fit) == 1:
            refused = list({row.tobytes(): row for row in ~fit[0]}.values())[:12]
            found = [*refused, *(a & b for a, b in combinations(refused, 2))]
            found += [a & b & c for a, b, c in combinations(refused[:6], 3)]
        else:
            dues, weight = np.unique(self.due)[:, None], self._all.weight[self.classes]
            found = [*(self.due >= dues), *(self.due <= dues)]
            found.append(self._all.shape[self.classes] != FORTY)
            if self.piles[0].heavy_below:
                found.append(weight > 15)
        found.append(np.ones(len(self.classes), dtype=bool))
        sets = np.array(list({row.tobytes(): row for row in found if row.any()}.values()))
        usable = (fit.astype(np.float32) @ sets.T.astype(np.float32)) > 0
        return sets, (usable * self.room["cells"][:, :, None]).sum(axis=1).T

    def _height_row(self) -> None:
        """The line from a full block with its free high cubes to one of high cubes alone."""
        high = self._all.high[self.classes]
        cells, free, full = (self.room[f].sum(axis=1) for f in ("cells", "high_free", "high_cells"))
        best = int(cells.argmax())
        if high.any() and cells[best] > full[best]:
            extra = (cells[best] - full[best]) / max(full[best] - free[best], 1)
            self._limit(1 + extra * high, np.maximum(cells + extra * free, full * (1 + extra)))

    def _weight_rows(self) -> None:
        weight = self._all.weight[self.classes]
        self.weight = self._program.total(zip(self.cells, (weight / 20).tolist(), strict=True))
        cells = self.room["cells"].sum(axis=1)
        halved = np.where(self._all.shape[self.classes] == FORTY, weight, weight / 2)
        for load, field in ((weight, "weight"), (halved, "load_40")):
            allowed = self.room[field].sum(axis=1) * _WEIGHT_SHARE
            if (allowed < cells * load.max()).any():
                self._limit(load / 20, allowed / 20)

    def _plug_rows(self, by_port: bool) -> None:
        """Plugs are in the low tiers, so any cargo covers its share of them, and dry 20 ft,
        which must stand low, cover plugs that the block's reefers cannot use."""
        plug_cells, cells = (self.room[field].sum(axis=1) for field in ("plug_cells", "cells"))
        if not plug_cells.any():
            return
        plugs = self._all.plugs[self.classes]
        self.plugs_a_cell += self.room["twin_plug_cells"].sum() / plug_cells.sum()
        if (plugs > 1).any():
            self._limit(plugs > 1, self.room["twin_plug_cells"].sum(axis=1))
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


def _needed(sets: Flags, rooms: Floats, other_sets: Flags, other_rooms: Floats) -> list[int]:
    """The sets whose row does not follow from that of a larger set with no more room."""
    all_sets, all_rooms = np.vstack([sets, other_sets]), np.vstack([rooms, other_rooms])
    within = ~(sets[:, None, :] & ~all_sets[None, :, :]).any(axis=2)
    implied = np.asarray(within & (all_rooms[None, :, :] <= rooms[:, None, :]).all(axis=2))
    np.fill_diagonal(implied, False)
    needed: list[int] = np.flatnonzero(~implied.any(axis=1)).tolist()
    return needed
