"""The voyage file."""

from __future__ import annotations

from dataclasses import replace

from marshmallow import fields, validate

from bayplan import model
from bayplan.formats import limits
from bayplan.formats.cargo_json import (
    CutoffSchema,
    ForecastSchema,
    StowageField,
    cutoff_to_json,
    stowage_to_json,
)
from bayplan.formats.consistency import voyage_problems
from bayplan.formats.fields import (
    FORMAT,
    Items,
    Json,
    ValueSchema,
    load,
    name,
    number,
    version,
    whole,
)
from bayplan.formats.plain import plain
from bayplan.formats.vessel_json import VesselSchema, vessel_to_json
from bayplan.model import InputError, Stowage, Voyage
from bayplan.model.voyage import METHODS

_MAX_COST = 1e6


class RulesSchema(ValueSchema):
    value = model.Rules
    heavy_below = fields.Boolean()


class CostsSchema(ValueSchema):
    value = model.Costs
    shift = number(1e-3, _MAX_COST)
    shift_by_port = fields.Dict(keys=name(), values=number(0, _MAX_COST))
    ashore = number(0, _MAX_COST)
    ballast_per_t = number(0, _MAX_COST)
    long_crane = number(0, _MAX_COST)


class PortLimitsSchema(ValueSchema):
    value = model.PortLimits
    max_displacement_t = number(0)
    max_deck_height_m = number(0)


class SettingsSchema(ValueSchema):
    value = model.Settings
    method = fields.String(validate=validate.OneOf(METHODS))
    seed = whole(0, 2**31 - 1)
    effort = whole(1, limits.MAX_EFFORT)
    time_limit_s = number(0.001, 86_400)
    options = fields.Dict(keys=name())


class VoyageSchema(ValueSchema):
    value = model.Voyage
    format = version()
    id = name(required=True)
    vessel = fields.Nested(VesselSchema, required=True)
    ports = Items(name(), limits.MAX_CALLS, 1, required=True)
    loop = fields.Boolean()
    rules = fields.Nested(RulesSchema)
    costs = fields.Nested(CostsSchema)
    port_limits = fields.Dict(keys=name(), values=fields.Nested(PortLimitsSchema))
    settings = fields.Nested(SettingsSchema)
    on_board = StowageField()
    forecast = Items(ForecastSchema, limits.MAX_FORECAST_ENTRIES)
    cutoffs = Items(CutoffSchema, limits.MAX_CALLS)
    notes = fields.Dict()


def voyage_from_json(document: object) -> Voyage:
    """A voyage whose vessel is inline. No file is opened."""
    voyage: Voyage = load(VoyageSchema(), document)
    if problems := list(voyage_problems(voyage)):
        raise InputError(*problems)
    return voyage


def voyage_to_json(voyage: Voyage) -> Json:
    return {
        "format": FORMAT,
        **plain(replace(voyage, cutoffs=(), on_board=Stowage())),
        "vessel": vessel_to_json(voyage.vessel),
        "on_board": stowage_to_json(voyage.on_board),
        "cutoffs": [cutoff_to_json(cutoff) for cutoff in voyage.cutoffs],
    }
