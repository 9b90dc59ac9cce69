"""A planner's changes to a call. Each names the revision that it was made from."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from bayplan.model import Call, Departure, Pins
from bayplan_runtime.errors import Conflict
from bayplan_runtime.events import now
from bayplan_runtime.store import cutoffs
from bayplan_runtime.store.change import Change
from bayplan_runtime.store.connection import Store
from bayplan_runtime.store.records import Approval, Revision
from bayplan_runtime.store.stored_voyage import StoredVoyage

_ADVICE = "ask for the later calls to be planned again (replan_later), or change the latest call"


def add(
    store: Store,
    voyage_id: str,
    call: int,
    expected: int,
    departure: Departure,
    pins: Pins,
    *,
    by: str,
    kind: str = "edit",
    note: Mapping[str, Any] | None = None,
    replan_later: bool = False,
) -> StoredVoyage:
    """A new revision with this departure. One that has faults is stored as failed."""

    def edit(change: Change) -> StoredVoyage:
        _expect(change, call, expected)
        change.check_in_port(call)
        _check_turn(change, call)
        if departure.ready and not _carries(departure, change.open(call)):
            raise Conflict("that plan is for other cargo than the call has now: re-plan instead")
        change.reopen(call, by, replan_later=replan_later, advice=_ADVICE)
        change.revise(call, kind, by, pins=change.put(pins), note=dict(note or {}))
        change.settle(call, departure)
        return change

    return store.update(voyage_id, edit)


def replan(
    store: Store,
    voyage_id: str,
    call: int,
    expected: int,
    pins: Pins,
    *,
    by: str,
    note: Mapping[str, Any] | None = None,
    replan_later: bool = False,
) -> StoredVoyage:
    """Plan a call again around these pins, keeping other containers' slots where it can."""

    def edit(change: Change) -> StoredVoyage:
        _expect(change, call, expected)
        change.check_in_port(call)
        change.reopen(call, by, replan_later=replan_later, advice=_ADVICE)
        change.revise(call, "replan", by, pins=change.put(pins), note=dict(note or {}))
        return change

    return store.update(voyage_id, edit)


def approve(store: Store, voyage_id: str, call: int, expected: int, *, by: str) -> StoredVoyage:
    def edit(change: Change) -> StoredVoyage:
        revision = _expect(change, call, expected)
        if revision.state != "ready":
            raise Conflict(f"only a ready plan can be approved; this one is {revision.state}")
        if not revision.approved:
            revision.approved = Approval(by, now())
            change.emit("plan.approved", call, by=by)
        return change

    return store.update(voyage_id, edit)


def retry(store: Store, voyage_id: str, call: int, *, by: str) -> StoredVoyage:
    """Plan a failed call again, as a new revision, so that the failure stays readable."""

    def edit(change: Change) -> StoredVoyage:
        if (state := change.revision(call).state) != "failed":
            raise Conflict(f"only a failed call can be retried; call {call} is {state}")
        change.revise(call, "retry", by)
        return change

    return store.update(voyage_id, edit)


def sail(
    store: Store,
    voyage_id: str,
    call: int,
    actual: Callable[[Call, Departure | None], Departure],
    *,
    by: str,
) -> StoredVoyage:
    """Replace a call's plan with how the ship really sailed, and plan later calls from that.

    `actual` gets the call as it was booked, and the last plan that was ready for it.
    """

    def edit(change: Change) -> StoredVoyage:
        current = change.revision(call)
        _check_turn(change, call)
        ready = [each.number for each in change.calls[call].revisions if each.state == "ready"]
        booked = replace(change.open(call), load=change.posted(call).containers)
        departure = actual(booked, change.departure(call, ready[-1]) if ready else None)
        # The ship has sailed, so a broken rule is something to know, not a reason to refuse.
        verdict = departure.verdict
        verdict = replace(verdict, faults=(), warnings=verdict.faults + verdict.warnings)
        departure = replace(departure, verdict=verdict)
        if current.state == "sailed" and change.departure(call) == departure:
            return change
        ashore = {entry.id for entry in departure.left_ashore}
        through = booked.through.containers
        load = (
            *(box for box, _ in departure.stowage if box.id not in through),
            *(box for box in booked.load if box.id in ashore),
        )
        change.reopen(call, by, replan_later=True, advice="")
        change.revise(call, "actual", by, cutoff=change.put(load), containers=len(load), pins=None)
        change.settle(call, departure, sailed=True)
        cutoffs.check_later(change, call)
        return change

    return store.update(voyage_id, edit)


def _expect(voyage: StoredVoyage, call: int, expected: int) -> Revision:
    revision = voyage.revision(call)
    if revision.number != expected:
        raise Conflict(
            f"call {call} is at revision {revision.number} ({revision.kind} by {revision.by}), "
            f"not {expected}: read it again and repeat the change"
        )
    return revision


def _check_turn(voyage: StoredVoyage, call: int) -> None:
    if call and not voyage.revision(call - 1).usable:
        before = f"call {call - 1} at {voyage.ports[call - 1]}"
        raise Conflict(f"{before} has no plan yet: wait for it, or mend that call first")


def _carries(departure: Departure, call: Call) -> bool:
    """Whether the departure accounts for exactly this call's containers."""
    ashore = {entry.id for entry in departure.left_ashore}
    booked = {box.id: box for box in call.load}
    loaded = {name: box for name, box in booked.items() if name not in ashore}
    aboard = {**call.through.containers, **loaded}
    return ashore <= booked.keys() and departure.stowage.containers == aboard
