"""The one error for bad input."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the input: the file, field or row, and the cause."""

    where: str
    message: str

    def __str__(self) -> str:
        return f"{self.where}: {self.message}" if self.where else self.message


class InputError(ValueError):
    """Input that cannot be used, with everything that is wrong with it."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def within(self, source: str) -> InputError:
        """The same problems, named as parts of `source`."""
        return InputError(
            *(Problem(f"{source}: {p.where}".removesuffix(": "), p.message) for p in self.problems)
        )
