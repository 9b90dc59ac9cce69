"""Stage 1: choose how each hatch is worked, share the cargo among blocks, and write their jobs."""

from __future__ import annotations

import time
from dataclasses import replace

from msgspec import structs

from bayplan.model import Call, Settings
from bayplan.planner.afloat.deck_limits import expected_sight_m
from bayplan.planner.afloat.seaworthiness import Seaworthiness
from bayplan.planner.arrival.condition import Arrival
from bayplan.planner.arrival.low_places import LowPlaces
from bayplan.planner.arrival.reserve import Reserve
from bayplan.planner.arrival.revising import is_small_change
from bayplan.planner.blocks.master import Setting
from bayplan.planner.blocks.parameters import BLOCKS
from bayplan.planner.blocks.programs import Shares, solve
from bayplan.planner.messages import Job, Notes, encode
from bayplan.planner.stages import Assignment

_HURRIED = 2  # the due calls that a hatch considers in the smallest program: its own, and one more


class _Clock:
    """When each step must end. Without a time limit, never."""

    def __init__(self, limit_s: float | None) -> None:
        self._start, self._limit_s = time.time(), limit_s
        self.pace = 0.0  # the seconds that the hurried program took, for this ship and machine

    def end_of(self, step: tuple[float, float]) -> float | None:
        if self._limit_s is None:
            return None
        share, paces_after = step
        return self._start + min(share * self._limit_s, self._limit_s - paces_after * self.pace)


def assign_blocks(call: Call, settings: Settings, attempt: int) -> Assignment:
    afresh, attempt = divmod(attempt, settings.effort)
    clock, seed = _Clock(settings.time_limit_s), settings.seed * 1000 + attempt
    if afresh:
        call = replace(call, previous={})
    if call.prestow or is_small_change(call):  # the carrier or the last plan chose the blocks
        return Assignment({}, encode(Notes(seed, clock.end_of(BLOCKS.assembly_ends), revise=True)))
    arrival = Arrival(call)
    call = arrival.call
    arrival.cap_heights(arrival.under_overhangs())
    arrival.cap_heights(expected_sight_m(call))
    reserve = Reserve(arrival)
    low_places = LowPlaces(arrival) if reserve else None
    setting = Setting(arrival, reserve, Seaworthiness(call), low_places, deadline=None)
    breadth = max(BLOCKS.narrow, BLOCKS.size // max(len(arrival.hatches), 1))
    # Should the solver give up, assembly places everything.
    shares = _in_time(setting, breadth, seed, clock) or Shares(
        {}, arrival.cargo.pair_up(arrival.loose.values())
    )
    keep = {pile: kept for each in shares.chosen.values() for pile, kept in each.keep.items()}
    notes = Notes(
        seed,
        clock.end_of(BLOCKS.assembly_ends),
        afresh=bool(afresh),
        keep=[keep.get(pile, len(pile.arrived)) for pile in arrival.piles],
        units=[unit.boxes for unit in shares.units],
        rolled=sorted(shares.rolled),
        bound=None if shares.doubtful else shares.bound,
        doubtful=shares.doubtful,
    )
    return Assignment(_jobs(setting, shares, notes, clock.end_of(BLOCKS.stages_end)), encode(notes))


def _in_time(setting: Setting, breadth: int, seed: int, clock: _Clock) -> Shares | None:
    """Under a time limit, solve a small program first, and then the largest that time allows."""
    if clock.end_of(BLOCKS.stages_end) is None:
        return solve(setting, breadth, seed)
    start = time.time()
    first = solve(setting, _HURRIED, seed, hurried=True)
    clock.pace = max(time.time() - start, 1e-3)
    deadline = clock.end_of(BLOCKS.stages_end) or start
    # The full programs take about as many paces as each hatch has calls to consider, less one.
    affordable = int((deadline - time.time()) / clock.pace) + 1
    if affordable <= _HURRIED:
        return first
    return solve(replace(setting, deadline=deadline), min(breadth, affordable), seed) or first


def _jobs(setting: Setting, shares: Shares, notes: Notes, deadline: float | None) -> dict[str, str]:
    call, jobs = setting.arrival.call, {}
    costs = [call.costs.shift_at(p) / call.costs.shift for p in call.route.horizon[call.index :]]
    alone = len(call.vessel.blocks) == 1
    left_over = max(setting.arrival.selection.usual * alone, BLOCKS.left_over)
    # A call gets about the same work however many blocks share it.
    work = min(1.0, 4 / max(len(shares.loads), 1))
    for hatch in setting.arrival.hatches:
        covered = any(notes.keep[pile.site] for pile in hatch.deck)
        for piles in filter(None, (hatch.hold, hatch.deck)):
            load = shares.loads.get(piles[0], [])
            forecast = setting.reserve.overflow(sum(len(pile.plugs) for pile in piles))
            # With nothing to load, a shift now may still save several later.
            if load or (forecast and (piles[0].on_deck or not covered)):
                free = [
                    structs.replace(pile, arrived=pile.arrived[: notes.keep[pile.site]])
                    for pile in piles
                    if not pile.pins
                ]
                ahead = costs if forecast else []
                job = Job(free, load, left_over, forecast, ahead, notes.seed, work, deadline)
                jobs[call.vessel.sites[piles[0].site].block] = encode(job)
    return jobs
