"""The desk's requests and answers."""

from __future__ import annotations

from typing import Any

from marshmallow import (
    INCLUDE,
    Schema,
    ValidationError,
    fields,
    pre_load,
    validate,
    validates_schema,
)

from bayplan.desk.operations import MOVES, OPERATIONS, Edit
from bayplan.formats import limits
from bayplan.formats.fields import Entries, Items, Json, ValueSchema, name, number, text, whole
from bayplan.formats.json.cargo import ContainerSchema, ForecastSchema
from bayplan.formats.json.sailing import ConsumablesSchema, TerminalSchema, tank_contents
from bayplan.formats.terminal.sizes import known_size
from bayplan_booking.schemas import CallStatus, Checked, FileQuery, Remark, WaitQuery

MAX_EDITS = 500
_MAX_REASON = 1000


def _revision(**options: Any) -> fields.Integer:
    return whole(1, 2**31 - 1, **options)


def _flag(description: str) -> fields.Boolean:
    return fields.Boolean(load_default=False, metadata={"description": description})


def _names() -> Items:
    return Items(name(), limits.MAX_CONTAINERS, 1)


class TypedContainer(ContainerSchema):
    """Its size may also be a trade's name, such as 40HC."""

    @pre_load
    def _as_iso(self, data: Any, **_: Any) -> Any:
        size = data.get("size_type") if isinstance(data, dict) else None
        return {**data, "size_type": known_size(size) or size} if isinstance(size, str) else data


class EditSchema(ValueSchema):
    value = Edit
    op = fields.String(required=True, validate=validate.OneOf(list(OPERATIONS)))
    container = name()
    containers = _names()
    position = name()
    positions = _names()
    other = name()
    block = name()
    blocks = _names()
    pod = name()
    ballast_t = tank_contents()
    facts = fields.Nested(TypedContainer)
    consumables = fields.Nested(ConsumablesSchema)
    terminals = Entries(name(), fields.Nested(TerminalSchema), limits.MAX_CALLS)
    ports = Items(name(), limits.MAX_CALLS, 1)
    dropped_ports = Entries(name(), name(), limits.MAX_CALLS)
    question = name()
    reading = whole(0, 1000)

    @validates_schema
    def _has_its_fields(self, data: Json, **_: Any) -> None:
        op, (needed, optional) = data["op"], OPERATIONS[data["op"]]
        allowed, errors = {"op", *optional}, dict[str, list[str]]()
        for either in (each.split("|") for each in needed):
            given = [field for field in either if data.get(field) is not None]
            allowed.update(given[:1])
            errors |= {} if given else {either[0]: [f"{op} needs it"]}
        errors |= {field: [f"{op} has no use for it"] for field in sorted(data.keys() - allowed)}
        if data.get("terminals") == {}:
            errors["terminals"] = ["needs at least one port"]
        if errors:
            raise ValidationError(errors)


class PinEditSchema(EditSchema):
    op = fields.String(
        required=True, validate=validate.OneOf([op for op in OPERATIONS if op not in MOVES])
    )


class _Seen(Schema):
    revision = _revision(required=True, metadata={"description": "The revision that was seen."})


class Approval(_Seen):
    ask = _flag("Refuse while a question is open, or a limit is exceeded without an `answer`.")
    answer = text(_MAX_REASON, metadata={"description": "Why the exceeded limits are accepted."})


class _Change(_Seen):
    replan_later = _flag("Go ahead though later calls were edited or approved.")


class Edits(_Change):
    edits = Items(EditSchema, MAX_EDITS, 1, required=True)
    dry_run = fields.Boolean(load_default=False)
    drawn = fields.Boolean(load_default=True, metadata={"description": "A dry run's `drawing`."})


class Replan(_Change):
    edits = Items(PinEditSchema, MAX_EDITS, load_default=list)


class Undo(_Change):
    to = _revision(metadata={"description": "Restore this revision, not the one before."})


class Alternative(_Seen):
    edits = Items(PinEditSchema, MAX_EDITS, load_default=list)
    afresh = _flag("Plan the whole list anew, and not from the present slots.")
    seed = whole(0, 2**31 - 1, metadata={"description": "Another gives another plan."})


class Adoption(_Change):
    job = name(required=True, metadata={"description": "The alternative's job."})


class ExtraCargo(ForecastSchema):
    count = whole(1, limits.MAX_CONTAINERS, required=True)
    weight_kg = number(1, limits.MAX_WEIGHT_KG, load_default=14_000)


class DrawingQuery(Schema):
    revision = fields.Integer(validate=validate.Range(1))


class HeldDrawingQuery(DrawingQuery):
    held = _flag("Draw the departure or the proposal that waits for a planner instead.")


class ChangesQuery(Schema):
    before = fields.Integer(
        data_key="from",
        validate=validate.Range(1),
        metadata={"description": "By default, the revision before `to`."},
    )
    to = fields.Integer(
        validate=validate.Range(1), metadata={"description": "By default, the current revision."}
    )


class Changes(Schema):
    before = fields.Integer(data_key="from")
    to = fields.Integer()
    figures = fields.Dict(keys=fields.String(), values=fields.Dict(), allow_none=True)
    changes = fields.List(fields.Dict())


class ArrivalQuery(FileQuery):
    port = fields.List(
        name(),
        load_default=list,
        validate=validate.Length(max=limits.MAX_CALLS),
        metadata={"description": "Once for each call, in order. Without it they are inferred."},
    )
    derive = fields.Boolean(load_default=False, metadata={"description": "Also the `vessel`."})


class OutlookQuery(WaitQuery):
    drawings = fields.Boolean(load_default=False)


def _objects() -> fields.List[Any]:
    return fields.List(fields.Dict())


class Drawing(Checked):
    """It has more, for the desk's own use."""

    class Meta:
        unknown = INCLUDE

    format = fields.Integer()
    voyage = fields.String()
    call = fields.Integer()
    port = fields.String()
    ports = fields.List(fields.String())
    revision = fields.Integer()
    ready = fields.Boolean()
    ship = fields.Dict(metadata={"description": "Her bays from fore to aft, with their stacks."})
    containers = _objects()
    faults = _objects()
    warnings = _objects()
    rules = _objects()
    questions = _objects()
    shifts = _objects()
    left_ashore = _objects()
    ashore_costs = fields.Dict(metadata={"description": "By container; for a planner's key only."})
    limits = _objects()
    pins = fields.Dict()
    condition = fields.Dict()
    stability = fields.Dict()
    quay = fields.Dict(allow_none=True)


class Allocations(Schema):
    allocations = fields.Dict(keys=fields.String(), values=fields.Dict())
    legs = _objects()
    warnings = fields.List(fields.String())


class ArrivalDraft(Schema):
    voyage = fields.Dict(metadata={"description": "The parts of a voyage file that it gives."})
    warnings = fields.List(fields.Nested(Remark))


class EditOutcome(Checked):
    valid = fields.Boolean()
    faults = fields.List(fields.Dict())
    rules = _objects()
    steps = fields.List(fields.String())
    changes = fields.Dict(keys=fields.String(), values=fields.Dict())
    condition = fields.Dict()
    drawing = fields.Dict(metadata={"description": "On a dry run only."})


class EditReceipt(CallStatus, EditOutcome):
    faults = fields.List(fields.Raw())
