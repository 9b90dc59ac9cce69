"""The ship as the paper sees it: blocks of stacks that take containers of one size."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from bayplan.model import Container, Site, Slot, Vessel
from bayplan.model.vessel import AFT, BOTH, FORE
from bayplan.rules.layout import TOLERANCE
from bayplan.rules.placing import slot_takes

_ONLY_END: dict[str, tuple[int, ...]] = {"fore": FORE, "aft": AFT}
_SIDES = {-1: "port", 0: "centre", 1: "starboard"}


@dataclass(frozen=True, eq=False)
class Block:
    name: str
    site: Site  # any one of its stacks, for the hatch and the bay
    side: int  # -1 port, 1 starboard; 0 on the centre line or if the ship has no balance limits
    stacks: tuple[tuple[str, ...], ...]  # positions, from the bottom up

    @property
    def hatch(self) -> str:
        return self.site.hatch_id

    @property
    def on_deck(self) -> bool:
        return self.site.on_deck

    @cached_property
    def capacity(self) -> int:
        return sum(map(len, self.stacks))


def blocks_of(vessel: Vessel, size_type: str) -> list[Block]:
    """One that spans the centre line is cut there, so that stage 2 cannot upset the balance."""
    box = Container("", "", size_type, 0)
    blocks = []
    for name, sites in vessel.blocks.items():
        sides: dict[int, list[tuple[str, ...]]] = {}
        for site in sites:
            side = (site.stack.tcg_m > 0) - (site.stack.tcg_m < 0) if vessel.balance else 0
            for positions in usable_positions(site, box):
                sides.setdefault(side, []).append(positions)
        for side, stacks in sides.items():
            part = name if len(sides) == 1 else f"{name}-{_SIDES[side]}"
            blocks.append(Block(part, sites[0], side, tuple(stacks)))
    return blocks


def usable_positions(site: Site, box: Container) -> Iterator[tuple[str, ...]]:
    """The piles that containers like `box` can form in a stack: two if they are 20 ft."""
    for ends in (FORE, AFT) if box.length_ft == 20 else (BOTH,):
        if site.stack.only_end and ends != _ONLY_END[site.stack.only_end]:
            continue
        positions = []
        for level in range(len(site.stack.tiers)):
            too_high = (level + 1) * box.height_m > site.stack.max_height_m + TOLERANCE
            if too_high or not slot_takes(box, Slot(site, level, ends)):
                break
            positions.append(site.position(level, ends))
        if positions:
            yield tuple(positions)
