"""The method's own settings, read from `Settings.options`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from bayplan.model import InputError, Problem

MAX_SIZES = 8

# Each number's least and greatest value, and whether it is whole.
_RANGES = {
    "f": (0, 100, False),
    "gap_scale": (0, 10, False),
    "stage1_nodes": (1, 1_000_000, True),
    "stage2_work": (0.01, 3600, False),
}


@dataclass(frozen=True)
class Options:
    group_sizes: Literal["auto", "best"] | tuple[int, ...] = "auto"  # the paper's H
    f: float = 1.0
    gap_scale: float = 1.0  # times the paper's stopping gaps
    stage1_nodes: int = 500
    stage2_work: float = 2.0  # CP-SAT's deterministic seconds for one block


def read_options(given: Mapping[str, float | str]) -> Options:
    problems = []
    sizes = _group_sizes(given.get("H", "auto"))
    numbers: dict[str, float] = {}
    for name, value in given.items():
        cause = None
        if name in _RANGES:
            low, high, whole = _RANGES[name]
            if (number := _number(value, low, high, whole)) is None:
                cause = f"must be a {'whole ' * whole}number from {low} to {high}, not {value!r}"
            else:
                numbers[name] = number
        elif name != "H":
            cause = f"yan2005 has no such option; it has H, {', '.join(_RANGES)}"
        elif sizes is None:
            cause = (
                f'must be "auto", "best", a whole number from 1 up or at most {MAX_SIZES} of them '
                f'such as "20,10,5", not {value!r}'
            )
        if cause:
            problems.append(Problem(f"settings.options.{name}", cause))
    if problems or sizes is None:
        raise InputError(*problems)
    nodes = int(numbers.pop("stage1_nodes", Options.stage1_nodes))
    return Options(sizes, stage1_nodes=nodes, **numbers)


def _group_sizes(value: float | str) -> Literal["auto", "best"] | tuple[int, ...] | None:
    if value == "auto":
        return "auto"
    if value == "best":
        return "best"
    sizes = [_number(part, 1, 1_000_000, whole=True) for part in str(value).split(",")]
    if None in sizes or len(sizes) > MAX_SIZES:
        return None
    return tuple(dict.fromkeys(int(size) for size in sizes if size))


def _number(value: float | str, low: float, high: float, whole: bool) -> float | None:
    try:
        number = float(value)
    except (ValueError, OverflowError):
        return None
    return number if low <= number <= high and (number.is_integer() or not whole) else None
