"""The ship after discharge: what still stands in each stack, and what waits to be placed."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import NamedTuple

from msgspec.structs import replace

from bayplan.model import Call, Container, LeftAshore, Site
from bayplan.model.container import STANDARD_HEIGHT_M
from bayplan.model.vessel import AFT, FORE
from bayplan.planner.arrival.parameters import within_reason
from bayplan.planner.arrival.pile import Pile, takes_of
from bayplan.planner.arrival.selection import Selection
from bayplan.planner.arrival.stand_ins import BY_HAND, StandIns, stand_ins
from bayplan.planner.arrival.units import HALF, NEVER, Cargo, Unit, is_ordinary
from bayplan.rules.columns import ANY_T, BOTH_ENDS, TOLERANCE, Ledge
from bayplan.rules.gauge import Gauge, loaded_height_m
from bayplan.rules.layout import Stowed, layout_of

_ORDERED_ASHORE = "left ashore by the planner"


@dataclass(eq=False)
class HatchPiles:
    name: str
    bay: int  # its place in the vessel's list
    opened: bool  # by the discharge, which has already lifted its deck
    hold: list[Pile] = field(default_factory=list)
    deck: list[Pile] = field(default_factory=list)

    @cached_property
    def piles(self) -> list[Pile]:
        return self.hold + self.deck


class _Discharged(NamedTuple):
    asked: Call
    view: StandIns
    cargo: Cargo
    standing: dict[Site, list[Stowed]]
    opened: set[str]
    piles: list[Pile]
    selection: Selection


_recent: deque[_Discharged] = deque(maxlen=1)  # stage 1 and assembly start from the same call


class Arrival:
    """`call` is the call that was `asked`, as the planner sees it. `piles` follows its vessel's
    sites; `loose` is the load list and whatever was lifted."""

    def __init__(self, asked: Call, fill_gaps: bool = True) -> None:
        known = next((each for each in tuple(_recent) if each.asked is asked), None)
        self.asked, self.view = asked, known.view if known else stand_ins(asked)
        self.call = call = self.view.call
        self.costs = within_reason(call.costs)
        self.layout = layout_of(call.vessel, call.arrival)
        self.cargo = cargo = known.cargo if known else Cargo(call)
        self._pins = {
            name: call.vessel.slots[at]
            for name, at in call.pins.slots.items()
            if name in cargo.boxes and at in call.vessel.slots
        }
        if not known:
            standing, opened = self._discharge()
            piles = [self._pile(site, standing.get(site, [])) for site in call.vessel.sites]
            selection = Selection(call, piles)
            known = _Discharged(asked, self.view, cargo, standing, opened, piles, selection)
            _recent.append(known)
        standing, opened = known.standing, known.opened
        self._standing, self.selection = standing, known.selection
        bays = {bay.number: at for at, bay in enumerate(call.vessel.bays)}
        hatches: dict[str, HatchPiles] = {}
        self.piles: list[Pile] = []
        self.hatch_of: list[HatchPiles] = []
        for site in call.vessel.sites:
            if site.hatch_id not in hatches:
                name = site.hatch_id
                hatches[name] = HatchPiles(name, bays[site.bay.number], name in opened)
            hatch, pile = hatches[site.hatch_id], replace(known.piles[site.index], pins={})
            (hatch.deck if site.on_deck else hatch.hold).append(pile)
            self.piles.append(pile)
            self.hatch_of.append(hatch)
        self.hatches = list(hatches.values())

        self.stays = stays = {stowed.box.id for content in standing.values() for stowed in content}
        self.forced = len(self.cargo.through) - len(stays)
        self.moves = [0] * len(bays)
        for name, stowed in self.layout.stowed.items():
            self.moves[bays[stowed.site.bay.number]] += name not in stays
        self.loose = {name: box for name, box in self.cargo.boxes.items() if name not in stays}
        # The reasons of the containers that may not be loaded.
        self.refused = {name: each.reason for name, each in self.selection.held_back.items()}
        ordered = {box.id for box in call.load}.intersection(call.pins.ashore) - self._pins.keys()
        self.refused.update(dict.fromkeys(sorted(ordered), _ORDERED_ASHORE))
        for name in self.refused:
            del self.loose[name]
        self._pin()
        self.refused.update((name, BY_HAND) for name, at in self.view.pieces.items() if not at)
        if fill_gaps:
            self._fill_gaps()

    def left_ashore(self, name: str, reason: str = "") -> LeftAshore:
        """With this reason, unless it may not be loaded anyhow."""
        held_back = self.selection.held_back.get(name)
        return held_back or LeftAshore(name, self.refused.get(name, reason))

    def _discharge(self) -> tuple[dict[Site, list[Stowed]], set[str]]:
        call = self.call
        ceiling = call.limits_until(call.index + 1).max_deck_height_m
        worked: dict[tuple[Site, int], int] = {}  # by column: the lowest level that is worked
        for name, slot in self._pins.items():
            if call.arrival.positions.get(name) != call.pins.slots[name]:
                # Lone 20 ft that cannot carry it are placed anew, with neighbours.
                lone = [s.level for s in self._lone(slot.site) if s.ends != slot.ends]
                for end in (0, 1):
                    worked[slot.site, end] = min(
                        slot.level, worked.get((slot.site, end), 99), *lone
                    )
        opened = {site.hatch_id for site, _ in worked if not site.on_deck}
        standing: dict[Site, list[Stowed]] = defaultdict(list)
        covers = call.vessel.covers
        for site, content in sorted(self.layout.stacks.items(), key=lambda each: each[0].on_deck):
            if site.on_deck and (
                site.hatch_id in opened
                or any(site.hatch_id in covers[hold] for hold in covers.keys() & opened)
            ):
                continue
            for stowed in content:
                box, ends = stowed.box, stowed.ends
                if (
                    box.id in self.cargo.through
                    and call.pins.slots.get(box.id, stowed.position) == stowed.position
                    and stowed.level <= (standing[site][-1].level + 1 if standing[site] else 0)
                    and worked.get((site, ends[0]), 99)
                    > stowed.level
                    < worked.get((site, ends[-1]), 99)
                    and not (
                        site.on_deck
                        and ceiling < inf
                        and stowed.floor_m + loaded_height_m(box) > ceiling + TOLERANCE
                    )
                ):
                    standing[site].append(stowed)
                    continue
                worked.update(((site, end), stowed.level) for end in ends)
                if not site.on_deck:
                    opened.add(site.hatch_id)
        return standing, opened

    def _lone(self, site: Site) -> list[Stowed]:
        """The through 20 ft beside which another could stand, and none stays."""
        through = [s for s in self.layout.stacks.get(site, ()) if s.box.id in self.cargo.through]
        cells, takes = Counter(stowed.level for stowed in through), takes_of(site.stack)
        alone = (s for s in through if len(s.ends) == 1 and cells[s.level] == 1)
        return [s for s in alone if takes[s.level] & BOTH_ENDS == BOTH_ENDS]

    def _pile(self, site: Site, standing: list[Stowed]) -> Pile:
        stack = site.stack
        cells: list[list[Container]] = []
        ends, level = [], -1
        for stowed in standing:
            if stowed.level != level:
                cells.append([])
                ends.append(stowed.ends[0])
                level = stowed.level
            cells[-1].append(stowed.box)
        takes, closed = takes_of(stack), self.call.closed
        shut = [at for at in range(len(takes)) if (site.index, at) in closed] if closed else []
        for level in shut:
            takes[level] = 0
        barred = (*map(stack.tiers.index, stack.blocked), *(at for at in shut if at >= len(cells)))
        usable = min(barred, default=len(takes))
        ledges = self.view.ledges
        feet = (site.position(0, end) for end in (FORE, AFT) if ledges and takes)
        kept_for = self.call.pins.blocks.get(site.block)
        return Pile(
            site=site.index,
            on_deck=site.on_deck,
            tcg=stack.tcg_m,
            plugs=tuple([stack.plugs.get(tier, 0) for tier in stack.tiers[:usable]]),
            takes=tuple(takes[:usable]),
            max_height=min(stack.max_height_m, ANY_T),
            max_column=min(stack.column_limit_t, ANY_T),
            max_load_20=min(stack.max_weight_20_t, ANY_T),
            max_load_40=min(stack.max_weight_40_t, ANY_T),
            heavy_below=self.call.rules.heavy_below,
            ledge=next((ledges[foot] for foot in feet if foot in ledges), Ledge()),
            only_due=None if kept_for is None else self.cargo.due.get(kept_for, 0),
            arrived=tuple(map(self.cargo.unit, cells, ends)),
        )

    def _pin(self) -> None:
        cells: dict[tuple[int, int], dict[int, Container]] = defaultdict(dict)
        for name, slot in sorted(self._pins.items()):
            if name in self.loose:
                cell, box = cells[slot.site.index, slot.level], self.loose[name]
                beside = slot.ends[0] not in cell and all(
                    each.length_ft == 20 for each in (box, *cell.values())
                )
                if beside or not cell:  # the second pin to one slot cannot be kept
                    cell[slot.ends[0]] = self.loose.pop(name)
            else:
                pile = self.piles[slot.site.index]
                pile.pins[slot.level] = pile.arrived[slot.level]
        for (index, level), cell in cells.items():
            end, box = next(iter(cell.items()))
            pile = self.piles[index]
            on_lone = any(unit.shape == HALF for unit in pile.arrived[pile.ledge.levels :])
            if len(cell) == 1 and box.length_ft == 20 and not (box.oversize or on_lone):
                cell.update(self._partner(box, self.call.vessel.sites[index], level, 1 - end))
            pile.pins[level] = self.cargo.unit([cell[e] for e in sorted(cell)], end)

    def _partner(
        self, box: Container, site: Site, level: int, end: int, latest: int = NEVER
    ) -> dict[int, Container]:
        """A plain 20 ft for the other end of `box`'s cell: the last plan's, or else the lightest
        for its port, or for the call `latest` if that is earlier."""
        takes = self.piles[site.index].takes
        if level >= len(takes) or not takes[level] >> end & 1:
            return {}
        position = site.position(level, AFT if end else FORE)
        previous = self.call.previous
        if (
            previous.get(box.id) == self.call.pins.slots.get(box.id, "")
            and position not in previous.values()
        ):
            return {}
        due = min(self.cargo.due[box.pod], latest)
        alike = [
            other
            for other in self.loose.values()
            if (self.cargo.due[other.pod] == due or previous)
            and (other.length_ft, other.height_m) == (20, box.height_m)
            and (
                previous.get(other.id) == position
                or (
                    self.cargo.due[other.pod] == due
                    and not other.reefer
                    and is_ordinary(other)
                    and other.pod not in self.cargo.ceilings
                )
            )
        ]
        if not alike:
            return {}
        best = min(alike, key=lambda o: (previous.get(o.id) != position, o.weight_kg, o.id))
        return {end: self.loose.pop(best.id)}

    def under_overhangs(self) -> dict[Site, float]:
        """The height that stays usable in the stacks that out-of-gauge cargo reaches into."""
        gauge, found = Gauge(self.call.vessel), dict[Site, float]()
        for stowed in (s for stack in self._standing.values() for s in stack if s.box.oversize):
            for site, usable in gauge.reaches(stowed.box, stowed.slot, stowed.floor_m).items():
                found[site] = min(usable, found.get(site, inf))
        return found

    def _fill_gaps(self) -> None:
        """Reopen the stacks that are uneven, where that is free: give each lone 20 ft on board a
        partner, and count on 20 ft for the single slots that carry a stack."""
        reached = {site.index for site in self.under_overhangs()}
        plain = (box for box in self.loose.values() if is_ordinary(box) and not box.reefer)
        twenties = sum((box.length_ft, box.height_m) == (20, STANDARD_HEIGHT_M) for box in plain)
        for pile, hatch in zip(self.piles, self.hatch_of, strict=True):
            if pile.pins or pile.site in reached:
                continue
            if 0 < (singles := pile.ledge.levels - len(pile.arrived)) <= twenties:
                pile.ledge_filled, twenties = True, twenties - singles
                pile.arrive(pile.arrived)
            elif pile.arrived and pile.arrived[-1].shape == HALF:
                shut = any(p.arrived for p in hatch.deck) or hatch.name in self.call.vessel.covers
                if pile.on_deck or not shut:
                    self._fill_gap(pile)

    def cap_heights(self, most_m: Mapping[Site, float]) -> None:
        for site, height in most_m.items():
            pile = self.piles[site.index]
            pile.max_height = min(pile.max_height, height)

    def lift(self, keep: Sequence[int]) -> list[Unit]:
        """Lift for good all but so many units of each stack."""
        lifted: list[Unit] = []
        for pile, hatch, kept in zip(self.piles, self.hatch_of, keep, strict=True):
            if units := pile.arrived[kept:]:
                lifted += units
                hatch.opened |= not pile.on_deck
                self.moves[hatch.bay] += sum(unit.through for unit in units)
                pile.arrive(pile.arrived[:kept])
        return lifted

    def _fill_gap(self, pile: Pile) -> None:
        units = list(pile.arrived)
        site = self.call.vessel.sites[pile.site]
        for level, half in enumerate(pile.arrived):
            if half.shape != HALF or level < pile.ledge.levels:
                continue
            lone = self.cargo.boxes[half.boxes[0]]
            end = 1 - half.end
            latest = min((unit.dues[end] for unit in units[:level]), default=NEVER)
            found = {} if half.special else self._partner(lone, site, level, end, latest)
            if not found:
                return
            cell = {half.end: lone, **found}
            pair = self.cargo.unit([cell[0], cell[1]])
            if pair.special or not pile.put(pile.top_at(level), [pair, *units[level + 1 :]]):
                self.loose.update((box.id, box) for box in found.values())
                return
            pair.through = 1  # only the lone one is a shift when this cell is lifted
            units[level] = pair
            pile.arrive(units)
