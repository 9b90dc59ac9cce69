"""Stage 1: choose how each hatch is worked, share the cargo among blocks, and write their jobs."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Mapping
from functools import partial
from math import ceil
from random import Random

from msgspec.structs import replace

from bayplan.model import Call, Settings
from bayplan.planner.default.arrival import Arrival, HatchPiles
from bayplan.planner.default.classes import Classes, coarse_kind, fine_kind
from bayplan.planner.default.dive import dive
from bayplan.planner.default.master import Master, Setting
from bayplan.planner.default.messages import Job, Notes, encode
from bayplan.planner.default.pile import Pile
from bayplan.planner.default.reserve import Reserve
from bayplan.planner.default.revision import is_small_change
from bayplan.planner.default.room import room
from bayplan.planner.default.seaworthiness import Seaworthiness
from bayplan.planner.default.sharing import share_out
from bayplan.planner.default.templates import Template, shortlists, templates
from bayplan.planner.default.units import PAIR, Unit
from bayplan.planner.stages import Assignment

Chosen = Mapping[HatchPiles, Template]
# In shifts. What a block leaves mostly finds room in another, so it costs less than an overstow.
_LEFT_OVER = 0.6
_NEW_TIE = 0.05  # in shifts a cell, for tying a hatch to a call that would bar the whole forecast


def assign_blocks(call: Call, settings: Settings, attempt: int) -> Assignment:
    start, limit = time.time(), settings.time_limit_s

    def by(share: float) -> float | None:
        return None if limit is None else start + share * limit

    notes = Notes(seed=settings.seed * 1000 + attempt, deadline=by(0.85))
    if is_small_change(call):
        notes.revise = True
        return Assignment({}, encode(notes))
    arrival = Arrival(call)
    reserve, stability = Reserve(arrival), Seaworthiness(call)
    waiting = _placeable(arrival.cargo.pair_up(arrival.loose.values()))
    coarse = _coarse_program(Setting(arrival, reserve, stability, by(0.35)), waiting)
    chosen: Chosen = {hatch: choice.templates[0] for hatch, choice in coarse.choices.items()}
    loads: dict[Pile, list[Unit]] = {}
    units = arrival.cargo.pair_up(arrival.loose.values())
    if coarse.program.solve(dual=False):
        notes.bound = coarse.program.objective + call.costs.shift_at(call.port) * arrival.forced
        if coarse.program.prefer():
            coarse.program.solve(dual=False)
        chosen = dive(coarse, Random(notes.seed), noise=0.3 if notes.seed else 0.0)
        units = _units_to_place(coarse, chosen)
        fine = _fine_program(Setting(arrival, reserve, stability, by(0.5)), coarse, chosen, units)
        fine.program.prefer()
        if fine.program.solve(dual=True):
            loads, no_room = share_out(fine)
            notes.no_room = [unit.boxes for unit in no_room]
            notes.long_crane = ceil(fine.program.values[fine.long_crane] - 1e-6)
    keep = {pile: kept for template in chosen.values() for pile, kept in template.keep.items()}
    notes.keep = [keep[pile] for pile in arrival.piles]
    notes.units = [unit.boxes for unit in units]
    jobs = _jobs(arrival, reserve, keep, loads, notes.seed, by(0.65))
    return Assignment(jobs, encode(notes))


def _placeable(units: list[Unit]) -> list[Unit]:
    """Out-of-gauge cargo needs room in other blocks, so it is placed on assembly."""
    return [unit for unit in units if not unit.oversize]


def _coarse_program(setting: Setting, waiting: list[Unit]) -> Master:
    arrival = setting.arrival
    demand = Counter(unit.due for unit in waiting)
    short = shortlists(arrival.hatches, demand)
    options = {
        hatch: templates(hatch, short.get(hatch, sorted(demand)), bool(setting.reserve))
        for hatch in arrival.hatches
    }
    liftable = {u: None for each in options.values() for t in each for u in t.lifted}
    # Stand-ins give the classes that two reefers in one cell would make.
    twins = [
        replace(unit, plugs=plugs)
        for unit in {u.due: u for u in waiting if u.shape == PAIR and u.plugs == 1}.values()
        for plugs in (0, 2)
        if any(2 in pile.plugs for pile in arrival.piles)
    ]
    classes = Classes([*waiting, *liftable, *twins], coarse_kind)
    standing = sum(pile.top_at(-1).weight for pile in arrival.piles)
    cells = sum(room(pile, pile.top_at(-1)).cells for pile in arrival.piles)
    loaded = sum(unit.weight for unit in waiting) * min(1.0, cells / max(len(waiting), 1))
    displacement = setting.stability.lightship + standing + loaded
    offers = {hatch: dict.fromkeys(dues, 0.0) for hatch, dues in short.items()}
    return Master(setting, options, classes, waiting, displacement, lambda h, _: offers.get(h))


def _units_to_place(coarse: Master, chosen: Chosen) -> list[Unit]:
    cargo = coarse.arrival.cargo
    lifted = [cargo.boxes[n] for t in chosen.values() for unit in t.lifted for n in unit.boxes]
    twins = {due: round(coarse.program.values[at]) for due, at in coarse.twin_reefers.items()}
    for unit in (unit for template in chosen.values() for unit in template.lifted):
        twins[unit.due] = twins.get(unit.due, 0) + (unit.plugs == 2)
    return cargo.pair_up([*coarse.arrival.loose.values(), *lifted], twins)


def _fine_program(setting: Setting, coarse: Master, chosen: Chosen, units: list[Unit]) -> Master:
    """Each block is offered the calls that it had in the coarse solution, and its hatch's own."""
    had: dict[Pile, set[int]] = {}
    for block in coarse.all_blocks:
        had[block.piles[0]] = set(block.due[coarse.program.values[block.cells] > 1e-3].tolist())
    reserve = setting.reserve

    def offer(hatch: HatchPiles, pile: Pile) -> dict[int, float]:
        template = chosen[hatch]
        ties = template.ties
        own = {due for due in ties if not pile.on_deck or due <= template.deck_until}
        dues = own | had.get(pile, set()) | {1}
        if not reserve:
            return dict.fromkeys(dues, 0.0)
        served = reserve.cells_needed @ reserve.served(ties)
        return {
            due: (due not in ties) * 0.002
            + _NEW_TIE
            * (served - reserve.cells_needed @ reserve.served(ties | {due}))
            / reserve.cells_needed.sum()
            for due in dues
        }

    units = _placeable(units)
    classes = Classes(units, partial(fine_kind, setting.arrival.cargo))
    settled = {hatch: [template] for hatch, template in chosen.items()}
    return Master(setting, settled, classes, units, coarse.displacement(), offer)


def _jobs(
    arrival: Arrival,
    reserve: Reserve,
    keep: Mapping[Pile, int],
    loads: Mapping[Pile, list[Unit]],
    seed: int,
    deadline: float | None,
) -> dict[str, str]:
    call, jobs = arrival.call, {}
    costs = [call.costs.shift_at(p) / call.costs.shift for p in call.route.horizon[call.index :]]
    alone = len(call.vessel.blocks) == 1
    left_over = max(call.costs.ashore / call.costs.shift, _LEFT_OVER) if alone else _LEFT_OVER
    for hatch in arrival.hatches:
        covered = any(keep[pile] for pile in hatch.deck)
        for piles in filter(None, (hatch.hold, hatch.deck)):
            load = loads.get(piles[0], [])
            forecast = reserve.overflow(sum(len(pile.plugs) for pile in piles))
            # With nothing to load, a shift now may still save several later.
            if load or (forecast and (piles[0].on_deck or not covered)):
                free = [replace(p, arrived=p.arrived[: keep[p]]) for p in piles if not p.pins]
                # A call gets about the same work however many blocks share it.
                work = min(1.0, 4 / max(len(loads), 1))
                job = Job(
                    free, load, left_over, forecast, costs if forecast else [], seed, work, deadline
                )
                jobs[call.vessel.sites[piles[0].site].block] = encode(job)
    return jobs
