"""The free room in stacks, as figures that add up over a block."""

from __future__ import annotations

from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from bayplan.model.container import HEIGHT_M, LENGTH_FT, STANDARD_HEIGHT_M
from bayplan.planner.arrival.pile import Pile, Top
from bayplan.planner.arrival.units import CLOSED, FORTY, HALF, PAIR
from bayplan.rules.columns import BOTH_ENDS, TAKES_40, TAKES_45, TOLERANCE

HIGH_CUBE_M = HEIGHT_M["5"]
_HEAVIEST_CELL_T = 400.0


class Room(NamedTuple):
    cells: int = 0
    high_free: int = 0  # high cubes that fit without the loss of a tier
    high_cells: int = 0  # the cells that there are if all take high cubes
    weight: float = 0.0
    load_40: float = 0.0
    plug_cells: int = 0
    twin_plug_cells: int = 0
    cells_45: int = 0
    below: float = 0.0
    earliest: int = 0
    takes_pair: bool = False
    takes_half: bool = False
    takes_forty: bool = False
    floor: float = 0.0


def room(pile: Pile, top: Top) -> Room:
    limits = pile.max_height, 2 * pile.max_load_20, pile.max_load_40, pile.below(top)
    return _room(pile.plugs, pile.takes, limits, top)


def high_cube_cells(rooms: Collection[Room]) -> float:
    """The cells that a high cube takes in these stacks, on average."""
    return sum(each.cells for each in rooms) / max(sum(each.high_cells for each in rooms), 1)


def cells_of(size_type: str, high_cube: float) -> float:
    size = high_cube if HEIGHT_M[size_type[1]] > STANDARD_HEIGHT_M else 1.0
    return size / 2 if LENGTH_FT[size_type[0]] == 20 else size


@lru_cache(maxsize=4096)  # a ship has few kinds of stack, and most are empty or full
def _room(
    by_level: tuple[int, ...],
    by_shape: tuple[int, ...],
    limits: tuple[float, float, float, float],
    top: Top,
) -> Room:
    height = limits[0] - top.height + TOLERANCE
    cells = min(len(by_level) - top.level, int(height / STANDARD_HEIGHT_M))
    weight, load_40 = limits[1] - top.weight, limits[2] - top.load_40
    if cells <= 0 or top.shape == CLOSED or min(weight, load_40) <= 0:
        return Room()
    high_cells = min(cells, int(height / HIGH_CUBE_M))
    spare = height - cells * STANDARD_HEIGHT_M
    plugs = by_level[top.level : top.level + cells]
    ends = by_shape[top.level] & BOTH_ENDS
    fits = {PAIR: ends == BOTH_ENDS, HALF: ends > 0, FORTY: by_shape[top.level] & TAKES_40 > 0}
    takes = {shape: fit and top.shape in (PAIR, shape) for shape, fit in fits.items()}
    return Room(
        cells,
        min(high_cells, int(spare / (HIGH_CUBE_M - STANDARD_HEIGHT_M))),
        high_cells,
        min(weight, cells * min(limits[3], _HEAVIEST_CELL_T)),
        min(load_40, cells * min(limits[3], _HEAVIEST_CELL_T)),
        sum(count > 0 for count in plugs),
        sum(count > 1 for count in plugs),
        sum(each & TAKES_45 > 0 for each in by_shape[top.level : top.level + high_cells]),
        limits[3],
        top.earliest,
        takes[PAIR],
        takes[HALF],
        takes[FORTY],
        top.height,
    )
