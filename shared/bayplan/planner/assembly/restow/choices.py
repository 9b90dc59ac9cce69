"""Which container may take which slot of the stacks that are opened."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntVar

from bayplan.model import Call, Container, Site, Slot
from bayplan.model.vessel import AFT, BOTH, FORE
from bayplan.rules.gauge import Gauge
from bayplan.rules.layout import layout_of
from bayplan.rules.placing import refusals, slot_takes
from bayplan.rules.segregation import Segregation
from bayplan.rules.stacking import over_empty_singles, stacking_breaches


class Choice(NamedTuple):
    box: Container
    position: str
    slot: Slot
    taken: IntVar
    at_home: bool  # it arrived there
    came_with: Collection[str]  # the rules that it broke there, and so may break still


class Choices:
    """With `strict`, the planner's own rules hold too: those of which the judge only warns."""

    def __init__(
        self, call: Call, sites: Sequence[Site], boxes: Sequence[Container], strict: bool
    ) -> None:
        self.model, self.call, self.sites, self.strict = CpModel(), call, sites, strict
        self.came_with = _came_with(call)
        if not strict:  # the same, where that neighbour is restowed
            for name in call.through.positions:
                self.came_with.setdefault(name, set()).add("heavy_below")
        self.by_box = {box.id: list(self._of(box)) for box in boxes}
        self._by_berth: dict[tuple[Site, int, int], list[Choice]] = defaultdict(list)
        for choice in self:
            for end in choice.slot.ends:
                self._by_berth[choice.slot.site, choice.slot.level, end].append(choice)
        for name, choices in self.by_box.items():
            taken = [choice.taken for choice in choices]
            if name in call.through.positions or name in call.pins.slots:
                self.model.add_exactly_one(taken)
            else:
                self.model.add_at_most_one(taken)

    def __iter__(self) -> Iterator[Choice]:
        return (choice for choices in self.by_box.values() for choice in choices)

    def at(self, site: Site, level: int, end: int) -> list[Choice]:
        return self._by_berth.get((site, level, end), [])

    def any_of(self, choices: Collection[Choice]) -> IntVar:
        """Whether one is taken, of choices that exclude each other."""
        found = self.model.new_bool_var("")
        self.model.add_exactly_one([~found, *(choice.taken for choice in choices)])
        return found

    def _of(self, box: Container) -> Iterator[Choice]:
        call = self.call
        home, pin = call.arrival.positions.get(box.id), call.pins.slots.get(box.id)
        for site in self.sites:
            for ends in (FORE, AFT) if box.length_ft == 20 else (BOTH,):
                for level in range(len(site.stack.tiers)):
                    slot = call.vessel.slots.get(position := site.position(level, ends))
                    at_home = position == home
                    if slot and pin in (None, position) and (at_home or self._allows(box, slot)):
                        came_with = self.came_with.get(box.id, ()) if at_home else ()
                        taken = self.model.new_bool_var("")
                        yield Choice(box, position, slot, taken, at_home, came_with)

    def _allows(self, box: Container, slot: Slot) -> bool:
        call, site = self.call, slot.site
        pinned = box.id in call.pins.slots
        if (site.index, slot.level) in call.closed:
            return False
        if not pinned and call.pins.blocks.get(site.block, box.pod) != box.pod:
            return False
        return slot_takes(box, slot) if self.strict and not pinned else not any(refusals(box, slot))


def _came_with(call: Call) -> dict[str, set[str]]:
    """By container, the rules that it breaks as the ship arrives, or once the 20 ft beside the one
    under it is discharged."""
    layout, found = layout_of(call.vessel, call.arrival), defaultdict(set)
    segregation = Segregation(call.vessel)
    discharged = stacking_breaches(layout_of(call.vessel, call.through), call.rules)
    for breach in chain(
        stacking_breaches(layout, call.rules),
        over_empty_singles(layout),
        Gauge(call.vessel).breaches(layout),
        segregation.breaches(layout),
        segregation.advice(layout),
        (breach for breach in discharged if breach.rule == "heavy_below"),
    ):
        for name in breach.containers:
            found[name].add(breach.rule)
    return found
