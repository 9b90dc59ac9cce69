"""A stowage laid out by stack, as every rule reads it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from bayplan.model import Breach, Container, Site, Slot, Stowage, Vessel

TOLERANCE = 1e-6


class Stowed(NamedTuple):
    box: Container
    position: str
    site: Site
    level: int
    ends: tuple[int, ...]
    floor_m: float  # above the base of the stack

    @property
    def slot(self) -> Slot:
        return Slot(self.site, self.level, self.ends)


class Layout:
    """`stacks` lists each stack's containers from the bottom up."""

    def __init__(self, vessel: Vessel, stowage: Stowage) -> None:
        self.vessel = vessel
        self.faults: list[Breach] = []
        self.stacks: dict[Site, list[Stowed]] = {}
        self.stowed: dict[str, Stowed] = {}
        found: dict[Site, list[tuple[int, tuple[int, ...], str, Container]]] = {}
        for box, position in stowage:
            slot = vessel.slots.get(position)
            if slot is None or (box.length_ft == 20) != (len(slot.ends) == 1):
                message = f"{box.id}: the ship has no {box.length_ft} ft slot {position}"
                self.faults.append(Breach("slot", message, (box.id,)))
            else:
                found.setdefault(slot.site, []).append((slot.level, slot.ends, position, box))
        for site in sorted(found, key=lambda site: site.index):
            self.stacks[site] = list(self._pile_up(site, found[site]))
            self.stowed.update((stowed.box.id, stowed) for stowed in self.stacks[site])

    def _pile_up(
        self, site: Site, boxes: list[tuple[int, tuple[int, ...], str, Container]]
    ) -> Iterator[Stowed]:
        heights = [0.0, 0.0]
        tops = [(-1, ""), (-1, "")]
        for level, ends, position, box in sorted(boxes, key=lambda entry: entry[:2]):
            yield Stowed(box, position, site, level, ends, heights[ends[0]])
            others = [tops[end][1] for end in ends if tops[end][0] == level]
            if others:
                message = f"{box.id}: slot {position} is taken by {others[0]}"
                self.faults.append(Breach("slot", message, (box.id, others[0])))
            for end in ends:
                heights[end] += box.height_m
                tops[end] = (level, box.id)
