"""Containers, and forecasts of them."""

from __future__ import annotations

from dataclasses import dataclass, fields
from operator import attrgetter
from typing import Any, Literal

# The first two characters of an ISO 6346 size-type, in the 1984 and the 1995 form.
LENGTH_FT = {"2": 20, "4": 40, "L": 45, "9": 45}
HEIGHT_M = {
    **dict.fromkeys("01", 2.438),
    **dict.fromkeys("23CL", 2.591),
    **dict.fromkeys("4DM", 2.743),
    **dict.fromkeys("56EFNP", 2.896),
    **dict.fromkeys("89", 1.295),
}
STANDARD_HEIGHT_M = HEIGHT_M["2"]


@dataclass(frozen=True, slots=True)
class DangerousGoods:
    """One IMDG entry of a container."""

    imdg_class: str
    un_number: str | None = None
    subsidiary: tuple[str, ...] = ()
    packing_group: str | None = None
    flashpoint_c: float | None = None
    name: str | None = None


@dataclass(frozen=True, slots=True)
class Oversize:
    """How far the cargo stands out of its container; right is starboard."""

    front_cm: float = 0
    back_cm: float = 0
    right_cm: float = 0
    left_cm: float = 0
    top_cm: float = 0


@dataclass(frozen=True, slots=True)
class Container:
    id: str
    pod: str
    size_type: str
    weight_kg: float
    reefer: bool = False
    pol: str | None = None
    operator: str | None = None
    temperature_c: float | None = None
    empty: bool | None = None
    dg: tuple[DangerousGoods, ...] = ()
    oversize: Oversize | None = None
    stow: Literal["deck", "hold"] | None = None
    top_only: bool = False
    vgm: bool = False  # the weight is a verified gross mass
    booking: str | None = None
    delivery: str | None = None  # the place of delivery
    attached: tuple[str, ...] = ()  # the numbers of flats bundled in the same slot

    @property
    def length_ft(self) -> int:
        return LENGTH_FT[self.size_type[0]]

    @property
    def height_m(self) -> float:
        return HEIGHT_M[self.size_type[1]]

    @property
    def weight_t(self) -> float:
        return self.weight_kg / 1000


_NAMES = [each.name for each in fields(Container)]
_BEFORE_POL = attrgetter(*_NAMES[: _NAMES.index("pol")])
_AFTER_POL = attrgetter(*_NAMES[_NAMES.index("pol") + 1 :])


def loaded_at(box: Container, port: str) -> Container:
    """`box`, with `port` as its load port if it has none. `replace` takes twice as long."""
    if box.pol:
        return box
    values: list[Any] = [*_BEFORE_POL(box), port, *_AFTER_POL(box)]
    return Container(*values)


@dataclass(frozen=True, slots=True)
class Forecast:
    """Containers expected at the next call at `pol`, or at call number `call` (from 0) alone."""

    pol: str
    pod: str
    size_type: str
    weight_kg: float
    count: int
    reefer: bool = False
    call: int | None = None
