"""Stage 2: the slots of one block."""

from __future__ import annotations

import time
from random import Random

from bayplan.planner.default.construction import Filling, construct, trade
from bayplan.planner.default.messages import Job, Stowed, decode, encode
from bayplan.planner.default.tune import T
from bayplan.planner.lookahead import Outlook, look_ahead


def stow_block(text: str) -> str:
    job = decode(text, Job)
    filling, cost_ahead = (_over_the_forecast(job) if job.forecast else None) or (_best(job), None)
    stacks = {pile.site: [u.boxes for u in s.units] for pile, s in filling.stackings.items()}
    if T.debug > 1: print("   block", len(job.load), len(filling.left), filling.shortfall)
    return encode(Stowed(stacks, cost_ahead))


def _best(job: Job) -> Filling:
    random = Random(job.seed)
    best: Filling | None = None
    for attempt in range(2 + round(60 * job.work * T.work)):
        filling = construct(job.piles, job.load, random, noise=0.9 if attempt else 0.0)
        if filling.left and not _is_late(job):
            trade(filling, tries=150)
        if best is None or filling.cost < best.cost:
            best = filling
        if not best.shortfall or _is_late(job):
            break
    assert best
    return best


def _is_late(job: Job) -> bool:
    return job.deadline is not None and time.time() > job.deadline


def _over_the_forecast(job: Job) -> tuple[Filling, float] | None:
    """Plan by port alone over all later calls; None if the real units cannot follow that plan."""
    outlook = Outlook(
        tiers=tuple(len(pile.plugs) for pile in job.piles),
        stacks=tuple(tuple(unit.due for unit in pile.arrived) for pile in job.piles),
        load=tuple(unit.due for unit in job.load),
        forecast=tuple(job.forecast),
        shift_costs=tuple(job.shift_costs),
    )
    if any(len(stack) > tiers for stack, tiers in zip(outlook.stacks, outlook.tiers, strict=True)):
        return None
    deadline = None if job.deadline is None else time.monotonic() + job.deadline - time.time()
    restow = look_ahead(outlook, job.seed, job.work, deadline)
    kept = {pile: list(pile.arrived[:n]) for pile, n in zip(job.piles, restow.keep, strict=True)}
    loose = [*job.load, *(u for pile, units in kept.items() for u in pile.arrived[len(units) :])]
    loose.sort(key=lambda unit: (unit.shape, -unit.plugs, -unit.weight))
    wanted = [
        (len(kept[pile]) + at, pile.site, pile, due)
        for pile, added in zip(job.piles, restow.added, strict=True)
        for at, due in enumerate(added)
    ]
    for _, _, pile, due in sorted(wanted, key=lambda slot: slot[:2]):
        unit = next(unit for unit in loose if unit.due == due)
        loose.remove(unit)
        kept[pile].append(unit)
    stackings = {pile: stacking for pile in kept if (stacking := pile.stack(kept[pile]))}
    if len(stackings) < len(kept):
        return None
    counted = sum(s.lifted * job.shift_costs[0] + s.top.overstows for s in stackings.values())
    return Filling(stackings, []), restow.cost - counted
