"""Some of a call's stacks on CP-SAT, slot by slot, while the others stay as they are.

It has the rules of stacking, gauge and segregation exactly, and stability as linear rows. Lashing
and the view are left to the judge, whose faults are then forbidden one by one.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from math import ceil, floor, inf

import numpy as np
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import LinearExpr

from bayplan.model import Breach, Call, Container, Site, Stowage
from bayplan.planner.afloat.loading import loading_of
from bayplan.planner.afloat.seaworthiness import ARM_M, UP, Seaworthiness
from bayplan.planner.arrival.parameters import COMMON
from bayplan.planner.assembly.parameters import ASSEMBLY
from bayplan.planner.assembly.restow.choices import Choices
from bayplan.planner.assembly.restow.clearances import keep_apart, keep_gauge
from bayplan.planner.assembly.restow.stacks import ENDS, Stacks, kilograms, total
from bayplan.rules.layout import Layout
from bayplan.rules.rolling import ashore_costs
from bayplan.rules.stability import Floats

_OF_A_DECK_STACK = ("lashing", "visibility", "air_draught")
_FINE = 1_000_000  # the parts of one, to which a row's factors are rounded
_PRICE_STEPS = 1_000_000  # from nothing to the dearest choice
_KG = 1000


class Restow:
    """`boxes` are to be stowed in `sites`; the rest of `start` stays. `strict` is as in Choices."""

    def __init__(
        self,
        call: Call,
        start: Mapping[str, str],
        sites: Sequence[Site],
        boxes: Sequence[Container],
        strict: bool,
    ) -> None:
        self._call, self._start = call, start
        self._cargo = {**call.through.containers, **{box.id: box for box in call.load}}
        self._choices = choices = Choices(call, sites, boxes, strict)
        self._model, self._stacks = choices.model, Stacks(choices)
        self._shut = {name: at for name, at in start.items() if name not in choices.by_box}
        self._rest = self._layout(self._shut)
        keep_gauge(choices, self._stacks, self._rest)
        keep_apart(choices, self._rest)
        self.is_impossible = False  # as the last solve proved

    def prefer_the_start(self, held_back: Iterable[str]) -> None:
        """Least cargo ashore, fewest through containers moved, and fewest others. What is
        `held_back` sails only if it must, to carry other cargo or to balance her."""
        call, prices = self._call, []
        ashore = ashore_costs(call) | dict.fromkeys(held_back, -call.costs.ashore)
        for box, position, _, taken, at_home, _ in self._choices:
            stays = self._start.get(box.id) == position
            self._model.add_hint(taken, stays)
            gain = ashore.get(box.id, 0.0) + call.costs.shift_at(call.port) * at_home
            prices.append(gain + call.costs.shift * COMMON.moved * stays)
        step = max(map(abs, prices), default=0.0) / _PRICE_STEPS or 1.0
        gains = [round(price / step) for price in prices]
        self._model.maximize(LinearExpr.weighted_sum([c.taken for c in self._choices], gains))

    def keep_afloat(self, near: Mapping[str, str] | None = None, inside_t: float = 0.0) -> None:
        """Add her limits as they are for a stow `near` the one sought, with any ballast.

        Without one, all cargo is taken to stand as low as it could, which no limit of GM can mind.
        """
        model, stability = self._model, Seaworthiness(self._call)
        layout = self._layout(self._start if near is None else near)
        loading, ballast = loading_of(layout, stability.per_tonne), stability.arrival_ballast
        stability.refer_to(loading, ballast)
        limits = stability.limits(stability.displacement(loading, ballast))
        if not len(limits.low):
            return
        fixed = loading_of(self._rest, stability.per_tonne)
        tier_m = min((choice.box.height_m for choice in self._choices), default=0.0)
        if near is not None:  # the cargo of the opened stacks stands higher than that
            opened = (s for s in layout if s.box.id in self._choices.by_box)
            fixed[UP] += (
                sum(s.box.weight_t * (s.floor_m - s.level * tier_m) for s in opened) / ARM_M
            )
        weights, factors = self._weights(stability.per_tonne, tier_m)
        spans = zip(stability.pumps.least.tolist(), stability.pumps.most.tolist(), strict=True)
        weights += [model.new_int_var(floor(_KG * a), ceil(_KG * b), "") for a, b in spans]
        rows = np.rint(_FINE * np.hstack([limits.cargo @ factors.T, limits.water])).astype(int)
        given = limits.margin * (ASSEMBLY.margin_given if self._choices.strict else 1.0) - inside_t
        spans = zip(limits.low - given, limits.high + given, strict=True)
        for row, (low, high), own in zip(rows.tolist(), spans, limits.cargo @ fixed, strict=True):
            value = LinearExpr.weighted_sum(weights, row)
            if low > -inf:
                model.add(value >= floor(_FINE * _KG * (low - own)))
            if high < inf:
                model.add(value <= ceil(_FINE * _KG * (high - own)))

    def forbid(self, fault: Breach, positions: Mapping[str, str]) -> None:
        """Rule out the stacks that a fault names as they are, or else this whole stow."""
        slots = self._call.vessel.slots
        named = {slots[positions[name]].site for name in fault.containers if name in positions}
        opened = [site for site in self._choices.sites if site in named]
        content = [c for site in opened for c in self._stacks.content(site)] or list(self._choices)
        taken = [choice for choice in content if positions.get(choice.box.id) == choice.position]
        if opened and fault.rule in _OF_A_DECK_STACK:  # it will have to be lower
            level = max(choice.slot.level for choice in taken)
            self._model.add_bool_and([~self._stacks.filled[opened[0], level, end] for end in ENDS])
        else:
            others = () if opened else (c.taken for c in content if c.box.id not in positions)
            self._model.add_bool_or([*(~choice.taken for choice in taken), *others])

    def solve(self, work: float, seed: int = 0, any_will_do: bool = False) -> dict[str, str] | None:
        """The whole ship's positions, if `work` deterministic seconds find any."""
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.random_seed = seed % 2**31
        solver.parameters.max_deterministic_time = work
        solver.parameters.stop_after_first_solution = any_will_do
        status = solver.solve(self._model)
        self.is_impossible = status == cp_model.INFEASIBLE
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None
        return self._shut | {c.box.id: c.position for c in self._choices if solver.value(c.taken)}

    def _weights(self, per_tonne: Floats, tier_m: float) -> tuple[list[cp_model.IntVar], Floats]:
        """The kilograms in each opened stack, and their moment over the stacks' bases in kilogram
        metres; with the loading that one of each makes."""
        contents = [self._stacks.content(site) for site in self._choices.sites]
        sums = [total(content, kilograms) for content in contents]
        each = list(self._choices)
        arms = (c.box.weight_kg * (c.slot.level * tier_m + c.box.height_m / 2) for c in each)
        moments = list(map(floor, arms))
        sums.append(LinearExpr.weighted_sum([c.taken for c in each], moments))
        most = [*(sum(kilograms(c.box) for c in content) for content in contents), sum(moments)]
        weights = [self._model.new_int_var(0, bound, "") for bound in most]
        for weight, value in zip(weights, sums, strict=True):
            self._model.add(weight == value)
        raised = np.zeros(per_tonne.shape[1])
        raised[UP] = 1 / ARM_M
        return weights, np.vstack([per_tonne[[site.index for site in self._choices.sites]], raised])

    def _layout(self, positions: Mapping[str, str]) -> Layout:
        stowage = Stowage.of((self._cargo[name], at) for name, at in positions.items())
        return Layout(self._call.vessel, stowage)
