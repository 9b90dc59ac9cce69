"""Stage 2: solve one block's slot model, and carry out this call's part of it."""

from __future__ import annotations

from time import monotonic

from bayplan.planner.yan2005.first_stow import first_stow
from bayplan.planner.yan2005.messages import Box, Job, Result, decode, encode
from bayplan.planner.yan2005.program import Stop
from bayplan.planner.yan2005.slot_model import SlotModel, Stay, most_stays

# A model that is too large for the memory or the time is not built, and the first stow stands.
_MOST_STAYS = 500_000
_SECONDS_A_MODEL, _SECONDS_A_STAY = 0.02, 4e-5


def stow_block(text: str) -> str:
    start, job = monotonic(), decode(text, Job)
    stays, solve = first_stow(job), None
    size = most_stays(job)
    in_time = job.seconds is None or job.seconds >= _SECONDS_A_MODEL + size * _SECONDS_A_STAY
    if in_time and size <= _MOST_STAYS:
        model = SlotModel(job)
        left = None if job.seconds is None else start + job.seconds - monotonic()
        stop = Stop(absolute_gap=job.gap, work=job.work, seconds=left, seed=job.seed)
        solution = model.program.solve_with_cp_sat(stop, model.values_of(stays))
        solve = solution.solve
        if solution.values is not None:
            stays = min(model.stays_of(solution.values), stays, key=_shifts)
    return encode(Result(_positions(job, stays), solve))


def _shifts(stays: list[Stay]) -> int:
    return sum(stay.off < stay.due for stay in stays)


def _positions(job: Job, stays: list[Stay]) -> dict[str, str]:
    """The model knows only discharge ports: give its slots to containers, pinned ones first."""
    slots = {stay.position: stay.due for stay in stays if stay.load == job.port}
    lifted = {s.position: job.arrival[s.position] for s in stays if s.off == job.port < s.due}
    waiting = dict.fromkeys((*job.load, *lifted.values()))
    taken: dict[str, Box] = {}
    for at, box in (*job.pins.items(), *lifted.items()):
        if box in waiting and slots.get(at) == box.due and at not in taken:
            taken[at] = box
            del waiting[box]
    rest = sorted((at for at in slots if at not in taken), key=lambda at: (slots[at], at[-2:], at))
    taken.update(zip(rest, sorted(waiting, key=lambda box: box.due), strict=True))
    return {box.id: at for at, box in taken.items()}
