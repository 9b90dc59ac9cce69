"""The voyage file."""

from __future__ import annotations

from dataclasses import replace
from itertools import chain
from typing import Any

from marshmallow import ValidationError, fields

from bayplan import model
from bayplan.formats import limits
from bayplan.formats.fields import (
    FORMAT,
    Entries,
    Items,
    Json,
    Notes,
    ValueSchema,
    choice,
    flag,
    load,
    name,
    number,
    shown,
    text,
    version,
    whole,
)
from bayplan.formats.json.cargo import (
    CutoffSchema,
    ForecastSchema,
    ShipSchema,
    StowageField,
    StowedSchema,
    cutoff_to_json,
    questions_field,
    repeat_problems,
    stowage_to_json,
)
from bayplan.formats.json.consistency import voyage_problems
from bayplan.formats.json.sailing import (
    ConsumablesSchema,
    MarginsSchema,
    TerminalSchema,
    TimesSchema,
    tank_contents,
)
from bayplan.formats.json.salvage import load_checked
from bayplan.formats.json.vessel import VesselField, vessel_to_json
from bayplan.formats.plain import plain
from bayplan.model import Problem, Stowage, Vessel, Voyage
from bayplan.model.voyage import METHODS

_LEAST_SHIFT_COST, _MAX_COST = 1e-3, 1e6
_MAX_OPERATORS, _MAX_ALLOCATION = 200, 1e6
_SPANS = {
    "shift": (_LEAST_SHIFT_COST, _MAX_COST),
    **dict.fromkeys(("roll_empty", "roll_transhipment", "roll_reefer", "roll_again"), (0, 100)),
    "roll_priority": (1, 10),
    "split_booking": (0, 1),
    "forecast_error": (0, 1),
}


class RulesSchema(ValueSchema):
    value = model.Rules
    heavy_below = flag()


def _price(key: str) -> fields.Field[Any]:
    if key.endswith("_by_port"):
        return Entries(name(), number(0, _MAX_COST), limits.MAX_CALLS)
    return number(*_SPANS.get(key, (0, _MAX_COST)))


CostsSchema = type(
    "CostsSchema",
    (ValueSchema,),
    {"value": model.Costs, **{key: _price(key) for key in model.Costs.__dataclass_fields__}},
)


class PortLimitsSchema(ValueSchema):
    value = model.PortLimits
    max_displacement_t = number(0)
    max_deck_height_m = number(0)
    max_draught_m = number(0, 100)
    max_air_draught_m = number(1, 300)
    water_t_per_m3 = number(0.99, 1.05)


class AllocationSchema(ValueSchema):
    value = model.Allocation
    teu = number(0, _MAX_ALLOCATION)
    tonnes = number(0, _MAX_ALLOCATION)
    plugs = number(0, _MAX_ALLOCATION)


def _check_option(value: object) -> None:
    if isinstance(value, str):
        sound = value.isprintable() and len(value) <= limits.MAX_TEXT
    else:
        sound = isinstance(value, int | float) and abs(value) <= 1e12
    if not sound:
        raise ValidationError(f"must be a number or a short text, not {shown(value)}")


class SettingsSchema(ValueSchema):
    value = model.Settings
    method = choice(*METHODS)
    seed = whole(0, 2**31 - 1)
    effort = whole(1, limits.MAX_EFFORT)
    time_limit_s = number(0.001, 86_400)
    options = Entries(name(), fields.Raw(validate=_check_option), limits.MAX_OPTIONS)


class VoyageSchema(ValueSchema):
    value = model.Voyage
    format = version()
    id = name(required=True)
    vessel = VesselField(required=True)
    ports = Items(name(), limits.MAX_CALLS, 1, required=True)
    loop = flag()
    rules = fields.Nested(RulesSchema)
    costs = fields.Nested(CostsSchema)
    port_limits = Entries(name(), fields.Nested(PortLimitsSchema), limits.MAX_CALLS)
    settings = fields.Nested(SettingsSchema)
    on_board: Items = StowageField()
    forecast = Items(ForecastSchema, limits.MAX_FORECAST_ENTRIES)
    cutoffs = Items(CutoffSchema, limits.MAX_CALLS)
    notes = Notes()
    consumables = Entries(name(), fields.Nested(ConsumablesSchema), 2 * limits.MAX_CALLS)
    times = Entries(name(), fields.Nested(TimesSchema), 2 * limits.MAX_CALLS)
    margins = fields.Nested(MarginsSchema)
    ballast_t = tank_contents()
    terminals = Entries(name(), fields.Nested(TerminalSchema), limits.MAX_CALLS)
    port_aliases = Entries(name(), name(), 10 * limits.MAX_CALLS)
    carrier = text(limits.MAX_TEXT)
    sender = text(limits.MAX_TEXT)
    recipient = text(limits.MAX_TEXT)
    ship = fields.Nested(ShipSchema)
    questions = questions_field()
    allocations = Entries(name(), fields.Nested(AllocationSchema), _MAX_OPERATORS)


class _CheckedSchema(VoyageSchema):
    """Loads the voyage with its repeated numbers on board, which a Stowage cannot hold."""

    on_board = Items(StowedSchema, limits.MAX_CONTAINERS)

    def make(self, data: Json) -> tuple[Voyage, list[Problem]]:
        placed = data.pop("on_board", ())
        repeats = list(repeat_problems((box for box, _ in placed), "on_board"))
        once = {box.id: (box, position) for box, position in placed}
        return Voyage(**data, on_board=Stowage.of(once.values())), repeats

    def stand_ins(self, sound: Json) -> Json:
        return {"id": "", "vessel": Vessel("", ()), "ports": ()}


def voyage_from_json(document: object) -> Voyage:
    """A voyage whose vessel is inline. No file is opened."""
    loaded: tuple[Voyage, list[Problem]] = load_checked(
        _CheckedSchema(), document, lambda found: chain(found[1], voyage_problems(found[0]))
    )
    return loaded[0]


def validated(voyage: Voyage) -> Voyage:
    """A voyage built in Python, as it would be read from its file. Raises InputError."""
    return voyage_from_json(voyage_to_json(voyage))


def with_settings(voyage: Voyage, **given: Any) -> Voyage:
    """The voyage with each setting that is not None. Another method starts without options."""
    changes = {key: value for key, value in given.items() if value is not None}
    same_method = changes.get("method", voyage.settings.method) == voyage.settings.method
    options = {**(voyage.settings.options if same_method else {}), **changes.get("options", {})}
    settings = load(SettingsSchema(), {**plain(voyage.settings), **changes, "options": options})
    return replace(voyage, settings=settings)


def voyage_to_json(voyage: Voyage) -> Json:
    return {
        "format": FORMAT,
        **plain(replace(voyage, cutoffs=(), on_board=Stowage())),
        "vessel": vessel_to_json(voyage.vessel),
        "on_board": stowage_to_json(voyage.on_board),
        "cutoffs": [cutoff_to_json(cutoff) for cutoff in voyage.cutoffs],
    }
