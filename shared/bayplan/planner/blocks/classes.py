"""Units that stage 1 counts as alike."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from bayplan.model.container import STANDARD_HEIGHT_M
from bayplan.planner.arrival.units import FORTY, HALF, PAIR, Cargo, Unit
from bayplan.planner.blocks.parameters import BLOCKS


class Kind(NamedTuple):
    due: int
    shape: int
    plugs: int
    band: int = 0
    high: bool = False
    stow: str = ""
    long: bool = False
    hazards: tuple[str, ...] = ()


def coarse_kind(unit: Unit) -> Kind:
    heavy = unit.shape == FORTY and not unit.plugs and unit.weight > BLOCKS.heavy_t[0]
    return Kind(
        unit.due, FORTY if unit.shape == FORTY else PAIR, unit.plugs, heavy, stow=unit.stow or ""
    )


def fine_kind(cargo: Cargo, overbooked: bool, unit: Unit) -> Kind:
    banded = not unit.plugs and unit.shape != HALF
    band = int(banded and unit.weight > BLOCKS.heavy_t[unit.shape == PAIR])
    if overbooked:  # a tonne may then be as scarce as a slot
        band = int(unit.weight / unit.count // BLOCKS.band_t)
    high = unit.height > STANDARD_HEIGHT_M
    if not unit.special:
        return Kind(unit.due, unit.shape, unit.plugs, band, high)
    hazards = {dg.imdg_class for name in unit.boxes for dg in cargo.boxes[name].dg}
    return Kind(
        unit.due,
        unit.shape,
        unit.plugs,
        band,
        high,
        unit.stow or "",
        unit.long,
        (*sorted(hazards),),
    )


class Classes:
    """The classes of some units, with each one's mean figures as arrays."""

    def __init__(self, units: Iterable[Unit], kind_of: Callable[[Unit], Kind]) -> None:
        members: dict[Kind, list[Unit]] = {}
        for unit in units:
            members.setdefault(kind_of(unit), []).append(unit)
        self.kinds = sorted(members)
        self.members = [members[kind] for kind in self.kinds]
        self.index = {kind: at for at, kind in enumerate(self.kinds)}
        self.of = {unit: at for at, alike in enumerate(self.members) for unit in alike}
        self.due = np.array([kind.due for kind in self.kinds], dtype=int)
        self.shape = np.array([kind.shape for kind in self.kinds], dtype=int)
        self.plugs = np.array([kind.plugs for kind in self.kinds], dtype=int)
        self.long = np.array([kind.long for kind in self.kinds], dtype=bool)
        self.weight, self.high, self.boxes = (
            np.array([sum(map(figure, alike)) / len(alike) for alike in self.members])
            for figure in (_weight, _is_high, _count)
        )

    def __len__(self) -> int:
        return len(self.kinds)


def _weight(unit: Unit) -> float:
    return unit.weight


def _is_high(unit: Unit) -> float:
    return unit.height > STANDARD_HEIGHT_M


def _count(unit: Unit) -> float:
    return unit.count
