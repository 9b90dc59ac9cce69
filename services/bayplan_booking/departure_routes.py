"""A terminal's BAPLIE, before or after she sails. A planner answers for other ports' cargo."""

from __future__ import annotations

import logging
from typing import Any

from flask import Response
from flask_smorest import Blueprint

from bayplan.formats.fields import load
from bayplan.formats.json.cargo import questions_to_json
from bayplan.formats.json.plan import prestow_to_json
from bayplan.formats.plain import plain
from bayplan.formats.terminal import actual_departure, differences
from bayplan.formats.terminal.doubts import refuse_questions
from bayplan.model import Call, Departure, Problem
from bayplan.model.question import questions_in
from bayplan_booking import plan_schemas, schemas
from bayplan_booking.auth import caller, require, visible_voyage
from bayplan_booking.call_routes import CALL
from bayplan_booking.context import MAX_PROBLEMS, body, has_body, json_body, listed, reply, store
from bayplan_booking.port_keys import departure_as_seen
from bayplan_booking.status import call_path, call_status
from bayplan_booking.uploads import sailed_file
from bayplan_runtime.store import StoredVoyage, departures, proposals
from bayplan_runtime.store.departures import Sailing, Sent
from bayplan_runtime.store.records import Upset
from bayplan_runtime.store.upsets import in_words

blueprint = Blueprint("departures", __name__, description="The terminals' actual departures.")

_HELD = f"{CALL}/held-departure"

log = logging.getLogger(__name__)


@blueprint.route(f"{CALL}/departure", methods=["PUT"])
@require("terminal")
@blueprint.doc(requestBody=schemas.takes(files=True))
@blueprint.arguments(schemas.FileQuery, location="query")
@blueprint.response(200, schemas.Receipt)
@blueprint.alt_response(202, schema=schemas.Receipt, success=True)
def sailed(options: dict[str, Any], voyage_id: str, call: int) -> Response:
    """Replace the plan with the terminal's departure BAPLIE, and report the differences.

    202 means that it upsets other ports' cargo or omits dangerous goods, and waits for a planner.
    """
    voyage, sent = visible_voyage(voyage_id, call), Sent(body(), options)
    report, hold = _Report(voyage, call, sent), None if caller().has_role("planner") else sent
    return report.answer(
        departures.sail(store(), voyage_id, call, report.actual, by=caller().name, sent=hold)
    )


@blueprint.route(f"{CALL}/proposal", methods=["PUT"])
@require("terminal")
@blueprint.doc(requestBody=schemas.takes(files=True))
@blueprint.arguments(schemas.FileQuery, location="query")
@blueprint.response(202, schemas.Receipt)
def propose(options: dict[str, Any], voyage_id: str, call: int) -> Response:
    """Send the terminal's own stow as a BAPLIE, before she sails. It waits for a planner."""
    voyage, sent = visible_voyage(voyage_id, call), Sent(body(), options)
    report = _Report(voyage, call, sent, sailed=False)
    return report.answer(
        proposals.propose(store(), voyage_id, call, report.actual, sent, by=caller().name)
    )


@blueprint.route(_HELD)
@require("terminal")
@blueprint.response(200, plan_schemas.HeldDetail)
def held(voyage_id: str, call: int) -> Response:
    """The departure or proposal that waits for a planner, with what was found in it."""
    voyage = visible_voyage(voyage_id, call)
    waiting = departures.held_at(voyage, call)
    cargo = voyage.read(waiting.upsets, list[Upset])[:MAX_PROBLEMS]
    detail = {**departures.summary(waiting), "cargo": cargo}
    if waiting.kind == "proposal":
        opened, departure = departures.held_departure(voyage, call)
        detail |= prestow_to_json(opened, departure)
        detail["faults"] = [each.message for each in departure.verdict.faults[:MAX_PROBLEMS]]
        detail["departure"] = departure_as_seen(departure, lambda: opened, caller())
    return reply(detail)


@blueprint.route(f"{_HELD}/accept", methods=["POST"])
@require("planner")
@blueprint.doc(requestBody=schemas.takes(schemas.Decision))
@blueprint.response(200, schemas.Receipt)
def accept(voyage_id: str, call: int) -> Response:
    """Make the held departure the truth, or the proposal the call's plan."""
    voyage, seen = visible_voyage(voyage_id, call), load(schemas.Decision(), json_body())["id"]
    waiting = departures.held_at(voyage, call, seen)
    has_sailed = waiting.kind == "departure"
    report = _Report(voyage, call, voyage.read(waiting.file, Sent), sailed=has_sailed)
    take = departures.accept if has_sailed else proposals.accept
    return report.answer(take(store(), voyage_id, call, seen, report.actual, by=caller().name))


@blueprint.route(f"{_HELD}/reject", methods=["POST"])
@require("planner")
@blueprint.doc(requestBody=schemas.takes(schemas.Decision))
@blueprint.response(200, schemas.CallStatus)
def reject(voyage_id: str, call: int) -> Response:
    """Drop what waits. The terminal can send a corrected one."""
    seen = load(schemas.Decision(), json_body())["id"]
    voyage = departures.reject(store(), voyage_id, call, seen, by=caller().name)
    return reply(call_status(voyage, call))


@blueprint.route(f"{CALL}/reopen", methods=["POST"])
@require("planner")
@blueprint.doc(requestBody={**schemas.takes(schemas.Reopening), "required": False})
@blueprint.response(200, schemas.CallStatus)
def reopen(voyage_id: str, call: int) -> Response:
    """Withdraw an actual departure that was sent by mistake, and bring back the plans it cost."""
    asked = load(schemas.Reopening(), json_body() if has_body() else {})
    voyage = departures.reopen(store(), voyage_id, call, asked.get("revision"), by=caller().name)
    log.info("call reopened", extra={"voyage": voyage_id, "port": voyage.port(call)})
    return reply(call_status(voyage, call))


class _Report:
    """Reads a file as a call's departure, and keeps what there is to say of it."""

    def __init__(self, voyage: StoredVoyage, call: int, sent: Sent, *, sailed: bool = True) -> None:
        self._sailed = sailed  # or else it is judged as a plan, and its faults are in `held`
        self._call, self._before = call, voyage.revision(call).number
        self._file = sailed_file(sent.data, sent.options)
        self._strict = bool(sent.options.get("strict"))
        self._warnings: list[Problem] = []
        self._differences: list[dict[str, Any]] = []

    def actual(self, booked: Call, planned: Departure | None) -> Departure:
        water = (planned.ballast_t, planned.arrival_ballast_t) if planned else (None, None)
        as_planned = water if self._file.header.ballast_t is None else (None, None)
        departure, warnings = actual_departure(booked, self._file, *as_planned)
        refuse_questions(warnings if self._strict else ())
        broken = [Problem(each.rule, each.message) for each in departure.verdict.faults]
        found = differences(planned.stowage, departure.stowage) if planned else ()
        self._warnings = [*(broken if self._sailed else ()), *warnings]
        self._differences = [{**plain(each), "message": str(each)} for each in found]
        return departure

    def answer(self, sailing: Sailing) -> Response:
        voyage, now = sailing.voyage, call_status(sailing.voyage, self._call)
        facts = {"voyage": voyage.id, "port": now["port"], "revision": now["revision"]}
        what = "actual departure" if self._sailed else "proposal"
        log.info("%s %s", what, "held" if sailing.held else "stored", extra=facts)
        if sailing.upsets and self._sailed:
            deed = f"it {in_words(sailing.upsets)}"
            fate = ", so nothing changes until a planner accepts it" if sailing.held else ""
            self._warnings.insert(0, Problem("the departure", deed + fate))
        now["questions"] = questions_to_json(questions_in(self._warnings))
        now |= {"warnings": listed(self._warnings), "differences": self._differences}
        now |= {"voyage": voyage.id, "changed": now["revision"] != self._before}
        if sailing.held:
            return reply(now, 202, f"{call_path(voyage, self._call)}/held-departure")
        return reply(now)
