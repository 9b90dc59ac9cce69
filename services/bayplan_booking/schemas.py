"""Queries, and the bodies that have no file format, for checking and for the OpenAPI document."""

from __future__ import annotations

from typing import Any

from marshmallow import Schema, fields, validate

from bayplan import model
from bayplan.formats import limits
from bayplan.formats.fields import Entries, Items, ValueSchema, name, version, whole
from bayplan.formats.json.cargo import CutoffSchema, ForecastSchema, QuestionSchema
from bayplan.formats.json.sailing import TerminalSchema
from bayplan.formats.json.voyage import VoyageSchema
from bayplan_runtime.keys import ROLES

MAX_WAIT_S = 60
STATES = (
    "awaiting_cutoff", "waiting", "queued", "assigning_blocks", "stowing_blocks", "assembling",
    "ready", "failed", "sailed", "superseded",
)  # fmt: skip


def takes(schema: type[Schema] | None = None, *, files: bool = False) -> dict[str, Any]:
    """A request body, for `Blueprint.doc`."""
    content: dict[str, Any] = {"application/json": {"schema": schema}} if schema else {}
    if files:
        content["application/octet-stream"] = {"schema": {"type": "string", "format": "binary"}}
    return {"required": True, "content": content}


def about(text: str) -> dict[str, Any]:
    return {"metadata": {"description": text}}


class WaitQuery(Schema):
    wait = fields.Float(
        load_default=0,
        validate=validate.Range(0, MAX_WAIT_S),
        **about("Seconds to wait for the work to end."),
    )


class PageQuery(Schema):
    limit = fields.Integer(load_default=100, validate=validate.Range(1, 500))
    after = name(**about("The last id of the page before."))


class FileQuery(Schema):
    weight_unit = fields.String(validate=validate.OneOf(["kg", "t", "lb"]))
    encoding = name()
    strict = fields.Boolean(**about("Refuse a file that draws a question."))
    column = fields.List(
        fields.String(),
        **about("TITLE=FACT[:UNIT], what a table's column holds. Kept for the port's next list."),
    )


class CutoffQuery(FileQuery):
    port = name(**about("For a body that names no port."))
    call = fields.Integer(validate=validate.Range(0, limits.MAX_CALLS), **about("From 0."))
    replan_later = fields.Boolean(load_default=False)
    mode = fields.String(
        validate=validate.OneOf(["replace", "add", "prestow"]),
        **about("Whether it replaces the call's list, adds to it, or is only its pre-stow."),
    )


class DownloadQuery(Schema):
    format = name(load_default="json")
    revision = fields.Integer(validate=validate.Range(1))


class PostedVoyage(VoyageSchema):
    vessel = fields.Raw(  # type: ignore[assignment]
        required=True,
        metadata={
            "description": "The vessel itself, or the id of a registered one.",
            "oneOf": [{"$ref": "#/components/schemas/Vessel"}, {"type": "string"}],
        },
    )


class PostedCutoff(CutoffSchema):
    call = whole(0, limits.MAX_CALLS, **about("From 0. Settles which call on a loop."))


class CallNumber(Schema):
    call = whole(0, limits.MAX_CALLS, allow_none=True)


class Reopening(Schema):
    revision = whole(1, 2**31 - 1, **about("The revision that was seen, as a check."))


class Decision(Schema):
    id = name(required=True, **about("That of the held departure that was seen."))


class ForecastUpdate(ValueSchema):
    format = version()
    forecast = Items(ForecastSchema, limits.MAX_FORECAST_ENTRIES, required=True)

    def make(self, data: dict[str, Any]) -> Any:
        return data["forecast"]


class RotationUpdate(ValueSchema):
    format = version()
    ports = Items(name(), limits.MAX_CALLS, 1, **about("The calls that have no cutoff yet."))
    call = whole(0, limits.MAX_CALLS, **about("The first of them, as a check."))
    new_pods = Entries(name(), name(), limits.MAX_CONTAINERS)
    dropped_ports = Entries(name(), name(), limits.MAX_CALLS)
    terminals = Entries(name(), fields.Nested(TerminalSchema), limits.MAX_CALLS)

    def make(self, data: dict[str, Any]) -> tuple[model.Cutoff, int | None]:
        call = data.pop("call", None)
        return model.Cutoff("", **data), call


class Remark(Schema):
    where = fields.String()
    message = fields.String()


class ProblemDocument(Schema):
    type = fields.String()
    title = fields.String()
    status = fields.Integer()
    detail = fields.String()
    errors = fields.List(fields.Nested(Remark))
    stored_as = fields.Integer(**about("The revision that this same request made before."))


def _counts() -> fields.Dict:
    return fields.Dict(keys=fields.String(), values=fields.Integer(), allow_none=True)


class NotKept(Schema):
    kind = fields.String(validate=validate.OneOf(["pin", "move", "approval"]))
    subject = fields.String(allow_none=True)
    message = fields.String()


class Exceeded(Schema):
    rule = fields.String()
    text = fields.String()
    estimated = fields.Boolean()
    on_arrival = fields.Boolean()


class Checked(Schema):
    """What "ready" means: rules checked on the ship's own data, on estimates, and not at all."""

    checked = fields.List(fields.String())
    estimated = fields.List(fields.String())
    unchecked = fields.List(fields.String())
    unchecked_leg = fields.List(fields.String(), **about("What the voyage gives no data for."))
    checks = fields.String(**about("The same in words."))
    exceeded = fields.List(fields.Nested(Exceeded), **about("Limits, estimated or not."))


class Approved(Schema):
    by = fields.String()
    at = fields.String()
    exceeded = fields.List(fields.String(), **about("The limits that the plan exceeded then."))
    answer = fields.String(**about("Why that was accepted."))
    answers = fields.Dict(keys=fields.String(), values=fields.String(), **about("By question."))


class Held(Schema):
    """A terminal's BAPLIE that waits for a planner, with counts of other ports' containers."""

    id = fields.String()
    kind = fields.String(validate=validate.OneOf(["departure", "proposal"]))
    acceptable = fields.Boolean()
    by = fields.String()
    at = fields.String()
    dropped = fields.Integer()
    added = fields.Integer()
    rerouted = fields.Integer()
    altered = fields.Integer()
    undeclared = fields.Integer()
    message = fields.String()


class Upset(Schema):
    id = fields.String()
    kind = fields.String(
        validate=validate.OneOf(["dropped", "added", "rerouted", "altered", "undeclared"])
    )
    message = fields.String()


class AskedReading(Schema):
    text = fields.String()
    effect = fields.String(validate=validate.OneOf(["keep", "leave_out", "change", "resend"]))


class AskedQuestion(QuestionSchema):
    readings = fields.List(fields.Nested(AskedReading))  # type: ignore[assignment]


class CallStatus(Checked):
    questions = fields.List(fields.Nested(AskedQuestion), **about("Those still open."))
    call = fields.Integer(required=True)
    port = fields.String(required=True)
    state = fields.String(required=True, validate=validate.OneOf(STATES))
    progress = fields.String(required=True)
    revision = fields.Integer(allow_none=True)
    kind = fields.String(allow_none=True)
    by = fields.String(allow_none=True)
    at = fields.String(allow_none=True)
    note = fields.Dict()
    containers = fields.Integer(allow_none=True)
    blocks = _counts()
    shifts = _counts()
    left_ashore = fields.Integer(allow_none=True)
    stay_h = fields.Float(allow_none=True)
    cause = fields.String(allow_none=True)
    faults = fields.List(fields.String())
    approved = fields.Nested(Approved, allow_none=True)
    not_kept = fields.List(fields.Nested(NotKept))
    seconds = fields.Dict(keys=fields.String(), values=fields.Float())
    held = fields.Nested(Held, allow_none=True)
    from_forecast = fields.Boolean(**about("No terminal has sent its list yet."))
    withdrawn = fields.Boolean(**about("It was ready until a later release's rules judged it."))


class Receipt(CallStatus):
    voyage = fields.String()
    changed = fields.Boolean()
    warnings = fields.List(fields.Nested(Remark))
    understood = fields.Dict()
    differences = fields.List(fields.Dict())


class RevisionList(Schema):
    revisions = fields.List(fields.Nested(CallStatus))


class VoyageStatus(Schema):
    questions = fields.List(fields.Nested(AskedQuestion), **about("About a file just sent."))
    id = fields.String(required=True)
    vessel = fields.String()
    ports = fields.List(fields.String())
    loop = fields.Boolean()
    created = fields.String()
    terminals = fields.Dict(keys=fields.String(), values=fields.Nested(TerminalSchema))
    calls = fields.List(fields.Nested(CallStatus))
    understood = fields.Dict()
    warnings = fields.List(fields.Nested(Remark))


class VoyagePage(Schema):
    voyages = fields.List(fields.Nested(VoyageStatus))
    next = fields.String(allow_none=True)


class Health(Schema):
    status = fields.String(validate=validate.OneOf(["alive", "ready"]))


class OwnKey(Schema):
    id = fields.String()
    name = fields.String()
    role = fields.String(validate=validate.OneOf(ROLES))
    ports = fields.List(fields.String(), **about("None means every port."))
    created = fields.String(allow_none=True)


class SideJob(Schema):
    id = fields.String()
    voyage = fields.String()
    kind = fields.String()
    state = fields.String(validate=validate.OneOf(["queued", "running", "done", "failed"]))
    result = fields.Dict(allow_none=True)
    cause = fields.String(allow_none=True)
