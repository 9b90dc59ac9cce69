"""Many calls in little space: each container once, each condition as a change of the last.

It holds no values, since plan.html is passed on to ships and terminals.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import fields
from operator import attrgetter

from bayplan.drawing.view import box_view, containers_of, figures, ship_view
from bayplan.formats.fields import FORMAT, Json
from bayplan.formats.json.plan import prestow_to_json
from bayplan.formats.plain import plain
from bayplan.model import Call, Container, Departure, Stowage

_OWN = ("id", "weight_kg", "edifact", "value")  # of these, only the first two are packed
_shared_facts = attrgetter(*(f.name for f in fields(Container) if f.name not in _OWN))


class _Register:
    """Numbers the containers. Those that differ only in number and weight share a kind."""

    def __init__(self) -> None:
        self.kinds: list[Json] = []
        self.rows: list[tuple[str, int, float]] = []
        self._kinds: dict[object, int] = {}
        self._latest: dict[str, tuple[Container, int]] = {}

    def number(self, box: Container) -> int:
        known, number = self._latest.get(box.id, (None, 0))
        if known is not box and known != box:
            kind = self._kinds.setdefault(_shared_facts(box), len(self.kinds))
            if kind == len(self.kinds):
                self.kinds.append({k: v for k, v in box_view(box).items() if k not in _OWN})
            number = len(self.rows)
            self.rows.append((box.id, kind, plain(box.weight_kg)))
            self._latest[box.id] = box, number
        return number

    def places(self, stowage: Stowage) -> dict[int, str]:
        return {self.number(box): at for box, at in stowage}


def pack(voyage_id: str, calls: Sequence[tuple[Call, Departure]]) -> Json:
    """The document that `unpack` in static/model.js turns back into each call's view."""
    register, views = _Register(), []
    last: dict[int, str] = {}
    for call, departure in calls:
        arrived, sailed = register.places(call.arrival), register.places(departure.stowage)
        aboard = call.arrival.positions.keys() | departure.stowage.positions.keys()
        on_quay = (box for box in containers_of(call, departure) if box.id not in aboard)
        conditions = {
            "arrival": _change(last, arrived),
            "departure": _change(arrived, sailed),
            "on_quay": [register.number(box) for box in on_quay],
        }
        views.append(figures(call, departure) | prestow_to_json(call, departure) | conditions)
        last = sailed
    return {
        "format": FORMAT,
        "voyage": voyage_id,
        "ship": ship_view(calls[0][0].vessel) if calls else None,
        "kinds": register.kinds,
        "containers": register.rows,
        "calls": views,
    }


def _change(before: Mapping[int, str], after: Mapping[int, str]) -> Json:
    return {
        "off": [number for number in before if number not in after],
        "on": {number: at for number, at in after.items() if before.get(number) != at},
    }
