"""What the stages send each other."""

from __future__ import annotations

from typing import TypeVar

import msgspec
from msgspec import Struct

from bayplan.planner.arrival.pile import Pile
from bayplan.planner.arrival.units import Unit

Message = TypeVar("Message", bound=Struct)


class Job(Struct):
    """One block for stage 2."""

    piles: list[Pile]
    load: list[Unit]
    left_over: float  # the cost in shifts of leaving an easy unit to other blocks
    forecast: list[tuple[int, int, int]]  # the cells that must come here: call, due call, count
    shift_costs: list[float]  # by call, as multiples of the usual one
    seed: int
    work: float
    deadline: float | None


class Stowed(Struct):
    """Stage 2's answer. What it does not list did not fit."""

    stacks: dict[int, list[tuple[str, ...]]]  # by site, bottom up
    cost_ahead: float | None = None  # set when the block was planned over the whole forecast


class Notes(Struct):
    """What the aggregator needs of stage 1."""

    seed: int
    deadline: float | None
    revise: bool = False  # start from the call's previous plan; there are no jobs
    afresh: bool = False  # the call's previous plan counts for nothing
    keep: list[int] = []  # by site: the units that stay as they arrived
    units: list[tuple[str, ...]] = []  # all the others
    rolled: list[str] = []  # the containers that the program chose to leave
    bound: float | None = None
    doubtful: bool = False  # the program broke a limit, and may have lifted much in vain


def encode(message: Struct) -> str:
    return msgspec.json.encode(message).decode()


def decode(text: str, kind: type[Message]) -> Message:
    return msgspec.json.decode(text, type=kind)
