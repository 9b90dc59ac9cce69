"""port-cutoff: assign a call's cargo to blocks, and queue a job for each block that changes."""

from __future__ import annotations

from dataclasses import replace

from bayplan.planner import assign_blocks
from bayplan_runtime.store import Store, runs
from bayplan_runtime.store.steps import Claim, Outcome


def port_cutoff(store: Store, claim: Claim) -> Outcome:
    call, settings = runs.open_run(store, claim)
    attempt = claim.step.attempt
    if settings.time_limit_s is not None and attempt:
        left = settings.time_limit_s - claim.elapsed_s
        if left <= claim.elapsed_s / attempt:
            return runs.skipped(claim.step)
        settings = replace(settings, time_limit_s=left)
    assignment = assign_blocks(call, settings, attempt)
    return runs.assigned(claim.step, assignment.jobs, assignment.notes)


TASKS = {"port-cutoff": port_cutoff}
