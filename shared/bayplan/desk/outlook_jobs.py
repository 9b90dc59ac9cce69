"""The questions that a worker answers for the planner's desk, from JSON to JSON."""

from __future__ import annotations

from collections.abc import Sequence

from bayplan.desk.alternatives import alternative
from bayplan.desk.outlook import Planned, outlook_to_json, plan_ahead
from bayplan.desk.quote import quote, quote_to_json
from bayplan.desk.room import room_to_json
from bayplan.drawing.packing import pack
from bayplan.formats.fields import Json
from bayplan.model import Forecast, Voyage


def run(kind: str, voyage: Voyage, done: Sequence[Planned], params: Json) -> Json:
    """Answer an "outlook", an "alternative", "room", or a "quote" for a forecast entry."""
    if kind == "room":
        return room_to_json(voyage, done, params["first"])
    if kind == "alternative":
        return alternative(voyage, done, params)
    if kind == "quote":
        return quote_to_json(quote(voyage, done, Forecast(**params)))
    ahead = plan_ahead(voyage, done)[len(done) :]
    answer = outlook_to_json(voyage, ahead)
    if params.get("drawings"):
        answer["drawings"] = pack(voyage.id, ahead)
    return answer
