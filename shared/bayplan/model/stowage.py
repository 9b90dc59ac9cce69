"""What is on board, and where."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from bayplan.model.container import Container
from bayplan.model.errors import InputError, Problem


@dataclass(frozen=True)
class Stowage:
    """An arrival or departure condition. Both mappings are by container number."""

    containers: Mapping[str, Container] = field(default_factory=dict)
    positions: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, placed: Iterable[tuple[Container, str]]) -> Stowage:
        # Sorted, so that a plan does not depend on the order in which a store returns them.
        pairs = sorted(placed, key=lambda pair: pair[0].id)
        if twice := {
            one.id: None for (one, _), (other, _) in pairwise(pairs) if one.id == other.id
        }:
            raise InputError(*(Problem(name, "is listed more than once") for name in twice))
        return cls({box.id: box for box, _ in pairs}, {box.id: at for box, at in pairs})

    def __iter__(self) -> Iterator[tuple[Container, str]]:
        return ((self.containers[name], at) for name, at in self.positions.items())

    def __len__(self) -> int:
        return len(self.positions)
