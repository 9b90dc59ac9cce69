"""Containers, forecasts, cutoffs and stowages as JSON."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, count
from typing import Any

from marshmallow import ValidationError, fields, pre_load, validate

from bayplan import model
from bayplan.formats import limits
from bayplan.formats.fields import (
    Entries,
    Items,
    Json,
    Name,
    ValueSchema,
    choice,
    flag,
    name,
    number,
    shown,
    text,
    version,
    whole,
)
from bayplan.formats.json.sailing import ConsumablesSchema, TerminalSchema, tank_contents
from bayplan.formats.json.salvage import UNKNOWN, load_checked
from bayplan.formats.plain import plain
from bayplan.model import Container, Cutoff, Problem, Stowage
from bayplan.model.container import (
    HEIGHT_M,
    LENGTH_FT,
    PRIORITIES,
    Breakbulk,
    PrestowSlot,
    Routing,
    Yard,
)
from bayplan.model.question import TOPICS, Question, Reading
from bayplan.model.ship import Ship
from bayplan.rules.imdg import is_class

# Read as ISO 6346, 40HC would be 8 ft high and 45HC 40 ft long. 45GP is one of ISO's type groups.
_TRADE_NAME = re.compile(r"[24]0[A-Z]{2}|45(?!GP|RE|RT|UT|PF|PC|PL|TN|VH|BU|BK)[A-Z]{2}")
_FORM = re.compile("(?!5[13])[0-9A-Z]{4}")  # heights 1 and 3 had gone when length 5 became 45 ft
_unnumbered = count()
MAX_HANDLING, MAX_HANDLING_TEXT = 20, 74  # a subject, and a line of EDIFACT text
MAX_PIECE_CM, MAX_PIECE_SLOTS = 10_000, 500
MAX_YARD_TIER = 20
MAX_VALUE = 10_000_000  # of one container: more than its freight in any currency but the smallest
MAX_EDIFACT_CHARS = 200_000  # of one container
MAX_QUESTIONS, MAX_READINGS, MAX_QUESTION_TEXT = 500, 10, 1000


def size_type_fault(code: str) -> str | None:
    """Why `code` is not a size-type that can be planned, if it is not."""
    known = _FORM.fullmatch(code) and code[0] in LENGTH_FT and code[1] in HEIGHT_M
    # A length of 9 is the old code for "over 40 ft", which the trade uses for 45 ft boxes.
    if known and not _TRADE_NAME.fullmatch(code) and (code[0] != "9" or code[1] in "245"):
        return None
    return f"unknown size code {shown(code)}: use ISO 6346, such as 22G1, 42G1, 45G1 or L5G1"


class SizeType(Name):
    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> str:
        code = super()._deserialize(value, attr, data, **kwargs).upper()
        if fault := size_type_fault(code):
            raise ValidationError(fault)
        return code


class ImdgClass(Name):
    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> str:
        given = shown(value).removesuffix(".0") if type(value) in (int, float) else value
        hazard = super()._deserialize(given, attr, data, **kwargs).upper()
        if not is_class(hazard):
            raise ValidationError(f"{shown(value)} is not an IMDG class, such as 3, 2.1 or 1.4S")
        return hazard


class DangerousGoodsSchema(ValueSchema):
    value = model.DangerousGoods
    imdg_class = ImdgClass(required=True)
    un_number = name()
    subsidiary = Items(ImdgClass(), 10)
    packing_group = name()
    flashpoint_c = number(-300, 1000)
    limited_quantity = flag()
    net_kg = number(0, limits.MAX_WEIGHT_KG)
    reference = name()
    name = text(600)


class RoutingSchema(ValueSchema):
    value = Routing
    origin = name()
    onward_pod = name()
    next_pod = name()
    options = Items(name(), 3)
    pol_terminal = name()
    pod_terminal = name()
    transhipment = name()
    undecided = flag()


class OversizeSchema(ValueSchema):
    value = model.Oversize
    front_cm = number(0, 2000)
    back_cm = number(0, 2000)
    right_cm = number(0, 2000)
    left_cm = number(0, 2000)
    top_cm = number(0, 2000)


class BreakbulkSchema(ValueSchema):
    value = Breakbulk
    length_cm = number(0, MAX_PIECE_CM)
    width_cm = number(0, MAX_PIECE_CM)
    height_cm = number(0, MAX_PIECE_CM)
    slots = Items(
        Name(validate=validate.Regexp(r"^[0-9]{7,8}$", error="is no position, such as 0060182")),
        MAX_PIECE_SLOTS,
    )
    description = text(MAX_HANDLING_TEXT)


class YardSchema(ValueSchema):
    value = Yard
    stack = name(required=True)
    tier = whole(1, MAX_YARD_TIER, required=True)


class ShipSchema(ValueSchema):
    value = Ship
    call_sign = name()
    imo = name()
    voyage = name()
    name = name()


class _CargoSchema(ValueSchema):
    pod = name(required=True)
    size_type = SizeType(required=True)
    weight_kg = number(1, limits.MAX_WEIGHT_KG, required=True)
    reefer = flag()

    def stand_ins(self, sound: Json) -> Json:
        in_odd_bay = sound.get("position", "")[2:3] in tuple("13579")
        return {"pod": UNKNOWN, "size_type": "22G1" if in_odd_bay else "42G1", "weight_kg": 1}


class ContainerSchema(_CargoSchema):
    id = name(required=True)
    pol = name()
    operator = name()
    temperature_c = number(-300, 1000)
    empty = flag()
    dg = Items(DangerousGoodsSchema, 200)
    oversize = fields.Nested(OversizeSchema)
    stow = choice("deck", "hold")
    top_only = flag()
    vgm = flag()
    booking = name()
    delivery = name()
    attached = Items(name(), 20)
    handling = Items(text(MAX_HANDLING_TEXT), MAX_HANDLING)
    temperature_range_c = Items(number(-300, 1000), 2, 2)
    routing = fields.Nested(RoutingSchema)
    position = text(limits.MAX_TEXT)  # `convert` prints it; a load list has no use for it
    breakbulk = fields.Nested(BreakbulkSchema)
    edifact = text(MAX_EDIFACT_CHARS)
    yard = fields.Nested(YardSchema)
    value = number(0, MAX_VALUE)
    must_go = flag()
    priority = whole(PRIORITIES[0], PRIORITIES[-1])
    rolled = flag()
    transhipment = flag()

    @pre_load
    def _size_of_a_piece(self, data: Any, **_: Any) -> Any:
        """Breakbulk has no size-type of its own, so it need not give one."""
        if not isinstance(data, dict) or data.get("size_type") or data.get("breakbulk") is None:
            return data
        piece = BreakbulkSchema().load_sound(data["breakbulk"], {}) or Breakbulk()
        return {**data, "size_type": piece.size_type}

    def make(self, data: Json) -> Any:
        data.pop("position", None)
        if "breakbulk" in data:
            data["top_only"] = True
        return Container(**data)

    def stand_ins(self, sound: Json) -> Json:
        unnumbered = f"{UNKNOWN}{next(_unnumbered)}"
        return {**super().stand_ins(sound), "id": unnumbered, "position": UNKNOWN}


class StowedSchema(ContainerSchema):
    position = name(required=True)

    def make(self, data: Json) -> Any:
        position = data["position"]
        return super().make(data), position


class ForecastSchema(_CargoSchema):
    pol = name(required=True)
    count = whole(0, limits.MAX_FORECAST_COUNT, required=True)
    call = whole(0, 2 * limits.MAX_CALLS)
    value = number(0, MAX_VALUE)
    operator = name()

    def make(self, data: Json) -> Any:
        return model.Forecast(**data)

    def stand_ins(self, sound: Json) -> Json:
        return {**super().stand_ins(sound), "pol": UNKNOWN, "count": 0}


class PrestowSlotSchema(_CargoSchema):
    value = PrestowSlot
    position = name(required=True)
    empty = flag()
    dg = Items(DangerousGoodsSchema, 200)
    oversize = fields.Nested(OversizeSchema)
    id = name()

    def stand_ins(self, sound: Json) -> Json:
        return {**super().stand_ins(sound), "position": UNKNOWN}


class ReadingSchema(ValueSchema):
    value = Reading
    effect = choice("keep", "leave_out", "change", "resend")
    containers = Items(ContainerSchema, limits.MAX_CONTAINERS)
    text = text(MAX_QUESTION_TEXT, required=True)


class QuestionSchema(ValueSchema):
    value = Question
    id = name(required=True)
    where = text(MAX_QUESTION_TEXT, required=True)
    message = text(MAX_QUESTION_TEXT, required=True)
    about = choice(*TOPICS)
    quote = text(MAX_QUESTION_TEXT)
    readings = Items(ReadingSchema, MAX_READINGS, 1, required=True)
    containers = Items(name(), limits.MAX_CONTAINERS)


def questions_field() -> Items:
    return Items(QuestionSchema, MAX_QUESTIONS)


class CutoffSchema(ValueSchema):
    value = model.Cutoff
    format = version()
    port = name(required=True)
    containers = Items(ContainerSchema, limits.MAX_CONTAINERS, required=True)
    forecast = Items(ForecastSchema, limits.MAX_FORECAST_ENTRIES)
    ports = Items(name(), limits.MAX_CALLS, 1)
    new_pods = Entries(name(), name(), limits.MAX_CONTAINERS)
    dropped_ports = Entries(name(), name(), limits.MAX_CALLS)
    consumables = fields.Nested(ConsumablesSchema)
    ballast_t = tank_contents()
    terminals = Entries(name(), fields.Nested(TerminalSchema), limits.MAX_CALLS)
    questions = questions_field()
    prestow = Items(PrestowSlotSchema, limits.MAX_CONTAINERS)

    def stand_ins(self, sound: Json) -> Json:
        return {"port": UNKNOWN, "containers": ()}


class StowageField(Items):
    """Containers with their positions, as in `on_board`."""

    def __init__(self, **options: Any) -> None:
        super().__init__(StowedSchema, limits.MAX_CONTAINERS, **options)

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        placed = super()._deserialize(value, attr, data, **kwargs)
        if twice := repeated(box for box, _ in placed):
            raise ValidationError([f"{box} is listed more than once" for box in twice])
        return Stowage.of(placed)

    def _validate(self, value: Any) -> None:
        """The length is checked before the items are read."""


def repeated(containers: Iterable[Container]) -> list[str]:
    return [box for box, times in Counter(box.id for box in containers).items() if times > 1]


def repeat_problems(containers: Iterable[Container], where: str) -> Iterator[Problem]:
    return (Problem(where, f"{box} is listed more than once") for box in repeated(containers))


def cutoff_from_json(
    document: object, check: Callable[[Cutoff], Iterable[Problem]] = lambda _: ()
) -> Cutoff:
    """`check` sees even a cutoff with faults of form, so that one error names all its problems."""
    cutoff: Cutoff = load_checked(
        CutoffSchema(),
        document,
        lambda found: chain(repeat_problems(found.containers, "containers"), check(found)),
    )
    return cutoff


def cutoff_to_json(cutoff: Cutoff) -> Json:
    return {"port": cutoff.port, "containers": [], **plain(cutoff)}


def questions_to_json(questions: Iterable[Question]) -> list[Json]:
    """As they are shown: with every field, and without the containers of each reading."""
    return [
        {
            **{key: getattr(each, key) for key in ("id", "about", "where", "message", "quote")},
            "containers": list(each.containers),
            "readings": [{"text": one.text, "effect": one.effect} for one in each.readings],
        }
        for each in questions
    ]


def stowage_to_json(stowage: Stowage) -> list[Json]:
    return [{**plain(box), "position": position} for box, position in stowage]
