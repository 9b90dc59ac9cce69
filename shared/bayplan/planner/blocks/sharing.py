"""From the fine program's fractions to whole units for each block."""

from __future__ import annotations

from heapq import heapify, heappop, heappush

from bayplan.planner.arrival.pile import Pile
from bayplan.planner.arrival.units import Unit
from bayplan.planner.blocks.master import Master


def share_out(master: Master) -> dict[Pile, list[Unit]]:
    """Each block's load, under its first pile."""
    values = master.program.values
    counts: list[dict[Pile, int]] = [{} for _ in master.classes.kinds]
    spare: dict[Pile, float] = {}
    fractions = []
    for block in master.all_blocks:
        pile = block.piles[0]
        spare[pile] = 0.0
        for at, cells in zip(block.classes.tolist(), values[block.cells].tolist(), strict=True):
            counts[at][pile] = whole = int(cells + 1e-6)
            if cells - whole > 1e-3:
                spare[pile] += cells - whole
                fractions.append((cells - whole, at, pile))
    unplaced = [
        len(members) - sum(count.values())
        for members, count in zip(master.classes.members, counts, strict=True)
    ]
    for _, at, pile in sorted(fractions, key=lambda fraction: -fraction[0]):
        if unplaced[at] and spare[pile] > 1e-3:
            counts[at][pile] += 1
            unplaced[at] -= 1
            spare[pile] -= 1

    loads: dict[Pile, list[Unit]] = {}
    rolled = master.rolling.names()
    for at, members in enumerate(master.classes.members):
        ranked = sorted(members, key=lambda unit: (not unit.through, unit.boxes[0] in rolled))
        placed = len(ranked) - unplaced[at]
        _deal(sorted(ranked[:placed], key=lambda unit: -unit.weight), counts[at], loads)
    return loads


def _deal(by_weight: list[Unit], counts: dict[Pile, int], loads: dict[Pile, list[Unit]]) -> None:
    """In turn, so that each block gets about the mean weight that the program reckoned with."""
    turns = [(0.5 / count, pile.site, pile) for pile, count in counts.items() if count]
    heapify(turns)
    for unit in by_weight:
        turn, site, pile = heappop(turns)
        loads.setdefault(pile, []).append(unit)
        heappush(turns, (turn + 1 / counts[pile], site, pile))
