"""A mean with its 95% confidence interval."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from math import exp, lgamma, pi, sqrt
from statistics import fmean, stdev
from typing import NamedTuple

import numpy as np


class Interval(NamedTuple):
    mean: float
    half_width: float


def interval(sample: Sequence[float]) -> Interval | None:
    """By Student's t. None of fewer than two values."""
    size = len(sample)
    if size < 2:
        return None
    return Interval(fmean(sample), t_975(size - 1) * stdev(sample) / sqrt(size))


@cache
def t_975(degrees: int) -> float:
    """The 97.5% point, by summing the density: SciPy would be a large dependency for one number."""
    step = 1e-4
    t = np.arange(step / 2, 13, step)  # the point is 12.71 at one degree, and falls from there
    scale = exp(lgamma((degrees + 1) / 2) - lgamma(degrees / 2)) / sqrt(degrees * pi)
    area = np.cumsum(scale * (1 + t**2 / degrees) ** (-(degrees + 1) / 2)) * step
    return float(np.interp(0.475, area, t + step / 2))
