"""A first solution of the slot model by best fit, so that a solver's limit never leaves none."""

from __future__ import annotations

from math import inf
from typing import NamedTuple

from bayplan.planner.yan2005.messages import Job
from bayplan.planner.yan2005.slot_model import BEFORE, Stay, quantities, working_ports


class _Piled(NamedTuple):
    load: int
    due: int


def first_stow(job: Job) -> list[Stay]:
    block, loads = _Piles(job), quantities(job)
    for port in working_ports(job):
        block.quay = [due for (load, due), n in loads.items() if load == port for _ in range(n)]
        for stack, pile in enumerate(block.piles):
            while any(box.due == port for box in pile):
                block.lift(stack, port)
        if port == job.port:
            block.meet_pins()
        for due in sorted(block.quay, reverse=True):
            block.piles[block.best_fit(due)].append(_Piled(port, due))
    return block.stays


class _Piles:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.piles = [
            [_Piled(BEFORE, job.arrival[at].due) for at in stack if at in job.arrival]
            for stack in job.stacks
        ]
        self.quay: list[int] = []  # the discharge ports of what waits to be put down
        self.stays: list[Stay] = []

    def lift(self, stack: int, port: int) -> None:
        load, due = self.piles[stack].pop()
        self.stays.append(Stay(load, due, port, self.job.stacks[stack][len(self.piles[stack])]))
        if due > port:
            self.quay.append(due)

    def best_fit(self, due: int) -> int:
        """The pile that is worked soonest but not before `due`, or else the one worked last."""

        def misfit(stack: int) -> tuple[bool, float, int]:
            first_out = min((box.due for box in self.piles[stack]), default=inf)
            return first_out < due, abs(first_out - due), -len(self.piles[stack])

        stacks = enumerate(self.job.stacks)
        return min((n for n, slots in stacks if len(self.piles[n]) < len(slots)), key=misfit)

    def meet_pins(self) -> None:
        """Build each stack up to its highest pin."""
        job, port = self.job, self.job.port
        heights = [
            max((level + 1 for level, at in enumerate(slots) if at in job.pins), default=0)
            for slots in job.stacks
        ]
        for stack, slots in enumerate(job.stacks):
            while any(
                at in job.pins and job.pins[at] != job.arrival[at]
                for at in slots[: len(self.piles[stack])]
            ):
                self.lift(stack, port)
        gaps = [
            (stack, at)
            for stack, slots in enumerate(job.stacks)
            for at in slots[len(self.piles[stack]) : heights[stack]]
        ]
        for stack, pile in enumerate(self.piles):
            while len(self.quay) < len(gaps) and len(pile) > heights[stack]:
                self.lift(stack, port)
        for _, at in gaps:
            if at in job.pins:
                self.quay.remove(job.pins[at].due)
        self.quay.sort()
        for stack, at in gaps:
            due = job.pins[at].due if at in job.pins else self.quay.pop()
            self.piles[stack].append(_Piled(port, due))
