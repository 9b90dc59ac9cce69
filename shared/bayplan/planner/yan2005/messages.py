"""What passes between the stages, as JSON text. Ports are call numbers."""

from __future__ import annotations

from typing import TypeVar

import msgspec


class Solve(msgspec.Struct, frozen=True):
    """A model's size, and how its solver fared."""

    variables: int
    constraints: int
    objective: float | None = None
    at_limit: bool = False  # stopped by a limit on work or time, and not by the gap


class Box(msgspec.Struct, frozen=True, array_like=True):
    id: str
    due: int


class Job(msgspec.Struct, frozen=True):
    """One block, from this call to the end of the voyage."""

    port: int
    stacks: tuple[tuple[str, ...], ...]  # positions, from the bottom up
    arrival: dict[str, Box]  # by position; one that a pin takes elsewhere is due here
    load: tuple[Box, ...]
    reserved: tuple[tuple[int, int, int], ...] = ()  # loaded at, due at, how many
    pins: dict[str, Box] = {}  # by position
    gap: float = 0
    work: float = 10
    seconds: float | None = None
    seed: int = 0
    format: int = 1


class Result(msgspec.Struct, frozen=True):
    positions: dict[str, str]  # by container number, of those that are put down at this call
    solve: Solve | None  # None if the model was not built
    format: int = 1


class Notes(msgspec.Struct, frozen=True):
    """Stage 1's word to `assemble`, and its record for experiments."""

    assigned: bool = True
    ashore: tuple[str, ...] = ()
    group_size: int = 0
    fallback: str = ""  # empty if the paper's own model was solved
    solves: tuple[Solve, ...] = ()
    format: int = 1


_Message = TypeVar("_Message", Job, Result, Notes)


def encode(message: Job | Result | Notes) -> str:
    return msgspec.json.encode(message).decode()


def decode(text: str, kind: type[_Message]) -> _Message:
    return msgspec.json.decode(text, type=kind)
