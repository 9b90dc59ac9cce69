"""Stage 1: solve the block model for each H, and write a job for each block that changes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from time import monotonic

from msgspec import structs

from bayplan.model import Call, Settings
from bayplan.planner.stages import Assignment
from bayplan.planner.yan2005 import groups
from bayplan.planner.yan2005.arrival import Fixed, fixed_cargo, pinned_slots
from bayplan.planner.yan2005.block_model import BlockModel, BlockProblem
from bayplan.planner.yan2005.estimate import within
from bayplan.planner.yan2005.groups import Groups
from bayplan.planner.yan2005.messages import Box, Job, Notes, Solve, encode
from bayplan.planner.yan2005.options import Options, read_options
from bayplan.planner.yan2005.program import Stop
from bayplan.planner.yan2005.scope import check_call
from bayplan.planner.yan2005.ship import Block, blocks_of

# The paper's stopping gaps.
FIRST_PORT_GAP = 0.05  # of the objective
LATER_GAP = 0.05  # of the call's exports
BLOCK_GAP = 0.10  # of the block's slots

# Of a time limit: the shares by which each stage ends, and what the last fallbacks get in any case.
_STAGE1_ENDS, _STAGE2_ENDS = 0.7, 0.9
_LAST_RESORT_S = 5.0

Placed = Mapping[Block, Mapping[Groups, int]]


@dataclass(frozen=True)
class _Choice:
    group_size: int
    fallback: str
    rank: int  # of the fallback; 0 is the paper's model
    placed: Placed


def assign_blocks(call: Call, settings: Settings, attempt: int) -> Assignment:
    start, limit = monotonic(), settings.time_limit_s
    check_call(call)
    options = read_options(settings.options)
    cargo = (*call.through.containers.values(), *call.load)
    if not cargo:
        return Assignment({}, encode(Notes()))
    fixed = fixed_cargo(call, blocks_of(call.vessel, cargo[0].size_type))
    seed = settings.seed + attempt
    search = _Search(call, fixed, options, seed)
    choice = search.best(None if limit is None else start + _STAGE1_ENDS * limit)
    if choice is None:
        booked = tuple(box.id for box in call.load)
        return Assignment({}, encode(Notes(False, booked, solves=tuple(search.solves))))

    jobs = _jobs(call, choice.placed)
    left = None if limit is None else max(0, start + _STAGE2_ENDS * limit - monotonic())
    texts = {
        block.name: encode(
            structs.replace(
                job,
                gap=options.gap_scale * BLOCK_GAP * block.capacity,
                work=options.stage2_work,
                seconds=None if left is None else left / len(jobs),
                seed=seed % 2**31,
            )
        )
        for block, job in jobs.items()
    }
    loaded = {box.id for job in jobs.values() for box in job.load}
    ashore = tuple(box.id for box in call.load if box.id not in loaded)
    notes = Notes(True, ashore, choice.group_size, choice.fallback, tuple(search.solves))
    return Assignment(texts, encode(notes))


class _Search:
    def __init__(self, call: Call, fixed: dict[Block, Fixed], options: Options, seed: int) -> None:
        self.call, self.fixed, self.options = call, fixed, options
        self.solves: list[Solve] = []
        first, scale = call.index == 0, options.gap_scale
        self._stop = Stop(
            relative_gap=scale * FIRST_PORT_GAP if first else 0,
            absolute_gap=0 if first else scale * LATER_GAP * len(call.load),
            nodes=options.stage1_nodes,
            seed=seed,
        )

    def best(self, deadline: float | None) -> _Choice | None:
        sizes = self._group_sizes()
        choices: list[_Choice] = []
        for tried, size in enumerate(sizes):
            ends = deadline
            if deadline is not None:
                left = deadline - monotonic()
                if choices and left <= 0:
                    break
                ends = monotonic() + left / (len(sizes) - tried)
            if choice := self._first_solved(size, ends):
                choices.append(choice)
        return min(choices, key=lambda each: (each.rank, self._shifts(each.placed)), default=None)

    def _group_sizes(self) -> tuple[int, ...]:
        asked = self.options.group_sizes
        if not isinstance(asked, str):
            return asked
        parts = (2, 4, 8) if asked == "best" else ()
        shares = (max(1, groups.whole_block(self.fixed) // part) for part in parts)
        return tuple(dict.fromkeys((groups.automatic_size(self.fixed), *shares)))

    def _first_solved(self, size: int, deadline: float | None) -> _Choice | None:
        for rank, (fallback, problem) in enumerate(self._problems(size)):
            seconds = None if deadline is None else deadline - monotonic()
            if seconds is not None:
                # Half is held back for the next fallback.
                seconds = (
                    max(seconds, _LAST_RESORT_S) if problem.soft_later_balance else seconds / 2
                )
                if seconds <= 0:
                    continue
            model = BlockModel(problem)
            solution = model.program.solve_with_highs(replace(self._stop, seconds=seconds))
            self.solves.append(solution.solve)
            if solution.values is not None:
                return _Choice(size, fallback, rank, model.placed(solution.values))
        return None

    def _problems(self, size: int) -> Iterator[tuple[str, BlockProblem]]:
        """The paper's model, then ever looser ones for a call that it cannot solve."""
        call, pins = self.call, pinned_slots(self.call)
        free = [box for box in call.load if box.id not in pins]
        booked_size = groups.whole_block(self.fixed) if call.index == 0 else size
        booked = groups.booked_groups(call, free, booked_size)
        forecast = groups.forecast_by_pair(call)
        later = groups.forecast_groups(forecast, size)
        problem = BlockProblem(
            call.index, self.fixed, booked + later, call.vessel.balance, self.options.f
        )
        yield "", problem

        dues = [call.due[box.pod] for box in (*call.through.containers.values(), *call.load)]
        slots = sum(block.capacity for block in self.fixed)
        later = groups.forecast_groups(groups.cut_to_fit(forecast, dues, slots), 1)
        if forecast:
            yield "forecast cut to fit", replace(problem, groups=booked + later)
        singles = groups.booked_groups(call, free, 1)
        if booked_size > 1:
            yield "no groups", replace(problem, groups=singles + later)
        problem = replace(problem, groups=singles, soft_later_balance=True)
        yield "no forecast", problem
        yield "cargo ashore", replace(problem, may_leave_ashore=True)

    def _shifts(self, placed: Placed) -> float:
        """What this call's part commits the voyage to, on one scale for every H.

        The true shifts between blocks if nothing more is loaded, plus the estimate within them.
        """
        now, total = self.call.index, 0.0
        opened: dict[str, set[int]] = {}
        on_deck: list[tuple[str, int, int, int]] = []
        for block, content in self.fixed.items():
            loaded = {group: count for group, count in placed[block].items() if group.load == now}
            total += self.options.f * sum(n * within(g, content.boxes) for g, n in loaded.items())
            lots = [(now - 1, due, count) for due, count in content.boxes.items()]
            lots += ((now, group.due, group.size * count) for group, count in loaded.items())
            if block.on_deck:
                on_deck += ((block.hatch, *lot) for lot in lots)
            else:
                opened.setdefault(block.hatch, set()).update(p for lot in lots for p in lot[:2])
        for box, at in self.call.arrival:
            site = self.call.vessel.slots[at].site
            if box.pod == self.call.port and not site.on_deck:
                opened.setdefault(site.hatch_id, set()).add(now)
        for hatch, load, due, count in on_deck:
            total += count * sum(load < port < due for port in opened.get(hatch, ()))
        return total


def _jobs(call: Call, placed: Placed) -> dict[Block, Job]:
    now, pins = call.index, pinned_slots(call)
    cargo = {**call.through.containers, **{box.id: box for box in call.load}}
    boxes = {name: Box(name, call.due[box.pod]) for name, box in cargo.items()}
    pinned = {at: boxes[name] for name, at in pins.items()}
    arrived = {
        at: boxes[name]
        if name in call.through.positions and pins.get(name, at) == at
        else Box(name, now)
        for name, at in call.arrival.positions.items()
    }
    waiting = {group: list(group.members) for counts in placed.values() for group in counts}
    jobs = {}
    for block, counts in placed.items():
        positions = [at for stack in block.stacks for at in stack]
        arrival = {at: arrived[at] for at in positions if at in arrived}
        own_pins = {at: pinned[at] for at in positions if at in pinned}
        load = [box for at, box in own_pins.items() if arrival.get(at) != box]
        reserved: Counter[tuple[int, int]] = Counter()
        for group, count in counts.items():
            if group.load == now:
                load += (boxes[name] for _ in range(count) for name in waiting[group].pop())
            else:
                reserved[group.load, group.due] += group.size * count
        job = Job(
            now,
            block.stacks,
            arrival,
            tuple(load),
            tuple((*pair, count) for pair, count in sorted(reserved.items())),
            own_pins,
        )
        if load or _buries_a_discharge(job):
            jobs[block] = job
    return jobs


def _buries_a_discharge(job: Job) -> bool:
    return any(
        below.due == job.port < above.due
        for stack in job.stacks
        for below, above in pairwise(job.arrival[at] for at in stack if at in job.arrival)
    )
