"""Plans as the API answers with them, for the OpenAPI document."""

from __future__ import annotations

import dataclasses
from typing import Any

from marshmallow import INCLUDE, Schema, fields

from bayplan import model
from bayplan.formats.json.cargo import CutoffSchema, QuestionSchema
from bayplan_booking.schemas import CallStatus, Checked, Held, Upset, about

Condition = Schema.from_dict(
    {each.name: fields.Float() for each in dataclasses.fields(model.Condition)}, name="Condition"
)


def _by_name(values: fields.Field[Any], text: str) -> fields.Dict:
    return fields.Dict(keys=fields.String(), values=values, **about(text))


class Breach(Schema):
    rule = fields.String()
    message = fields.String()
    containers = fields.List(fields.String())


class Reason(Schema):
    id = fields.String()
    reason = fields.String()


class BallastOrder(Schema):
    tank = fields.String()
    from_t = fields.Float()
    to_t = fields.Float()


class LeftAshore(Reason):
    gave_way_to = fields.String(**about("The cargo that has its room, if any."))


class Departure(Checked):
    class Meta:
        unknown = INCLUDE  # the plan file's readers pass over what they do not know

    port = fields.String(required=True)
    stowage = _by_name(fields.String(), "Each container's position, as BBBRRTT.")
    left_ashore = fields.List(fields.Nested(LeftAshore))
    ballast_t = _by_name(fields.Float(), "Each tank's contents as she sails.")
    arrival_ballast_t = _by_name(fields.Float(), "The same at the next port, if it differs.")
    ballast_orders = fields.List(fields.Nested(BallastOrder))
    shifts = _by_name(fields.Integer(), "By kind.")
    shift_reasons = fields.List(fields.Nested(Reason))
    overstows = _by_name(fields.Integer(), "Shifts still to come, by kind.")
    rehandles = fields.Integer(**about("Extra lifts in the yard."))
    long_crane = fields.Integer()
    cost = fields.Float(**about("Like `bound`, not for a terminal if the cargo has values."))
    bound = fields.Float(allow_none=True)
    stay_h = fields.Float()
    pumping_h = fields.Float()
    condition = fields.Nested(Condition)
    arrival_condition = fields.Nested(Condition)
    warnings = fields.List(fields.String())
    questions = fields.List(fields.Nested(QuestionSchema))
    faults = fields.List(fields.Nested(Breach), **about("Only of a plan that was withdrawn."))
    actual = fields.Boolean(**about("The terminal's departure, and not a plan."))


class Failure(Schema):
    port = fields.String()
    faults = fields.List(fields.Nested(Breach))
    cause = fields.String()


class PlanDocument(Schema):
    format = fields.Integer()
    voyage = fields.String()
    departures = fields.List(fields.Nested(Departure))
    failure = fields.Nested(Failure)


class Deviation(Schema):
    id = fields.String()
    position = fields.String()
    reason = fields.String()


class Filling(Schema):
    """How a departure keeps to the call's pre-stow."""

    slots = fields.Integer()
    filled = fields.Integer()
    weight_gap_kg = fields.Float(**about("Between a slot and its container, on average."))
    unfilled = fields.List(fields.Nested(Deviation))
    elsewhere = fields.List(fields.Nested(Deviation))


class RevisionDetail(CallStatus):
    prestow = fields.Nested(Filling)
    cutoff = fields.Nested(CutoffSchema)
    departure = fields.Nested(Departure, allow_none=True)


class HeldDetail(Held):
    prestow = fields.Nested(Filling)
    cargo = fields.List(fields.Nested(Upset))
    faults = fields.List(fields.String(), **about("Of a proposal."))
    departure = fields.Nested(Departure, **about("A proposal, as a plan."))
