"""A call as data for drawing, and a voyage as plan.html."""

from __future__ import annotations

from dataclasses import replace

from flask import Response
from flask_smorest import Blueprint

from bayplan.desk.changes import Version, changes, figures
from bayplan.desk.commercial import call_without_values, departure_without_values
from bayplan.desk.findings import as_it_stands
from bayplan.drawing import drawing_of, plan_html
from bayplan.formats.fields import Json
from bayplan.formats.json.plan import prestow_to_json
from bayplan.model import Call, Departure, open_call
from bayplan.rules import judge
from bayplan_booking.auth import caller, check_role, require, visible_voyage
from bayplan_booking.context import reply
from bayplan_booking.desk import schemas
from bayplan_booking.status import call_status
from bayplan_runtime.errors import Conflict
from bayplan_runtime.store import StoredVoyage, departures

blueprint = Blueprint("drawings", __name__, description="What the planner's desk draws.")

CALL = "/v1/voyages/<voyage_id>/calls/<int:call>"
_OF_ARRIVAL = (
    "format",
    "voyage",
    "ship",
    "call",
    "port",
    "ports",
    "containers",
    "identity",
    "pieces",
    "stack_weights",
)


def planned(voyage: StoredVoyage, call: int, number: int | None = None) -> tuple[Call, Departure]:
    """A revision's call and departure, failed or not."""
    departure = voyage.departure(call, number)
    if departure is None:
        progress = call_status(voyage, call, number)["progress"]
        raise Conflict(f"call {call} has no plan; its status is: {progress}")
    return voyage.open(call, number), departure


def _seen(voyage: StoredVoyage, call: int, number: int | None = None) -> tuple[Call, Departure]:
    opened, departure = planned(voyage, call, number)
    if not departure.ready and not caller().has_role("planner"):
        raise Conflict(f"call {call} has failed, and only a planner may see that stowage")
    sailed = voyage.revision(call, number).state == "sailed"
    return opened, departure if sailed else as_it_stands(opened, departure)


def _drawn(voyage: StoredVoyage, opened: Call, departure: Departure) -> Json:
    """What cargo is worth is for planners only."""
    if caller().has_role("planner"):
        return drawing_of(voyage.id, opened, departure)
    unvalued = call_without_values(opened), departure_without_values(opened, departure)
    drawn = drawing_of(voyage.id, *unvalued)
    del drawn["ashore_costs"]
    return drawn


def _record(voyage: StoredVoyage, call: int, number: int | None = None) -> Json:
    """What the sheet to sign says of a revision."""
    status = call_status(voyage, call, number)
    return {name: status[name] for name in ("revision", "approved")}


@blueprint.route(f"{CALL}/drawing")
@require("terminal")
@blueprint.arguments(schemas.HeldDrawingQuery, location="query", as_kwargs=True)
@blueprint.response(200, schemas.Drawing)
def drawing(voyage_id: str, call: int, held: bool, revision: int | None = None) -> Response:
    """The ship, each container on arrival and departure, shifts, stability, moves and pins."""
    from bayplan.formats.terminal import WRITERS

    voyage = visible_voyage(voyage_id, call)
    if held:
        check_role("planner")
        opened, departure = departures.held_departure(voyage, call)
        return reply(drawing_of(voyage.id, opened, departure) | prestow_to_json(opened, departure))
    opened, departure = _seen(voyage, call, revision)
    return reply(
        {
            **_drawn(voyage, opened, departure),
            **_record(voyage, call, revision),
            "downloads": {writer.name: writer.title for writer in WRITERS.values()},
        }
    )


@blueprint.route(f"{CALL}/arrival")
@require("terminal")
@blueprint.response(200, schemas.Drawing)
def arrival(voyage_id: str, call: int) -> Response:
    """The stow with which the ship comes to the first call that has no cutoff, as a drawing."""
    voyage = visible_voyage(voyage_id, call)
    if call != len(voyage.calls) or (call and not voyage.revision(call - 1).usable):
        raise Conflict("this is for the first call without a cutoff, after a call with a plan")
    whole = voyage.until(call, replace(voyage.updates(), port=voyage.port(call)))
    before = voyage.departure(call - 1) if call else None
    stowage, ballast = (
        (before.stowage, before.ballast_on_arrival) if before else (whole.on_board, None)
    )
    opened = open_call(whole, call, stowage, ballast)
    discharged = judge(opened, opened.through.positions, (), opened.ballast_t)
    drawn = _drawn(voyage, opened, discharged)
    return reply({name: drawn[name] for name in _OF_ARRIVAL})


@blueprint.route(f"{CALL}/changes")
@require("terminal")
@blueprint.arguments(schemas.ChangesQuery, location="query", as_kwargs=True)
@blueprint.response(200, schemas.Changes)
def changed(
    voyage_id: str, call: int, before: int | None = None, to: int | None = None
) -> Response:
    """What differs between two revisions: cargo, slots, pins, ballast and the figures."""
    voyage = visible_voyage(voyage_id, call)
    to = voyage.revision(call, to).number
    before = before or max(1, to - 1)
    old, new = (_version(voyage, call, number) for number in (before, to))
    return reply(
        {
            "from": before,
            "to": to,
            "figures": figures(old[1], new[1]) if old[1] and new[1] else None,
            "changes": list(changes(old, new)),
        }
    )


def _version(voyage: StoredVoyage, call: int, number: int) -> Version:
    """A failed stowage counts as no plan, so that nobody loads it."""
    revision = voyage.revision(call, number)
    if call and not revision.arrival:  # it never had its turn, so it is shown on the latest ship
        known = (each.arrival for each in reversed(voyage.calls[call].revisions))
        revision.arrival = next(filter(None, known), None)
    return voyage.open(call, number), voyage.departure(call, number) if revision.usable else None


@blueprint.route("/v1/voyages/<voyage_id>/plan.html")
@require("planner")
@blueprint.response(200, {"type": "string"}, content_type="text/html")
def plan_page(voyage_id: str) -> Response:
    """The calls planned so far, as one self-contained file."""
    voyage = visible_voyage(voyage_id)
    plan = voyage.plan()
    count = len(plan.departures) + bool(plan.failure)
    calls = [_seen(voyage, call) for call in range(count)]
    page = plan_html(voyage.id, calls, [_record(voyage, call) for call in range(count)])
    response = Response(page, mimetype="text/html")
    response.headers.set("Content-Disposition", "attachment", filename="plan.html")
    return response
