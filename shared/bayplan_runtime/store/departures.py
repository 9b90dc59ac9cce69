"""A call's actual departure: taking it, holding it for a planner, and taking it back."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import msgspec

from bayplan.model import Call, Container, Departure, PrestowSlot
from bayplan_runtime.errors import Conflict, NotFound
from bayplan_runtime.events import now
from bayplan_runtime.store import blobs, cutoffs, following
from bayplan_runtime.store.change import Change
from bayplan_runtime.store.connection import Store
from bayplan_runtime.store.records import Held, Upset
from bayplan_runtime.store.stored_voyage import StoredVoyage
from bayplan_runtime.store.upsets import in_words, upsets_in

# Gets the call as it was booked, and the last plan that was ready for it.
Actual = Callable[[Call, Departure | None], Departure]

_INNER = ("file", "upsets", "stow", "revision")


@dataclass(frozen=True)
class Sent:
    """A terminal's file as it came, so that it can be read again when a planner accepts it."""

    data: bytes
    options: Mapping[str, Any]


@dataclass(frozen=True)
class Stow:
    """What such a file was judged to be, with the list and the pre-stow that it goes with."""

    load: tuple[Container, ...]
    prestow: tuple[PrestowSlot, ...]
    departure: Departure


@dataclass(frozen=True)
class Sailing:
    voyage: StoredVoyage
    upsets: list[Upset]
    held: bool = False


def sail(
    store: Store, voyage_id: str, call: int, actual: Actual, *, by: str, sent: Sent | None = None
) -> Sailing:
    """Replace a call's plan with how the ship really sailed, and go on to later calls from that.

    With `sent`, a departure that upsets other ports' cargo only waits for a planner.
    """

    def edit(change: Change) -> Sailing:
        booked, departure, upsets = read(change, call, actual)
        if sent and upsets:
            _hold_departure(change, call, sent, booked, departure, upsets, by)
            return Sailing(change, upsets, held=True)
        _take(change, call, booked, departure, by)
        return Sailing(change, upsets)

    return store.update(voyage_id, edit)


def held_at(voyage: StoredVoyage, call: int, seen: str | None = None) -> Held:
    """The departure that waits at a call. `seen` is the id of the one that a planner looked at."""
    port = voyage.port(call)
    if not (held := voyage.calls[call].held if call < len(voyage.calls) else None):
        refusal = Conflict if seen else NotFound
        raise refusal(f"no departure waits for a planner at call {call} at {port}")
    if seen not in (None, held.id):
        raise Conflict(f"another departure waits at call {call} now: look at that one first")
    return held


def held_departure(voyage: StoredVoyage, call: int) -> tuple[Call, Departure]:
    """What waits at a call, with its faults, on the ship as she was to arrive when it came."""
    held = held_at(voyage, call)
    stow, opened = voyage.read(held.stow, Stow), voyage.unpinned(call, held.revision)
    return replace(opened, load=stow.load, prestow=stow.prestow), stow.departure


def accept(
    store: Store, voyage_id: str, call: int, seen: str, actual: Actual, *, by: str
) -> Sailing:
    """Take the held departure, unless it now upsets other cargo than the planner was shown."""

    def edit(change: Change) -> Sailing:
        held = held_at(change, call, seen)
        booked, departure, upsets = read(change, call, actual)
        if not set(upsets) <= set(change.read(held.upsets, list[Upset])):
            sent = change.read(held.file, Sent)
            _hold_departure(change, call, sent, booked, departure, upsets, held.by)
            return Sailing(change, upsets, held=True)
        note = {"steps": [f"sent by {held.by}, and accepted by {by}: it {in_words(upsets)}"]}
        _take(change, call, booked, departure, held.by, note=note)
        change.emit("departure.accepted", call, id=held.id, kind=held.kind, by=by)
        return Sailing(change, upsets)

    return unless_changed(store.update(voyage_id, edit))


def unless_changed(sailing: Sailing) -> Sailing:
    if sailing.held:
        raise Conflict("the call's cargo has changed since: look again at what waits")
    return sailing


def reject(store: Store, voyage_id: str, call: int, seen: str, *, by: str) -> StoredVoyage:
    def edit(change: Change) -> StoredVoyage:
        held = held_at(change, call, seen)
        change.emit("departure.rejected", call, id=held.id, kind=held.kind, by=by)
        change.calls[call].held = None
        return change

    return store.update(voyage_id, edit)


def reopen(
    store: Store, voyage_id: str, call: int, expected: int | None, *, by: str
) -> StoredVoyage:
    """Take back an actual departure. The call's list, pins, plan and approval come back."""

    def edit(change: Change) -> StoredVoyage:
        current = change.expect(call, expected) if expected else change.revision(call)
        if current.state != "sailed":
            raise Conflict(
                f"only a call that has sailed can be reopened; this one is {current.state}"
            )
        change.make_way(call, by, replan_later=True, advice="")
        old = next(each for each in reversed(change.calls[call].revisions) if each.kind != "actual")
        change.revise(
            call, "reopened", by, cutoff=old.cutoff, containers=old.containers,
            pins=change.put(change.pins(call, old)),
            keeps=old.number if old.state == "ready" else old.keeps,
            note={"steps": [f"the actual departure of revision {current.number} is withdrawn"]},
        )  # fmt: skip
        cutoffs.check_later(change, call)
        return change

    return store.update(voyage_id, edit)


def summary(held: Held) -> dict[str, Any]:
    """As the API and the webhooks tell it."""
    whole: dict[str, Any] = msgspec.to_builtins(held)
    return {name: value for name, value in whole.items() if name not in _INNER}


def read(change: Change, call: int, actual: Actual) -> tuple[Call, Departure, list[Upset]]:
    """The call as booked, the departure, and what it upsets that no planner has accepted yet."""
    sailed = change.departure(call) if change.revision(call).state == "sailed" else None
    change.check_turn(call)
    plans = [each.number for each in change.calls[call].revisions if each.had_plan]
    planned = change.departure(call, plans[-1]) if plans else None
    booked = replace(change.open(call), load=change.posted(call).containers)
    if planned:  # a report of moves names no slot for a container that went where it was planned
        booked = replace(booked, previous=planned.stowage.positions)
    departure = actual(booked, planned)
    known = set(upsets_in(booked, sailed)) if sailed else set()
    return booked, departure, [each for each in upsets_in(booked, departure) if each not in known]


def hold(
    change: Change,
    call: int,
    sent: Sent,
    stow: Stow,
    upsets: list[Upset],
    by: str,
    message: str,
    **more: Any,
) -> None:
    """The same file with the same findings keeps its id, and is told only once."""
    file, listed, record = change.put(sent), change.put(upsets), change.calls[call]
    name, counts = blobs.digest((file, listed, message)), Counter(each.kind for each in upsets)
    if not record.held or record.held.id != name:
        record.held = Held(
            name, by, now(), counts["dropped"], counts["added"], counts["rerouted"],
            message, file, listed, change.put(stow), record.current.number,
            altered=counts["altered"], undeclared=counts["undeclared"], **more,
        )  # fmt: skip
        change.emit("departure.held", call, **summary(record.held))


def _hold_departure(
    change: Change,
    call: int,
    sent: Sent,
    booked: Call,
    departure: Departure,
    upsets: list[Upset],
    by: str,
) -> None:
    stow = Stow(following.actual_load(booked, departure), booked.prestow, departure)
    message = f"the departure {in_words(upsets)}, so it waits for a planner"
    hold(change, call, sent, stow, upsets, by, message)


def _take(
    change: Change, call: int, booked: Call, departure: Departure, by: str, **facts: Any
) -> None:
    change.calls[call].held = None
    sailed = change.revision(call).state == "sailed"
    if sailed and change.departure(call) == following.as_history(departure):
        return
    change.follow(call, by)
    change.revise(call, "actual", by, **facts)
    following.record_actual(change, call, booked, departure)
    cutoffs.check_later(change, call)
