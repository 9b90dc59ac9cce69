"""One call: its status, its revisions, and its departure as a file."""

from __future__ import annotations

from functools import partial
from typing import Any

from flask import Response
from flask_smorest import Blueprint

from bayplan.desk.terminal_copy import written_without_values
from bayplan.formats.json.cargo import cutoff_to_json
from bayplan.formats.json.plan import prestow_to_json
from bayplan.formats.terminal import (
    WRITERS,
    departure_file,
)
from bayplan.model import InputError, Problem
from bayplan_booking import plan_schemas, schemas
from bayplan_booking.auth import caller, require, visible_voyage
from bayplan_booking.context import (
    hung_up,
    reply,
    store,
    waiting,
)
from bayplan_booking.port_keys import as_seen
from bayplan_booking.status import call_path, call_status, departure_document
from bayplan_runtime.errors import Conflict
from bayplan_runtime.store import StoredVoyage, prestows, revisions, voyages

blueprint = Blueprint("calls", __name__, description="A voyage's calls, counted from 0.")

CALL = "/v1/voyages/<voyage_id>/calls/<int:call>"
_FILES = {
    writer.media_type.partition(";")[0]: {"schema": {"type": "string", "format": "binary"}}
    for writer in WRITERS.values()
}


@blueprint.route(CALL)
@require("terminal")
@blueprint.arguments(schemas.WaitQuery, location="query", as_kwargs=True)
@blueprint.response(200, schemas.CallStatus)
def status(voyage_id: str, call: int, wait: float) -> Response:
    """A call's status. With `wait`, answer once it has a plan or a failure."""

    def ended(voyage: StoredVoyage) -> bool:
        if call >= len(voyage.calls):
            return False
        return not voyage.busy or voyage.revision(call).state not in ("waiting", "planning")

    voyage = visible_voyage(voyage_id, call)
    with waiting(0 if ended(voyage) else wait) as wait_s:
        if wait_s:
            voyage = voyages.wait(store(), voyage_id, ended, wait_s, hung_up)
    return reply(call_status(voyage, call))


@blueprint.route(f"{CALL}/revisions")
@require("terminal")
@blueprint.response(200, schemas.RevisionList)
def history(voyage_id: str, call: int) -> Response:
    """Every revision of a call, oldest first."""
    voyage = visible_voyage(voyage_id, call)
    count = len(voyage.calls[call].revisions) if call < len(voyage.calls) else 0
    return reply({"revisions": [call_status(voyage, call, n + 1) for n in range(count)]})


@blueprint.route(f"{CALL}/revisions/<int:number>")
@require("terminal")
@blueprint.response(200, plan_schemas.RevisionDetail)
def revision(voyage_id: str, call: int, number: int) -> Response:
    """One revision, with its cutoff, its departure, and where that leaves any pre-stow."""
    voyage = visible_voyage(voyage_id, call)
    departure = voyage.departure(call, number) if voyage.revision(call, number).usable else None
    return reply(
        {
            **call_status(voyage, call, number),
            "cutoff": cutoff_to_json(as_seen(voyage.cutoff(call, number), caller())),
            "departure": departure_document(voyage, call, number),
            **(prestow_to_json(voyage.unpinned(call, number), departure) if departure else {}),
        }
    )


@blueprint.route(f"{CALL}/from-forecast", methods=["POST"])
@require("planner")
@blueprint.response(202, schemas.CallStatus)
def from_forecast(voyage_id: str, call: int) -> Response:
    """Plan a call that has no list yet from the forecast. Once approved, that is its pre-stow."""
    voyage = prestows.plan_from_forecast(store(), voyage_id, call, by=caller().name)
    return reply(call_status(voyage, call), 202, call_path(voyage, call))


@blueprint.route(f"{CALL}/retry", methods=["POST"])
@require("planner")
@blueprint.response(202, schemas.CallStatus)
def retry(voyage_id: str, call: int) -> Response:
    """Plan a failed call again."""
    voyage = revisions.retry(store(), voyage_id, call, by=caller().name)
    return reply(call_status(voyage, call), 202, call_path(voyage, call))


@blueprint.route(f"{CALL}/departure")
@require("terminal")
@blueprint.arguments(schemas.DownloadQuery, location="query")
@blueprint.doc(responses={200: {"content": _FILES}})
@blueprint.response(200, plan_schemas.Departure)
def download(query: dict[str, Any], voyage_id: str, call: int) -> Response:
    """The departure as JSON, or as a BAPLIE, a MOVINS, a CSV list or a workbook."""
    voyage, number = visible_voyage(voyage_id, call), query.get("revision")
    if query["format"] not in ("json", *WRITERS):
        raise InputError(Problem("format", f"must be one of json, {', '.join(WRITERS)}"))
    departure = voyage.departure(call, number)
    if not departure or not voyage.revision(call, number).usable:
        progress = call_status(voyage, call, number)["progress"]
        raise Conflict(f"call {call} has no plan to download; its status is: {progress}")
    if query["format"] == "json":
        return reply(departure_document(voyage, call, number))
    writer, opened = WRITERS[query["format"]], voyage.open(call, number)
    write = (
        writer.write if caller().has_role("planner") else partial(written_without_values, writer)
    )
    response = Response(write(voyage.id, opened, departure), content_type=writer.media_type)
    name = departure_file(writer, opened)
    response.headers.set("Content-Disposition", "attachment", filename=name)
    return response
