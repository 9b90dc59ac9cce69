"""Private: the method of Yan, Tu and Chang (2005), as docs/paper.md describes it."""

from __future__ import annotations

from bayplan.model import Call, Settings
from bayplan.planner.stages import Assignment
from bayplan.planner.yan2005.assembly import assemble
from bayplan.planner.yan2005.scope import check_voyage

__all__ = ["assemble", "assign_blocks", "check_voyage", "stow_block"]


def assign_blocks(call: Call, settings: Settings, attempt: int) -> Assignment:
    from bayplan.planner.yan2005 import stage1  # loads the solvers

    return stage1.assign_blocks(call, settings, attempt)


def stow_block(job: str) -> str:
    from bayplan.planner.yan2005 import stage2  # loads the solvers

    return stage2.stow_block(job)
