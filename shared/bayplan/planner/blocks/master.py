"""Stage 1's program: a template for each hatch, and the cells of each class in each block."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from bayplan.planner.afloat.seaworthiness import ARM_M, UP, Seaworthiness
from bayplan.planner.arrival.condition import Arrival, HatchPiles
from bayplan.planner.arrival.later_limits import later_limits
from bayplan.planner.arrival.low_places import LowPlaces
from bayplan.planner.arrival.parameters import COMMON
from bayplan.planner.arrival.pile import Pile
from bayplan.planner.arrival.reserve import Reserve
from bayplan.planner.arrival.room import room
from bayplan.planner.arrival.units import FORTY, PAIR, Unit
from bayplan.planner.blocks.block_rows import WEIGHT_UNIT_T, BlockRows, Choice
from bayplan.planner.blocks.cell_limits import Flags
from bayplan.planner.blocks.classes import Classes
from bayplan.planner.blocks.crane_rows import CraneRows
from bayplan.planner.blocks.forecast_rows import ForecastRows
from bayplan.planner.blocks.later_stability import add_later_rows
from bayplan.planner.blocks.parameters import BLOCKS
from bayplan.planner.blocks.rolling import Rolling
from bayplan.planner.blocks.templates import Template
from bayplan.planner.linear import Program
from bayplan.rules.spaces import space_of, space_takes
from bayplan.rules.stability import Floats

_NO_BREACH_T = 0.01

Offer = Callable[[HatchPiles, Pile], Mapping[int, float] | None]


@dataclass(frozen=True)
class Setting:
    """What both of stage 1's programs are built from."""

    arrival: Arrival
    reserve: Reserve
    stability: Seaworthiness
    low_places: LowPlaces | None
    deadline: float | None
    overbooked: bool = False


class Master:
    """`waiting` is placed in any case; a template other than the first adds what it lifts."""

    def __init__(
        self,
        setting: Setting,
        templates: Mapping[HatchPiles, list[Template]],
        classes: Classes,
        waiting: Sequence[Unit],
        displacement: float,
        offer: Offer,
        coarse: bool = False,
    ) -> None:
        """`offer` gives the due calls that a block is offered, with a preference against each."""
        self.arrival, self.classes, self._setting = setting.arrival, classes, setting
        self.program = Program(setting.deadline, BLOCKS.certainty if setting.reserve else 1.0)
        self._call, self._costs = setting.arrival.call, setting.arrival.costs
        self.choices = {hatch: self._choose(hatch, options) for hatch, options in templates.items()}
        low = setting.low_places
        self._in_way = np.array([low.in_way(kind.due) if low else 0.0 for kind in classes.kinds])
        self.blocks = {hatch: self._blocks(hatch, offer) for hatch in templates}
        self.all_blocks = [block for blocks in self.blocks.values() for block in blocks]
        self._place_every_unit(waiting, coarse)
        CraneRows(self.program, self.arrival, self.choices, self.blocks, classes).add_rows()
        self._stay_seaworthy(displacement)
        if setting.reserve:
            shift = self._costs.shift
            ForecastRows(self.program, setting.reserve, self.choices, self.blocks, classes, shift)

    def displacement(self) -> float:
        values = self.program.values
        return self._setting.stability.displacement(values[self._loading], values[self._ballast])

    def breaks_a_limit(self) -> bool:
        values, limits = self.program.values, self._limits
        rows = limits.cargo @ values[self._loading] + limits.water @ values[self._ballast]
        return bool(limits.breach(rows) > _NO_BREACH_T)

    def _choose(self, hatch: HatchPiles, templates: list[Template]) -> Choice:
        now, later = self._costs.shift_at(self._call.port), self._costs.shift
        costs = [now * each.shifts + later * each.overstows for each in templates]
        if beside := self._on_overlapping_covers(hatch):
            costs = [c + now * beside * bool(t.port) for c, t in zip(costs, templates, strict=True)]
        self.program.add_cost(costs[0])
        chosen = [
            self.program.certain(
                cost - costs[0], 1.0, later * BLOCKS.worked * (1 + each.shifts / 2)
            )
            for each, cost in zip(templates[1:], costs[1:], strict=True)
        ]
        if len(chosen) > 1:
            self.program.row(chosen, [1.0] * len(chosen), most=1.0)
        return Choice(templates, chosen)

    def _on_overlapping_covers(self, hatch: HatchPiles) -> int:
        """The containers on other hatches that opening this hold would lift."""
        names = self._call.vessel.covers.get(hatch.name, ())
        others = (other for other in self.arrival.hatches if other.name in names) if names else ()
        return sum(u.through for other in others for pile in other.deck for u in pile.arrived)

    def _blocks(self, hatch: HatchPiles, offer: Offer) -> list[BlockRows]:
        blocks, reserve, shift = [], self._setting.reserve, self._costs.shift
        for piles in filter(None, (hatch.hold, hatch.deck)):
            full = not any(room(pile, pile.top_at(-1)).cells for pile in piles)
            if full and not any(template.lifted for template in self.choices[hatch].templates):
                continue
            dues = offer(hatch, piles[0])
            if dues == {}:
                continue
            offered = self._offered(piles, dues)
            block = BlockRows(piles, self.choices[hatch], self.classes, offered)
            if len(block.classes):
                against = np.array([(dues or {}).get(kind.due, 0.0) for kind in self.classes.kinds])
                against += BLOCKS.on_deck * (block.on_deck and bool(reserve))
                against += BLOCKS.practice * self._costs.height_per_tm * self._height(block)
                forty = (
                    (self.classes.shape == FORTY) * block.share_for_twenties()
                    if reserve.twenties
                    else 0
                )
                against += COMMON.twenty_room * reserve.pressure * reserve.twenties * forty
                against -= COMMON.pinned_block * self.classes.boxes * bool(piles[0].only_due)
                plugs_ahead = bool(reserve.plugs_needed.any())
                block.add(self.program, shift, shift * against, plugs_ahead)
                blocks.append(block)
        return blocks

    def _height(self, block: BlockRows) -> Floats:
        """By class, the tonne-metres of a cell here, with what the forecast then stands higher."""
        metres = block.per_tonne(self._setting.stability)[UP] * ARM_M
        moment: Floats = (self.classes.weight + COMMON.windage_t) * metres
        if low := self._setting.low_places:
            moment += low.worth(metres) * self._in_way * self._setting.reserve.pressure
        return moment

    def _offered(self, piles: list[Pile], dues: Mapping[int, float] | None) -> Flags:
        classes, pile = self.classes, piles[0]
        boxes, sites = self.arrival.cargo.boxes, self._call.vessel.sites
        spaces = {space_of(sites[each.site]) for each in piles}
        wrong_side = "hold" if pile.on_deck else "deck"
        return np.array(
            [
                (dues is None or kind.due in dues)
                and pile.only_due in (None, kind.due)
                and kind.stow != wrong_side
                and (
                    not kind.hazards
                    or any(all(space_takes(s, boxes[n]) for n in members[0].boxes) for s in spaces)
                )
                for kind, members in zip(classes.kinds, classes.members, strict=True)
            ],
            dtype=bool,
        )

    def _place_every_unit(self, waiting: Sequence[Unit], coarse: bool) -> None:
        classes, program = self.classes, self.program
        terms: list[list[tuple[int, float]]] = [[] for _ in classes.kinds]
        for block in self.all_blocks:
            for at, cells in zip(block.classes.tolist(), block.cells, strict=True):
                terms[at].append((cells, 1.0))
        for choice in self.choices.values():
            for chosen, template in zip(choice.chosen, choice.templates[1:], strict=True):
                for at, count in Counter(classes.of[unit] for unit in template.lifted).items():
                    terms[at].append((chosen, -float(count)))
        wanted = Counter(classes.of[unit] for unit in waiting)
        self.twin_reefers = self._pair_reefers(terms) if coarse else {}
        overbooked = self._setting.overbooked
        self.rolling = Rolling(program, self.arrival, classes, waiting, overbooked, singly=coarse)
        dearest = max(self.arrival.selection.dearest, COMMON.stranded)
        for at, left in enumerate(self.rolling.cells):
            stranded = program.certain(COMMON.stranded * dearest * self._costs.shift)
            program.terms([*terms[at], *left, (stranded, 1.0)], wanted[at], wanted[at])

    def _pair_reefers(self, terms: list[list[tuple[int, float]]]) -> dict[int, int]:
        """By due call, a variable that turns two pairs with one reefer each into a pair of
        reefers and a dry pair."""
        found = {}
        for twin, kind in enumerate(self.classes.kinds):
            single = self.classes.index.get(kind._replace(plugs=1))
            dry = self.classes.index.get(kind._replace(plugs=0))
            if kind.plugs == 2 and kind.shape == PAIR and single is not None and dry is not None:
                found[kind.due] = swap = self.program.variable(
                    preference=BLOCKS.worked / 2 * self._costs.shift
                )
                for at, factor in ((twin, -1.0), (dry, -1.0), (single, 2.0)):
                    terms[at].append((swap, factor))
        return found

    def _stay_seaworthy(self, displacement: float) -> None:
        stability = self._setting.stability
        fixed = np.zeros(stability.per_tonne.shape[1])
        terms: list[list[tuple[int, float]]] = [[] for _ in fixed]
        standing: dict[tuple[Pile, int], Floats] = {}
        for choice in self.choices.values():
            loadings = np.zeros((len(choice.templates), len(fixed)))
            for loading, template in zip(loadings, choice.templates, strict=True):
                for pile, keep in template.keep.items():
                    if keep or pile.pins:
                        if (pile, keep) not in standing:
                            pinned = [unit for level, unit in pile.pins.items() if level >= keep]
                            units = [*pile.arrived[:keep], *pinned]
                            standing[pile, keep] = stability.loading(pile.site, units)
                        loading += standing[pile, keep]
            fixed += loadings[0]
            for part in np.flatnonzero((loadings != loadings[0]).any(axis=0)):
                terms[part] += choice.terms(loadings[:, part].tolist())
        for block in self.all_blocks:
            per_tonne = block.per_tonne(stability)
            for part in np.flatnonzero(per_tonne):
                terms[part].append((block.weight, WEIGHT_UNIT_T * per_tonne[part]))
        if self.rolling.extra_tonnes and self.all_blocks:
            extra = self.program.total(self.rolling.extra_tonnes)
            anywhere = np.mean([block.per_tonne(stability) for block in self.all_blocks], axis=0)
            for part in np.flatnonzero(anywhere):
                terms[part].append((extra, -anywhere[part]))
        self._loading = [self.program.total(*each) for each in zip(terms, fixed, strict=True)]
        weight = sum(unit.weight for unit in self.classes.of)
        margin = 0.002 * weight + 2 * weight / max(len(self.classes.of), 1)
        self._limits = limits = stability.limits(displacement)
        dearest = self.arrival.selection.dearest
        self._ballast = stability.add_rows(self.program, limits, self._loading, margin, dearest)
        if reserve := self._setting.reserve:
            later = list(later_limits(self.arrival, reserve, stability, limits, margin))
            blocks = self.all_blocks
            add_later_rows(
                self.program, self.arrival, stability, limits, later, blocks, self.classes
            )
