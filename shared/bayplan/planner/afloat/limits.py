"""The ship's limits as linear rows over a loading and a ballast."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

import numpy as np

from bayplan.planner.afloat.parameters import AFLOAT
from bayplan.rules.stability import Floats


@dataclass(frozen=True)
class Limits:
    """`low <= cargo @ loading + water @ ballast <= high`, each row in tonnes at its best lever."""

    cargo: Floats
    water: Floats
    low: Floats
    high: Floats
    whole_ship: list[int]  # the rows for trim, list and the balance ratios
    margin: Floats  # so far outside, a firm row costs little; an aim is missed by degrees
    displacement: float  # as she sails, at which the rows are exact
    leeway: Floats  # so far outside, the rule itself is broken; a mere aim has no rule
    rules: list[str]  # by row; empty where it has no name

    def weighted(self, by: Floats) -> Limits:
        rows = replace(self, cargo=self.cargo * by[:, None], water=self.water * by[:, None])
        return replace(rows, low=self.low * by, high=self.high * by, margin=self.margin * by)

    def values(self, loading: Floats, ballast: Floats) -> Floats:
        return self.cargo @ loading + self.water @ ballast

    def outside(self, values: Floats) -> Floats:
        return np.maximum(np.maximum(self.low - values, values - self.high), 0.0)

    def breach(self, values: Floats) -> Floats:
        """By how much row values, along the last axis, fall outside."""
        outside = self.outside(values)
        in_margin = np.minimum(outside, self.margin)
        total: Floats = (outside - (1 - AFLOAT.margin_share) * in_margin).sum(-1)
        return total


class Row(NamedTuple):
    """One row in its own unit."""

    cargo: Floats
    water: Floats
    low: float
    high: float
    whole_ship: bool = False
    margin: float = 0.0
    leeway: float = inf
    weight: float = 1.0
    rule: str = ""


def scaled(rows: list[Row], per_tonne: Floats, levels: int, displacement: float) -> Limits:
    """`per_tonne` is the loading of a tonne in each stack, and `levels` the length of a ballast."""
    cargo = np.array([row.cargo for row in rows]).reshape(len(rows), per_tonne.shape[1])
    water = np.array([row.water for row in rows]).reshape(len(rows), levels)
    scale = np.abs(cargo @ per_tonne.T).max(axis=1, initial=0.0)
    scale[scale < 1e-7] = 1.0
    scale /= [row.weight for row in rows]
    spans = np.array([(row.low, row.high, row.margin, row.leeway) for row in rows]).reshape(-1, 4)
    low, high, margin, leeway = spans.T / scale
    whole_ship = [at for at, row in enumerate(rows) if row.whole_ship]
    cargo, water = cargo / scale[:, None], water / scale[:, None]
    rules = [row.rule for row in rows]
    return Limits(cargo, water, low, high, whole_ship, margin, displacement, leeway, rules)
