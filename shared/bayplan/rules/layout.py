"""A stowage laid out by stack, as every rule reads it."""

from __future__ import annotations

from collections import deque
from operator import itemgetter
from typing import NamedTuple

from bayplan.model import Breach, Container, Site, Slot, Stowage, Vessel

TOLERANCE = 1e-6
_LEVEL_AND_ENDS = itemgetter(0, 1)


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
            self.stacks[site] = self._pile_up(site, found[site])

    def _pile_up(
        self, site: Site, boxes: list[tuple[int, tuple[int, ...], str, Container]]
    ) -> list[Stowed]:
        pile = []
        heights, levels, tops = [0.0, 0.0], [-1, -1], ["", ""]
        for level, ends, position, box in sorted(boxes, key=_LEVEL_AND_ENDS):
            first, last, height = ends[0], ends[-1], box.height_m
            self.stowed[box.id] = stowed = Stowed(box, position, site, level, ends, heights[first])
            pile.append(stowed)
            if level in (levels[first], levels[last]):
                other = tops[first if levels[first] == level else last]
                message = f"{box.id}: slot {position} is taken by {other}"
                self.faults.append(Breach("slot", message, (box.id, other)))
            for end in ends:
                heights[end] += height
                levels[end], tops[end] = level, box.id
        return pile


_recent: deque[tuple[Stowage, Layout]] = deque(maxlen=3)


def layout_of(vessel: Vessel, stowage: Stowage) -> Layout:
    """Remembers the last few: a departure is judged, and is then the next call's arrival."""
    for known, layout in list(_recent):
        if known is stowage and layout.vessel is vessel:
            return layout
    layout = Layout(vessel, stowage)
    _recent.append((stowage, layout))
    return layout
