"""What the carrier has said of a container outlasts a terminal's list that does not repeat it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bayplan.model import Container, Problem

# The facts that decide which cargo sails. A terminal's system seldom knows them.
BOOKED = ("value", "must_go", "priority", "rolled", "transhipment", "operator", "booking")
# These are a list's own to take back, but it is told so.
_FOR_SAFETY = {"dg": "dangerous goods", "reefer": "power", "oversize": "overhang"}
_NAMED = 10


def as_booked(
    before: Sequence[Container], after: Sequence[Container], *, carriers_own: bool = False
) -> tuple[Container, ...]:
    """The revised list, in which each container keeps the booked facts that it is not given.

    In the carrier's own list, a fact that any container has is a column: a blank clears it.
    """
    old = {box.id: box for box in before}
    facts = [f for f in BOOKED if not (carriers_own and any(_has(box, f) for box in after))]

    def completed(box: Container) -> Container:
        kept = {fact: getattr(old[box.id], fact) for fact in _lost(old.get(box.id), box, facts)}
        return replace(box, **kept) if kept else box

    return tuple(map(completed, after))


def taken_back(before: Sequence[Container], after: Sequence[Container]) -> Iterator[Problem]:
    """A warning for each kind of fact that containers of both lists no longer have."""
    old, facts, found = {box.id: box for box in before}, (*_FOR_SAFETY, *BOOKED), defaultdict(list)
    for box in after:
        for fact in _lost(old.get(box.id), box, facts):
            found[fact].append(box.id)
    for fact in (each for each in facts if each in found):
        some = ", ".join(found[fact][:_NAMED]) + ", …" * (len(found[fact]) > _NAMED)
        what = _FOR_SAFETY.get(fact, fact)
        yield Problem("containers", f"takes back the {what} of {len(found[fact]):,}: {some}")


def _lost(old: Container | None, new: Container, facts: Sequence[str]) -> list[str]:
    return [fact for fact in facts if _has(old, fact) and not _has(new, fact)] if old else []


def _has(box: Container, fact: str) -> bool:
    given = getattr(box, fact)
    return given is not None if fact == "value" else bool(given)  # a value may be 0
