"""Questions about the rest of a voyage. They change nothing, and a worker does any planning."""

from __future__ import annotations

import msgspec
from flask import Response
from flask_smorest import Blueprint

from bayplan.desk.allocations import allocations_to_json
from bayplan.desk.edits import pins_after
from bayplan.desk.quote import loading_call
from bayplan.formats.fields import Json, load
from bayplan.formats.plain import plain
from bayplan_booking.auth import require, visible_voyage
from bayplan_booking.context import hung_up, json_body, reply, store, waiting
from bayplan_booking.desk import schemas
from bayplan_booking.desk.edit_routes import read, reopened
from bayplan_booking.desk.view_routes import CALL
from bayplan_booking.schemas import SideJob, WaitQuery, takes
from bayplan_runtime.errors import Conflict
from bayplan_runtime.store import side_jobs

blueprint = Blueprint("studies", __name__, description="What lies ahead, and alternatives.")


@blueprint.route("/v1/voyages/<voyage_id>/outlook")
@require("planner")
@blueprint.arguments(schemas.OutlookQuery, location="query", as_kwargs=True)
@blueprint.response(200, SideJob)
@blueprint.alt_response(202, schema=SideJob, success=True)
def outlook(voyage_id: str, wait: float, drawings: bool) -> Response:
    """The later calls, planned on the forecast: not firm. 202 until the answer is there."""
    return _ask(visible_voyage(voyage_id).id, "outlook", {"drawings": drawings}, wait)


@blueprint.route("/v1/voyages/<voyage_id>/quotes", methods=["POST"])
@require("planner")
@blueprint.doc(requestBody=takes(schemas.ExtraCargo))
@blueprint.arguments(WaitQuery, location="query", as_kwargs=True)
@blueprint.response(200, SideJob)
@blueprint.alt_response(202, schema=SideJob, success=True)
def quote(voyage_id: str, wait: float) -> Response:
    """Whether extra cargo fits, and the extra shifts over the voyage. 202 until it is known."""
    voyage, extra = visible_voyage(voyage_id), load(schemas.ExtraCargo(), json_body())
    loading_call(voyage.export(), extra)
    return _ask(voyage.id, "quote", plain(extra), wait)


@blueprint.route("/v1/voyages/<voyage_id>/room")
@require("planner")
@blueprint.arguments(WaitQuery, location="query", as_kwargs=True)
@blueprint.response(200, SideJob)
@blueprint.alt_response(202, schema=SideJob, success=True)
def room(voyage_id: str, wait: float) -> Response:
    """The free TEU, tonnes and reefers between the ports to come. 202 until they are known."""
    voyage = visible_voyage(voyage_id)
    sailed = [at for at, call in enumerate(voyage.calls) if call.current.state == "sailed"]
    return _ask(voyage.id, "room", {"first": max(sailed, default=-1) + 1}, wait)


@blueprint.route("/v1/voyages/<voyage_id>/allocations")
@require("planner")
@blueprint.response(200, schemas.Allocations)
def allocations(voyage_id: str) -> Response:
    """Each operator's TEU, tonnes and plugs on every leg, forecast included, and what is over."""
    voyage = visible_voyage(voyage_id)
    return reply(allocations_to_json(voyage.export(), voyage.plan().departures))


@blueprint.route(f"{CALL}/alternatives", methods=["POST"])
@require("planner")
@blueprint.doc(requestBody=takes(schemas.Alternative))
@blueprint.arguments(WaitQuery, location="query", as_kwargs=True)
@blueprint.response(200, SideJob)
@blueprint.alt_response(202, schema=SideJob, success=True)
def alternative(voyage_id: str, call: int, wait: float) -> Response:
    """Another plan for a call, after any `edits`, and its figures against the present plan's."""
    voyage, asked = read(voyage_id, call, schemas.Alternative())
    if (state := voyage.revision(call).state) != "ready":
        raise Conflict(f"an alternative is compared with a ready plan, and this one is {state}")
    # Edits that make no sense are refused here, and not by a job that fails.
    pins_after(reopened(voyage, call, asked["edits"])[0], voyage.departure(call), asked["edits"])
    return _ask(voyage.id, "alternative", msgspec.to_builtins({**asked, "call": call}), wait)


def _ask(voyage_id: str, kind: str, request: Json, wait: float) -> Response:
    job = side_jobs.submit(store(), voyage_id, kind, request)
    with waiting(wait) as wait_s:
        job = side_jobs.read(store(), job["id"], wait_s, hung_up) if wait_s else job
    return reply(job, 200 if job["state"] in ("done", "failed") else 202, f"/v1/jobs/{job['id']}")
