"""The rules that reach from one stack to another: out-of-gauge cargo, and segregation."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from ortools.sat.python.cp_model import IntVar

from bayplan.model import Container, Slot, Stowage
from bayplan.planner.assembly.restow.choices import Choice, Choices
from bayplan.planner.assembly.restow.stacks import Stacks, milli, milli_limit
from bayplan.rules.gauge import Gauge, loaded_height_m
from bayplan.rules.layout import Layout
from bayplan.rules.segregation import Segregation, needs_segregation, segregation_kind


def keep_gauge(choices: Choices, stacks: Stacks, rest: Layout) -> None:
    """`rest` is the cargo of the stacks that stay shut."""
    model, gauge = choices.model, Gauge(choices.call.vessel)
    for stowed in (each for each in rest if each.box.oversize):
        excused = "out_of_gauge" in choices.came_with.get(stowed.box.id, ())
        for (site, end), usable_m in gauge.columns(stowed.box, stowed.slot, stowed.floor_m).items():
            for choice in stacks.content(site, end) if site in choices.sites else ():
                if not (excused and choice.at_home):
                    top = stacks.top_mm[site, choice.slot.level, end]
                    model.add(top <= milli_limit(usable_m)).only_enforce_if(choice.taken)
    heights = {choice.box.height_m for choice in choices}
    for choice in choices:
        if choice.box.oversize and "out_of_gauge" not in choice.came_with:
            box, slot = choice.box, choice.slot
            if not gauge.fits(box, slot, slot.level * max(heights)):
                model.add(choice.taken == 0)
                continue
            for site, end in gauge.columns(box, slot, slot.level * min(heights)):
                floor = stacks.top_mm[slot.site, slot.level - 1, slot.ends[0]]
                usable = floor + milli_limit(slot.site.stack.base_m - site.stack.base_m)
                if site in choices.sites and site.stack.tiers:
                    under = model.add(stacks.height_mm(site, end) <= usable)
                    under.only_enforce_if([choice.taken, stacks.filled[site, 0, end]])
                elif column := [s for s in rest.stacks.get(site, ()) if end in s.ends]:
                    top_mm = milli(column[-1].floor_m + loaded_height_m(column[-1].box))
                    model.add(top_mm <= usable).only_enforce_if(choice.taken)


class _Column(NamedTuple):
    """Containers of one kind in one column, whose levels make no difference."""

    box: Container
    slot: Slot
    taken: list[IntVar]  # none, in a stack that stays shut
    used: IntVar
    excused: bool


def keep_apart(choices: Choices, rest: Layout) -> None:
    model, segregation = choices.model, Segregation(choices.call.vessel)

    def clash(one: _Column, other: _Column) -> bool:
        if (one.excused and other.excused) or not (one.taken or other.taken):
            return False
        if segregation.allows(one.box, one.slot, other.box, other.slot):
            return False
        return choices.strict or any(segregation.breaches(_alone(rest, one, other)))

    for ones, others in combinations_with_replacement(_columns(choices, rest), 2):
        if needs_segregation(ones[0].box, others[0].box):
            for one, other in product(ones, others):
                if not clash(one, other):
                    continue
                if one is other:
                    model.add_at_most_one(one.taken)
                else:
                    model.add_implication(one.used, ~other.used)


def _columns(choices: Choices, rest: Layout) -> list[list[_Column]]:
    """By kind."""
    model = choices.model
    found: dict[object, dict[object, _Column]] = defaultdict(dict)

    def enter(box: Container, slot: Slot, came_with: Collection[str], own: Choice | None) -> None:
        excused = "segregation" in came_with or "ignition" in came_with
        kind, key = found[segregation_kind(box)], (slot.site, slot.ends, box.length_ft, excused)
        if key not in kind:
            used = model.new_bool_var("") if own else model.new_constant(1)
            kind[key] = _Column(box, slot, [], used, excused)
        if own:
            kind[key].taken.append(own.taken)
            model.add_implication(own.taken, kind[key].used)

    arrived = choices.call.arrival.positions
    for name, stowed in rest.stowed.items():
        if stowed.box.dg or stowed.box.reefer:
            came_with = (
                choices.came_with.get(name, ()) if arrived.get(name) == stowed.position else ()
            )
            enter(stowed.box, stowed.slot, came_with, None)
    for choice in choices:
        if choice.box.dg or choice.box.reefer:
            enter(choice.box, choice.slot, choice.came_with, choice)
    return [list(kind.values()) for kind in found.values()]


def _alone(rest: Layout, *columns: _Column) -> Layout:
    placed = (
        (replace(box, id=str(number)), slot.site.position(slot.level, slot.ends))
        for number, (box, slot, *_) in enumerate(columns)
    )
    return Layout(rest.vessel, Stowage.of(placed))
