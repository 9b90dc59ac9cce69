"""stow-block: give one block's containers their slots."""

from __future__ import annotations

from bayplan.planner import stow_block
from bayplan_runtime.store import Store, runs
from bayplan_runtime.store.steps import Claim, Outcome


def stow(store: Store, claim: Claim) -> Outcome:
    return runs.stowed(claim.step, stow_block(claim.method, claim.input.decode()))


TASKS = {"stow-block": stow}
