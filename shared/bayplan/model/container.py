"""Containers, and forecasts of them."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, Literal

# The first two characters of an ISO 6346 size-type, in its forms of 1984, 1995 and 2022.
LENGTH_FT = {"2": 20, "4": 40, "5": 45, "L": 45, "9": 45}
HEIGHT_M = {
    **dict.fromkeys("01", 2.438),
    **dict.fromkeys("23CL", 2.591),
    **dict.fromkeys("4DM", 2.743),
    **dict.fromkeys("56EFNP", 2.896),
    **dict.fromkeys("89", 1.295),
}
STANDARD_HEIGHT_M = HEIGHT_M["2"]
UNKNOWN_HEIGHT = ("2999", "4999")  # SMDG's codes for a length alone; taken as high cubes
_HALF_HEIGHT = "89"  # full ones stand on each other in a slot; empty flats fold into it
_TWENTY_FT_CM = 606
PRIORITIES, USUAL_PRIORITY = range(1, 6), 3  # 1 is the last to be left ashore


@dataclass(frozen=True, slots=True)
class DangerousGoods:
    """One IMDG entry of a container."""

    imdg_class: str
    un_number: str | None = None
    subsidiary: tuple[str, ...] = ()
    packing_group: str | None = None
    flashpoint_c: float | None = None
    name: str | None = None
    limited_quantity: bool = False
    net_kg: float | None = None
    reference: str | None = None  # the central planner's number for it


@dataclass(frozen=True, slots=True)
class Oversize:
    """How far the cargo stands out of its container; right is starboard."""

    front_cm: float = 0
    back_cm: float = 0
    right_cm: float = 0
    left_cm: float = 0
    top_cm: float = 0


@dataclass(frozen=True, slots=True)
class Routing:
    """The places of a container's journey that this ship's plan does not depend on."""

    origin: str | None = None  # the first port of loading
    onward_pod: str | None = None  # where it goes after transhipment at its `pod`
    next_pod: str | None = None  # the same, where the sender gave it as the next port of discharge
    options: tuple[str, ...] = ()  # optional ports of discharge
    pol_terminal: str | None = None
    pod_terminal: str | None = None
    transhipment: str | None = None  # a port of transhipment that is not its `pod`
    undecided: bool = False  # it has no port of discharge yet, but only `options`


@dataclass(frozen=True, slots=True)
class Breakbulk:
    """A piece of cargo that is no container. A size of 0 is not known."""

    length_cm: float = 0
    width_cm: float = 0
    height_cm: float = 0
    # Every slot that it takes, its own position first. Flats that carry it have the same slots.
    slots: tuple[str, ...] = ()
    description: str | None = None

    @property
    def size_type(self) -> str:
        """The code for its own slot's length."""
        short = int(self.slots[0][:3]) % 2 if self.slots else 0 < self.length_cm <= _TWENTY_FT_CM
        return UNKNOWN_HEIGHT[0 if short else 1]


@dataclass(frozen=True, slots=True)
class Yard:
    """Where a container stands ashore. Tier 1 is on the ground."""

    stack: str
    tier: int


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
    handling: tuple[str, ...] = ()  # handling codes and instructions, as they came
    temperature_range_c: tuple[float, ...] = ()  # the lowest and the highest
    routing: Routing | None = None
    breakbulk: Breakbulk | None = None
    # The segments that it came with, so that what is not modelled goes out again.
    edifact: str | None = field(default=None, compare=False, repr=False)
    yard: Yard | None = None
    value: float | None = None  # the cost of leaving it ashore, in the unit of `Costs`
    must_go: bool = False
    priority: int | None = None  # one of PRIORITIES
    rolled: bool = False  # an earlier ship left it ashore
    transhipment: bool = False  # it connects with another ship

    @property
    def length_ft(self) -> int:
        return LENGTH_FT[self.size_type[0]]

    @property
    def teu(self) -> int:
        return teu_of(self.size_type)

    @property
    def height_m(self) -> float:
        if self.breakbulk and self.breakbulk.height_cm:
            return self.breakbulk.height_cm / 100
        if self.attached and self.size_type[1] in _HALF_HEIGHT and self.empty is False:
            return HEIGHT_M[self.size_type[1]] * (1 + len(self.attached))
        return HEIGHT_M["5" if self.size_type in UNKNOWN_HEIGHT else self.size_type[1]]

    @property
    def weight_t(self) -> float:
        return self.weight_kg / 1000


def teu_of(size_type: str) -> int:
    """The slots that it takes: a 45 ft has the cell of a 40 ft."""
    return 1 if LENGTH_FT[size_type[0]] == 20 else 2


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
    value: float | None = None  # of each; with it, room may be kept from cheaper cargo
    operator: str | None = None


@dataclass(frozen=True, slots=True)
class PrestowSlot:
    """A slot that a pre-stow keeps for a kind of container, or for the one numbered `id`."""

    position: str
    pod: str
    size_type: str
    weight_kg: float
    reefer: bool = False
    empty: bool | None = None
    dg: tuple[DangerousGoods, ...] = ()
    oversize: Oversize | None = None
    id: str | None = None
