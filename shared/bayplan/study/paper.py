"""The ships and voyages of Yan, Tu and Chang (2005), built from the figures that they print."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from itertools import count
from random import Random

from stdnum import iso6346

from bayplan.model import Balance, Bay, Container, Cutoff, Forecast, Hatch, Stack, Vessel, Voyage

Demand = tuple[tuple[int, ...], ...]  # row k: containers from port k to each later port

TABLE_3: Demand = (
    (120, 120, 30, 31, 30, 32, 32, 32, 30),
    (97, 34, 26, 34, 35, 30, 27, 27),
    (28, 33, 29, 29, 24, 31, 36),
    (24, 36, 28, 25, 27, 34),
    (24, 27, 24, 35, 31),
    (24, 32, 36, 24),
    (31, 29, 37),
    (72, 81),
    (122,),
)
TABLE_10: Demand = (
    (408, 408, 104, 102, 104, 103, 104, 104, 104),
    (342, 82, 111, 118, 103, 86, 84, 81),
    (118, 82, 114, 118, 107, 99, 111),
    (84, 120, 121, 105, 95, 117),
    (94, 84, 104, 82, 88),
    (113, 97, 99, 106),
    (100, 85, 95),
    (330, 293),
    (452,),
)

# The paper numbers its ports and leaves these figures open; they are ours.
PORTS = ("JPTYO", "KRPUS", "CNSHA", "TWKHH", "HKHKG", "SGSIN", "LKCMB", "EGPSD", "ESALG", "NLRTM")
_SIZE_TYPE = "42G1"
_WEIGHT_KG = 15_000
_BAY_PITCH_M = 13.5
_ROW_PITCH_M = 2.5
_TIER_PITCH_M = 2.6
_STACKS_A_BLOCK = 5


@dataclass(frozen=True)
class _Case:
    bays: int
    hatches: int  # a bay
    tiers: int  # a block
    demand: Demand
    mean_load: float | None = None  # the demand is scaled to this share of the slots


_CASES = {
    "small": _Case(10, 2, 5, TABLE_3),
    "large": _Case(20, 2, 8, TABLE_10),
    "large-low": _Case(20, 2, 8, TABLE_10, 0.37),
    "large-high": _Case(20, 2, 8, TABLE_10, 0.77),
    "tenfold": _Case(40, 4, 8, TABLE_10, 0.65),
}
CASES = tuple(_CASES)


def paper_voyage(case: str = "small", seed: int = 1, forecast_error: float = 0.2) -> Voyage:
    """One of `CASES`, with every cutoff. The seed changes only the forecast.

    Each port pair's forecast is off by a share drawn evenly from ±`forecast_error`.
    """
    spec, ship = _CASES[case], paper_vessel(case)
    scale = spec.mean_load / mean_load(spec.demand, ship) if spec.mean_load else 1
    demand = tuple(tuple(round(scale * n) for n in row) for row in spec.demand)
    return box_voyage(f"paper-{case}-{seed}", ship, demand, seed, forecast_error)


def paper_vessel(case: str = "small") -> Vessel:
    """1,000 slots for "small", 3,200 for the "large" cases and 12,800 for "tenfold"."""
    spec = _CASES[case]
    return box_vessel(spec.bays, spec.hatches, _STACKS_A_BLOCK, spec.tiers)


@cache
def box_vessel(bays: int, hatches: int, stacks: int, tiers: int) -> Vessel:
    """Equal blocks of `stacks` by `tiers`, on deck and below, under the paper's balance limits."""
    width = hatches * stacks

    def block(hatch: int, first_tier: int, base_m: float) -> tuple[Stack, ...]:
        levels = tuple(range(first_tier, first_tier + 2 * tiers, 2))
        offsets = (hatch * stacks + n - (width - 1) / 2 for n in range(stacks))
        return tuple(Stack(_row(o), o * _ROW_PITCH_M, base_m, levels) for o in offsets)

    deck_m = round(3 + tiers * _TIER_PITCH_M, 1)
    covers = tuple(Hatch(block(h, 82, deck_m), block(h, 2, 2.0)) for h in range(hatches))
    return Vessel(
        f"Box {2 * bays * width * tiers}",
        tuple(Bay(2 + 4 * n, ((bays - 1) / 2 - n) * _BAY_PITCH_M, covers) for n in range(bays)),
        Balance(deck_to_hold=1.0, side_to_side=1.3, fore_to_aft=1.3),
    )


def box_voyage(
    name: str, vessel: Vessel, demand: Demand, seed: int = 1, forecast_error: float = 0.2
) -> Voyage:
    """A voyage of like containers that loads exactly `demand`, over at most ten ports."""
    ports = PORTS[: len(demand) + 1]
    draw, serial = Random(seed), count(1)
    cutoffs, forecast = [], []
    for index, row in enumerate(demand):
        pol, load = ports[index], []
        for pod, boxes in zip(ports[index + 1 :], row, strict=True):
            for _ in range(boxes):
                load.append(Container(_number(next(serial)), pod, _SIZE_TYPE, _WEIGHT_KG, pol=pol))
            expected = round(boxes * (1 + forecast_error * draw.uniform(-1, 1)))
            if index and expected > 0:
                forecast.append(Forecast(pol, pod, _SIZE_TYPE, _WEIGHT_KG, expected))
        cutoffs.append(Cutoff(pol, tuple(load)))
    return Voyage(name, vessel, ports, tuple(cutoffs), tuple(forecast))


def mean_load(demand: Demand, vessel: Vessel) -> float:
    """The share of the slots that is taken, over all legs."""
    legs = sum(boxes * length for row in demand for length, boxes in enumerate(row, 1))
    return legs / len(demand) / (vessel.teu / 2)


def _row(offset: float) -> int:
    away = int(abs(offset) + 0.5)
    return 2 * away - 1 if offset > 0 else 2 * away


@cache
def _number(serial: int) -> str:
    stem = f"YTCU{serial:06}"
    return f"{stem}{iso6346.calc_check_digit(stem)}"
