"""What bounds the work of a restow. None of it is spent on a call that the search plans."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Restowing:
    # The stacks opened beside the faulted ones, at each try. Few are quick, and move little.
    stacks: tuple[int, ...] = (2, 6, 16, 60)
    most_choices: int = 30_000  # containers times slots: a larger model is seldom solved in time
    work: float = 0.5  # deterministic seconds for a good stow: the search improves it afterwards
    most_work: float = 5.0  # and for any stow at all, if that finds none
    rounds: int = 8  # of solving and judging, for the limits that the model has only roughly
    # A top-up asks the judge about the whole ship for each container, so it is kept short.
    most_loaded: int = 100
    most_refused: int = 12


RESTOWING = Restowing()
