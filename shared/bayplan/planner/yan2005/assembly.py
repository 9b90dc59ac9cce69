"""The blocks' results, put together and judged."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from bayplan.model import Breach, Call, Departure, LeftAshore, Settings
from bayplan.planner.yan2005.messages import Notes, Result, decode
from bayplan.rules import judge

_NO_ROOM = "no block has room for it within the ship's balance limits"
_NO_ASSIGNMENT = Breach(
    "assignment",
    "yan2005 found no blocks for this cargo that keep the ship's balance limits and the pins, "
    "since it never moves a container to another block; use the default method (--method default)",
)


def assemble(call: Call, settings: Settings, notes: str, results: Mapping[str, str]) -> Departure:
    stage1 = decode(notes, Notes)
    positions = dict(call.through.positions)
    for result in results.values():
        positions.update(decode(result, Result).positions)
    departure = judge(call, positions, (LeftAshore(name, _NO_ROOM) for name in stage1.ashore))
    if stage1.assigned:
        return departure
    faults = (_NO_ASSIGNMENT, *departure.verdict.faults)
    return replace(departure, verdict=replace(departure.verdict, faults=faults))
