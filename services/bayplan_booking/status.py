"""Voyages and calls as the API shows them."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import msgspec

from bayplan.formats.json.cargo import questions_to_json
from bayplan.formats.json.plan import (
    checks_to_json,
    failure_to_json,
    plan_to_json,
)
from bayplan.formats.plain import plain
from bayplan_booking.auth import caller
from bayplan_booking.context import store
from bayplan_booking.port_keys import departure_as_seen
from bayplan_runtime.events import voyage_path
from bayplan_runtime.store import StoredVoyage, departures, runs

Json = dict[str, Any]


def call_path(voyage: StoredVoyage, call: int) -> str:
    return f"{voyage_path(voyage.id)}/calls/{call}"


def voyage_status(voyage: StoredVoyage) -> Json:
    record = voyage.record
    calls = [call for call, port in enumerate(voyage.ports) if caller().may_see(port)]
    return {
        "id": voyage.id,
        "vessel": record.vessel_name,
        "ports": voyage.ports,
        "loop": record.loop,
        "created": record.created,
        "terminals": {p: plain(t) for p, t in voyage.terminals().items() if caller().may_see(p)},
        "calls": [call_status(voyage, call) for call in calls],
    }


def call_status(voyage: StoredVoyage, call: int, number: int | None = None) -> Json:
    status: Json = {
        "questions": questions_to_json(voyage.questions(call, number)),
        "call": call, "port": voyage.port(call), "state": "awaiting_cutoff",
        "progress": "awaiting cutoff", "revision": None, "kind": None, "by": None, "at": None,
        "note": {}, "containers": None, "blocks": None, "shifts": None, "left_ashore": None,
        "cause": None, "faults": [], "approved": None, "not_kept": [], "seconds": {},
        "stay_h": None, "held": None, "withdrawn": False, "exceeded": [],
        "from_forecast": False,
    }  # fmt: skip
    if call >= len(voyage.calls) and number is None:
        return status
    revision = voyage.revision(call, number)
    progress = runs.progress(store(), revision)
    words = {
        "waiting": f"waiting for the plan at {voyage.ports[call - 1]}",
        "stowing_blocks": f"{progress.stowed} of {progress.blocks} blocks stowed",
        "failed": f"failed: {revision.cause}",
    }
    status.update(
        state=progress.state,
        progress=words.get(progress.state, progress.state.replace("_", " ")),
        revision=revision.number,
        kind=revision.kind,
        by=revision.by,
        at=revision.at,
        note=revision.note,
        containers=revision.containers,
        blocks={"stowed": progress.stowed, "total": progress.blocks},
        cause=revision.cause,
        faults=revision.faults,
        not_kept=revision.not_kept,
        seconds=revision.seconds,
        withdrawn=revision.withdrawn,
        from_forecast=voyage.calls[call].from_forecast,
        exceeded=[each._asdict() for each in revision.exceeded],
    )
    if (held := voyage.calls[call].held) and revision is voyage.revision(call):
        status["held"] = departures.summary(held)
    if revision.usable or revision.withdrawn:
        status["shifts"] = {k: getattr(revision, k) for k in ("inter_block", "intra_block")}
        status["left_ashore"], status["stay_h"] = revision.left_ashore, revision.stay_h
        status |= checks_to_json(voyage.checks(revision))
    if revision.approved:
        status["approved"] = msgspec.to_builtins(revision.approved)
    return status


def departure_document(voyage: StoredVoyage, call: int, number: int | None = None) -> Json | None:
    """A revision's departure. One that never was ready is held back, so that nobody loads it."""
    revision, departure = voyage.revision(call, number), voyage.departure(call, number)
    if not departure or not (revision.usable or revision.withdrawn):
        return None
    opened = partial(voyage.unpinned, call, number)
    document = departure_as_seen(departure, opened, caller())
    if revision.withdrawn:
        return {**failure_to_json(departure), **document}
    return {**document, "actual": True} if revision.state == "sailed" else document


def plan_document(voyage: StoredVoyage) -> Json:
    plan = voyage.plan()
    document = plan_to_json(replace(plan, departures=()))
    seen = (call for call, each in enumerate(plan.departures) if caller().may_see(each.port))
    document["departures"] = [departure_document(voyage, call) for call in seen]
    for call in voyage.calls[len(plan.departures) :][:1]:
        if call.current.state == "failed" and not plan.failure:
            document["failure"] = {"port": call.port, "faults": [], "cause": call.current.cause}
    if "failure" in document and not caller().may_see(document["failure"]["port"]):
        del document["failure"]
    return document
