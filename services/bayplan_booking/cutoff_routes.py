"""A port's cutoff, as JSON, as a CloudEvent or as a terminal's own file."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

from flask import Response, request
from flask_smorest import Blueprint

from bayplan.formats.fields import load
from bayplan.formats.json.cargo import cutoff_from_json
from bayplan.formats.terminal.booked import taken_back
from bayplan.model import Cutoff, InputError, Problem
from bayplan_booking import cloud_events, schemas
from bayplan_booking.auth import caller, check_port, check_role, require, visible_voyage
from bayplan_booking.context import body, listed, reply, store
from bayplan_booking.port_keys import KeepingBooked, PortLimited
from bayplan_booking.status import call_path, call_status
from bayplan_booking.uploads import Upload
from bayplan_runtime.store import StoredVoyage, cutoffs
from bayplan_runtime.store.cutoffs import Posting

blueprint = Blueprint("cutoffs", __name__, description="The terminals' load lists.")

log = logging.getLogger(__name__)


@blueprint.route("/v1/voyages/<voyage_id>/cutoffs", methods=["POST"])
@require("terminal")
@blueprint.doc(requestBody=schemas.takes(schemas.PostedCutoff, files=True))
@blueprint.arguments(schemas.CutoffQuery, location="query", as_kwargs=True)
@blueprint.response(202, schemas.Receipt)
def post(
    voyage_id: str,
    replan_later: bool,
    port: str | None = None,
    call: int | None = None,
    **options: Any,
) -> Response:
    """Post a cutoff: JSON, a CloudEvent, COPRAR, BAPLIE, MOVINS, CSV, XLSX or XLS.

    202 means that it is stored, and that a plan or a stated failure will follow.
    """
    voyage = visible_voyage(voyage_id)
    if replan_later:
        check_role("planner")
    content, message_id = cloud_events.unwrap(body(), request.headers)
    if isinstance(content, dict):
        call = _call_of(content, call)
    implied = port or (None if call is None else next(iter(voyage.ports[call:]), None))
    upload = None
    if isinstance(content, bytes):
        upload = Upload.read(content, voyage, implied, caller(), options)
        posting = upload.posting(implied, caller())
    else:
        named = implied and isinstance(content, dict)
        posting = _from_json({"port": implied, **content} if named else content, voyage, call)
        if options.get("mode") in ("add", "prestow"):
            posting = _adding(posting)
    if port not in (None, posting.port):
        raise InputError(Problem("port", f"the body is for {posting.port} and the URL for {port}"))
    check_port(posting.port)
    posting = replace(posting, call=call, message_id=message_id, replan_later=replan_later)
    booked = KeepingBooked(posting, by_planner=caller().has_role("planner"))
    if upload or not booked.by_planner:  # a planner's JSON can say all, and so is taken as it is
        posting = booked.posting()
    limited = PortLimited(posting)
    if caller().ports:
        posting = limited.posting()

    try:
        accepted = cutoffs.accept(store(), voyage_id, posting)
    except InputError as error:
        raise (upload.by_row(error) if upload else error) from None
    status = call_status(accepted.voyage, accepted.call)
    remarks = [
        *limited.warnings.get(accepted.call, ()),
        *booked.warnings.get(accepted.call, ()),
        *_reversal(accepted),
        *_taken_back(accepted),
        *_lapsed_pins(accepted),
    ]
    remarks += upload.warnings.get(accepted.call, ()) if upload else ()
    facts = {"voyage": voyage_id, "port": posting.port, "revision": status["revision"]}
    log.info("cutoff accepted" if accepted.changed else "cutoff repeated", extra=facts)
    status.update(voyage=voyage_id, changed=accepted.changed, warnings=listed(remarks))
    status.update(upload.accepted(posting.port) if upload else {})
    return reply(status, 202, call_path(accepted.voyage, accepted.call))


def _reversal(accepted: cutoffs.Accepted) -> Iterator[Problem]:
    """A list that was sent before may be a cancellation, or only a late copy. The sender knows."""
    *earlier, now = accepted.voyage.calls[accepted.call].revisions
    same = [each.number for each in earlier if each.cutoff == now.cutoff]
    if accepted.changed and same and earlier[-1].cutoff != now.cutoff:
        last = [new for old, new in pairwise(earlier) if new.cutoff != old.cutoff][-1]
        undone = f"this undoes revision {last.number}; send that again if it still holds"
        if last.asked_for:
            undone = f"this undoes the planner's change of the list in revision {last.number}"
        yield Problem("containers", f"they are those of revision {same[-1]}, so {undone}")


def _taken_back(accepted: cutoffs.Accepted) -> Iterator[Problem]:
    voyage, call = accepted.voyage, accepted.call
    if accepted.changed and (before := voyage.revision(call).number - 1):
        yield from taken_back(
            voyage.cutoff(call, before).containers, voyage.posted(call).containers
        )


def _lapsed_pins(accepted: cutoffs.Accepted) -> Iterator[Problem]:
    revision = accepted.voyage.revision(accepted.call)
    if accepted.changed and revision.pins and (revision.arrival or not accepted.call):
        for cause in accepted.voyage.lapsed_pins(accepted.call).values():
            yield Problem("pins", cause)


def _adding(posting: Posting) -> Posting:
    """The call's list with these containers added. One with a number that it has replaces that."""

    def read(voyage: StoredVoyage, call: int) -> Cutoff:
        more = posting.read(voyage, call)
        if call >= len(voyage.calls):
            return more
        posted, numbers = voyage.posted(call), {box.id for box in more.containers}
        kept = tuple(box for box in posted.containers if box.id not in numbers)
        questions = tuple(dict.fromkeys((*posted.questions, *more.questions)))
        return replace(more, containers=(*kept, *more.containers), questions=questions)

    return replace(posting, read=read, amends=True)


def _call_of(document: dict[str, Any], in_url: int | None) -> int | None:
    """Take the call's number out of a cutoff."""
    call: int | None = load(schemas.CallNumber(), {"call": document.pop("call", None)})["call"]
    if len({call, in_url} - {None}) > 1:
        raise InputError(Problem("call", f"the body says {call} and the URL says {in_url}"))
    return in_url if call is None else call


def _from_json(document: Any, voyage: StoredVoyage, call: int | None) -> Posting:
    def other_problems(salvaged: Cutoff) -> tuple[Problem, ...]:
        posting = replace(Posting.of(salvaged, ""), call=call)
        posting = PortLimited(posting).posting() if caller().ports else posting
        return cutoffs.problems(voyage, posting) if caller().may_see(salvaged.port) else ()

    try:
        cutoff = cutoff_from_json(document)
    except InputError:  # read it again, to name what else is wrong in the same answer
        cutoff = cutoff_from_json(document, other_problems)
    return Posting.of(cutoff, caller().name)
