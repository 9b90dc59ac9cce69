"""The rules within each opened stack, in millimetres and kilograms."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import floor, inf

from ortools.sat.python.cp_model import IntVar, LinearExpr

from bayplan.model import Container, Site
from bayplan.model.container import STANDARD_HEIGHT_M
from bayplan.planner.assembly.restow.choices import Choice, Choices
from bayplan.rules.columns import TOLERANCE
from bayplan.rules.gauge import loaded_height_m, takes_top
from bayplan.rules.layout import stacks_over

ENDS = (0, 1)
_MILLI = 1000


def milli(figure: float) -> int:
    return round(_MILLI * figure)


def milli_limit(limit: float) -> int:
    return floor(_MILLI * (limit + TOLERANCE))


def total(choices: Iterable[Choice], figure: Callable[[Container], int]) -> LinearExpr:
    each = list(choices)
    return LinearExpr.weighted_sum([c.taken for c in each], [figure(c.box) for c in each])


def kilograms(box: Container) -> int:
    return round(box.weight_kg)


def _height_mm(box: Container) -> int:
    return milli(loaded_height_m(box))


def _twice_on_an_end(box: Container) -> int:
    """Twice, so that half of a 40 ft is a whole number."""
    return kilograms(box) * (2 if box.length_ft == 20 else 1)


def _twice_for_40_ft_limit(box: Container) -> int:
    return kilograms(box) * (1 if box.length_ft == 20 else 2)


class Stacks:
    """`filled` and `top_mm` are by site, level and end; `top_mm` counts all up to that level."""

    def __init__(self, choices: Choices) -> None:
        self._choices, self._model = choices, choices.model
        self.filled: dict[tuple[Site, int, int], IntVar] = {}
        self.top_mm: dict[tuple[Site, int, int], IntVar | int] = {}
        for site in choices.sites:
            self.top_mm[site, -1, 0] = self.top_mm[site, -1, 1] = 0
            for end in ENDS:
                self._raise_column(site, end)
            for level in range(len(site.stack.tiers)):
                self._keep_tier(site, level)
            self._keep_weights(site)
        for single, site in stacks_over(choices.call.vessel).items():
            if single in choices.sites:
                self._carry(single, site)

    def height_mm(self, site: Site, end: int) -> IntVar | int:
        return self.top_mm[site, len(site.stack.tiers) - 1, end]

    def content(self, site: Site, end: int | None = None) -> list[Choice]:
        """The choices of a column, or of the whole stack."""
        if end is None:
            return self.content(site, 0) + [c for c in self.content(site, 1) if c.slot.ends[0]]
        levels = range(len(site.stack.tiers))
        return [choice for level in levels for choice in self._choices.at(site, level, end)]

    def _bound(self, rule: str, choices: Iterable[Choice]) -> IntVar:
        """Whether one of these is taken that has to keep the rule. What came with a breach of it
        has to only on a new support."""
        model, each = self._model, list(choices)
        excused = [choice for choice in each if rule in choice.came_with]
        bound = self._choices.any_of([choice for choice in each if rule not in choice.came_with])
        if not excused:
            return bound
        either = model.new_bool_var("")
        model.add_implication(bound, either)
        for choice in excused:
            site, level, ends = choice.slot
            under = (c for at in range(level) for e in ends for c in self._choices.at(site, at, e))
            as_it_came = model.add_bool_and([~c.taken for c in under if not c.at_home])
            as_it_came.only_enforce_if([choice.taken, ~either])
        return either

    def _raise_column(self, site: Site, end: int) -> None:
        model, column = self._model, self.content(site, end)
        most_mm = max((_height_mm(choice.box) for choice in column), default=0)
        came_too_high = any("stack_height" in choice.came_with for choice in column)
        for level in range(len(site.stack.tiers)):
            here = self._choices.at(site, level, end)
            self.filled[site, level, end] = self._choices.any_of(here)
            self.top_mm[site, level, end] = top = model.new_int_var(0, (level + 1) * most_mm, "")
            model.add(top == self.top_mm[site, level - 1, end] + total(here, _height_mm))
            if site.stack.max_height_m < inf:
                within = model.add(top <= milli_limit(site.stack.max_height_m))
                if came_too_high:
                    within.only_enforce_if(self._bound("stack_height", here))
            if site.on_deck and self._choices.call.port_limits:
                self._keep_under_ports_limits(here, top)
            if level:
                self._support(site, level, end)

    def _support(self, site: Site, level: int, end: int) -> None:
        filled = self.filled[site, level, end]
        self._model.add_implication(filled, self.filled[site, level - 1, end])
        for under in (c for c in self._choices.at(site, level - 1, end) if takes_top(c.box)):
            on_it = [filled]
            if "top_only" in under.came_with or "out_of_gauge" in under.came_with:
                on_it = [c.taken for c in self._choices.at(site, level, end) if not c.at_home]
            self._model.add_at_most_one([under.taken, *on_it])

    def _keep_under_ports_limits(self, here: list[Choice], top: IntVar) -> None:
        call = self._choices.call
        until: dict[int, list[Choice]] = {}
        for choice in here:
            ahead = self._choices.strict and not choice.at_home
            last = call.due[choice.box.pod] if ahead else call.index + 1
            until.setdefault(last, []).append(choice)
        for last, choices in until.items():
            if (limit_m := call.limits_until(last).max_deck_height_m) < inf:
                within = self._model.add(top <= milli_limit(limit_m))
                within.only_enforce_if(self._choices.any_of(choices))

    def _tier(self, site: Site, level: int) -> list[Choice]:
        fore, aft = (self._choices.at(site, level, end) for end in ENDS)
        return fore + [choice for choice in aft if choice.box.length_ft == 20]

    def _keep_tier(self, site: Site, level: int) -> None:
        model, tier = self._model, self._tier(site, level)
        plugs = site.stack.plugs.get(site.stack.tiers[level], 0)
        reefers = [choice for choice in tier if choice.box.reefer]
        for choice in reefers:
            if plugs < len(ENDS) and "plug" not in choice.came_with:
                model.add(total(reefers, lambda _: 1) <= plugs).only_enforce_if(choice.taken)
        if not level:
            return
        under = self._tier(site, level - 1)
        even = model.add(self.top_mm[site, level - 1, 0] == self.top_mm[site, level - 1, 1])
        even.only_enforce_if(self._bound("uneven", (c for c in tier if c.box.length_ft > 20)))
        on_forty = self._choices.any_of([c for c in under if c.box.length_ft > 20])
        for end in ENDS:
            here = self._choices.at(site, level, end)
            twenty = self._bound("twenty_on_forty", (c for c in here if c.box.length_ft == 20))
            model.add_implication(twenty, ~on_forty)
            if self._choices.call.rules.heavy_below:
                lighter = model.add(total(tier, kilograms) <= total(under, kilograms))
                lighter.only_enforce_if(self._bound("heavy_below", here))

    def _keep_weights(self, site: Site) -> None:
        stack, content = site.stack, self.content(site)
        self._limit(content, kilograms, stack.max_weight_20_t)
        self._limit(content, _twice_for_40_ft_limit, stack.max_weight_40_t)
        if self._choices.strict or self._choices.call.vessel.column_weights:
            for column in (self.content(site, end) for end in ENDS):
                self._limit(column, _twice_on_an_end, stack.column_limit_t)

    def _limit(
        self, content: list[Choice], twice: Callable[[Container], int], limit_t: float
    ) -> None:
        if limit_t == inf:
            return
        within = self._model.add(total(content, twice) <= milli_limit(2 * limit_t))
        if any({"stack_weight", "column_weight"}.intersection(c.came_with) for c in content):
            changed = self._model.new_bool_var("")
            self._model.add_max_equality(changed, [0, *(c.taken for c in content if not c.at_home)])
            within.only_enforce_if(changed)

    def _carry(self, single: Site, site: Site) -> None:
        """Single 20 ft slots bear one end of the stack over them."""
        model, last = self._model, len(single.stack.tiers) - 1
        end = int(single.stack.only_end == "aft")
        lowest = self._choices.at(site, 0, end)
        borne = self._bound("single_slots", lowest)
        bearers = (c for c in self._choices.at(single, last, end) if not takes_top(c.box))
        model.add_bool_or([~borne, *(choice.taken for choice in bearers)])
        step_mm = milli(len(single.stack.tiers) * STANDARD_HEIGHT_M)
        high_enough = model.add(self.height_mm(single, end) >= step_mm)
        forties = (choice for choice in lowest if choice.box.length_ft > 20)
        high_enough.only_enforce_if(self._bound("single_slots", forties))
        column = self.content(single, end) + self.content(site, end)
        self._limit(column, _twice_on_an_end, single.stack.column_limit_t)
