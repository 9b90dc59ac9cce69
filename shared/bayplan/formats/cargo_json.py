"""Containers, forecasts, cutoffs and stowages as JSON."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import Any

from marshmallow import ValidationError, fields, validate

from bayplan import model
from bayplan.formats import limits
from bayplan.formats.fields import Items, Json, ValueSchema, load, name, number, version, whole
from bayplan.formats.plain import plain
from bayplan.model import Container, Cutoff, Stowage
from bayplan.model.container import HEIGHT_M, LENGTH_FT


def _check_size_type(code: str) -> None:
    if len(code) != 4 or code[0] not in LENGTH_FT or code[1] not in HEIGHT_M or not code.isalnum():
        raise ValidationError(
            f"unknown size code {code[:20]!r}: use ISO 6346, such as 22G1, 42G1, 45G1 or L5G1"
        )


class DangerousGoodsSchema(ValueSchema):
    value = model.DangerousGoods
    imdg_class = name(required=True)
    un_number = name()
    subsidiary = Items(name(), 10)
    packing_group = name()
    flashpoint_c = number(-300, 1000)
    name = fields.String(validate=validate.Length(max=600))


class OversizeSchema(ValueSchema):
    value = model.Oversize
    front_cm = number(0, 2000)
    back_cm = number(0, 2000)
    right_cm = number(0, 2000)
    left_cm = number(0, 2000)
    top_cm = number(0, 2000)


class _CargoSchema(ValueSchema):
    pod = name(required=True)
    size_type = fields.String(required=True, validate=_check_size_type)
    weight_kg = number(1, limits.MAX_WEIGHT_KG, required=True)
    reefer = fields.Boolean()


class ContainerSchema(_CargoSchema):
    id = name(required=True)
    pol = name()
    operator = name()
    temperature_c = number(-300, 1000)
    empty = fields.Boolean()
    dg = Items(DangerousGoodsSchema, 200)
    oversize = fields.Nested(OversizeSchema)
    stow = fields.String(validate=validate.OneOf(["deck", "hold"]))
    top_only = fields.Boolean()
    vgm = fields.Boolean()
    booking = name()
    delivery = name()
    position = fields.String()  # `convert` prints it; a load list has no use for it

    def make(self, data: Json) -> Any:
        data.pop("position", None)
        return Container(**data)


class StowedSchema(ContainerSchema):
    position = name(required=True)

    def make(self, data: Json) -> Any:
        position = data["position"]
        return super().make(data), position


class ForecastSchema(_CargoSchema):
    value = model.Forecast
    pol = name(required=True)
    count = whole(0, 1_000_000, required=True)
    call = whole(0, limits.MAX_CALLS)


class CutoffSchema(ValueSchema):
    value = model.Cutoff
    format = version()
    port = name(required=True)
    containers = Items(ContainerSchema, limits.MAX_CONTAINERS, required=True)
    forecast = Items(ForecastSchema, limits.MAX_FORECAST_ENTRIES)
    ports = Items(name(), limits.MAX_CALLS, 1)
    new_pods = fields.Dict(keys=name(), values=name())
    dropped_ports = fields.Dict(keys=name(), values=name())


class StowageField(Items):
    """Containers with their positions, as in `on_board`."""

    def __init__(self) -> None:
        super().__init__(StowedSchema, limits.MAX_CONTAINERS)

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        placed = super()._deserialize(value, attr, data, **kwargs)
        if twice := repeated(box for box, _ in placed):
            raise ValidationError([f"{box} is listed more than once" for box in twice])
        return Stowage.of(placed)

    def _validate(self, value: Any) -> None:
        """The length is checked before the items are read."""


def repeated(containers: Iterable[Container]) -> list[str]:
    return [box for box, times in Counter(box.id for box in containers).items() if times > 1]


def cutoff_from_json(document: object) -> Cutoff:
    cutoff: Cutoff = load(CutoffSchema(), document)
    return cutoff


def cutoff_to_json(cutoff: Cutoff) -> Json:
    return {"port": cutoff.port, "containers": [], **plain(cutoff)}


def stowage_to_json(stowage: Stowage) -> list[Json]:
    return [{**plain(box), "position": position} for box, position in stowage]
