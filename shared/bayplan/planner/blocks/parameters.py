"""What steers stage 1. Prices are in shifts. What a voyage may set is in `Costs`."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Blocks:
    size: int = 450  # of the coarse program: hatches times the due calls that each considers
    narrow: int = 5  # the fewest of those; under a time limit the first program has two
    # Of the split hatches, the share that a round of the dive fixes. With a forecast it is half of
    # that, and the result is polished, since a poor choice costs again at each later call.
    dive_share: float = 0.5
    polish: int = 200_000  # the most solves times variables; and one solve for a shift of the gap
    # Stages 1 and 2, and then assembly, end by this share of a time limit, and leave so many times
    # the first program's seconds for what must always be done.
    stages_end: tuple[float, float] = (0.6, 2.0)
    assembly_ends: tuple[float, float] = (0.8, 1.3)

    heavy_t: tuple[float, float] = (15, 34)  # from which a 40 ft, and two 20 ft, are a class apart
    band_t: float = 6.0  # of a container, by which classes differ when cargo must be chosen
    weight_share: float = 0.97  # whole containers seldom add up to just a stack's limit
    left_over: float = 0.6  # what a block leaves mostly finds room in another
    worked: float = 0.02  # against working one more hatch, and half of it for each lift
    # Good practice counts for this share of its price. More would scatter a port's cargo over many
    # holds, whose opening a linear program cannot price.
    practice: float = 0.02
    crane_calls: int = 4  # the largest discharges, whose long cranes are reckoned

    # The forecast's rows overstate what a mixed hatch costs it. So they steer what is free today,
    # and a certain shift counts so many times as much as one that they threaten.
    certainty: float = 16.0
    # Multiples of the forecast to keep room for, and what a cell short of each one costs.
    cell_margins: tuple[tuple[float, float], ...] = ((1.0, 0.6), (1.15, 0.2), (1.4, 0.02))
    plug_margins: tuple[tuple[float, float], ...] = ((1.0, 1.0), (1.1, 0.4))
    on_deck: float = 0.004  # for holds before decks, and half of it against one more port a hatch
    worst_tie: float = 0.05  # a cell, for tying a hatch to a port that bars all of the forecast
    stray: float = 1.5  # the cells that one takes from others' claims, in another port's hatch
    shut_in: float = 0.05  # a free cell under deck cargo


BLOCKS = Blocks()
