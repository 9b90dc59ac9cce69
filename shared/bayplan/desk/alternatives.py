"""Another plan for a call, made beside the one that it has."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import msgspec

from bayplan.desk.changes import figures
from bayplan.desk.edit_bookings import rebooked
from bayplan.desk.edit_pins import still_standing
from bayplan.desk.edits import Edit, pins_after
from bayplan.desk.findings import as_it_stands
from bayplan.desk.outlook import Planned, next_call
from bayplan.desk.standing import rolled_in, with_cargo_ashore, without_cargo_ashore
from bayplan.drawing import drawing_of
from bayplan.formats.fields import Json
from bayplan.formats.json.plan import departure_to_json
from bayplan.formats.plain import plain
from bayplan.model import Voyage
from bayplan.planner import plan_call


def alternative(voyage: Voyage, done: Sequence[Planned], asked: Json) -> Json:
    """Plan `call` again after its `edits`, from the present slots or `afresh`, with any `seed`."""
    index, edits = asked["call"], msgspec.convert(asked["edits"], list[Edit])
    call, present = done[index]
    if booked := rebooked(call, voyage.cutoffs[index], edits):
        changed = replace(voyage, cutoffs=(*voyage.cutoffs[:index], booked.cutoff))
        reopened = next_call(changed, done[:index])
        call = replace(reopened, pins=still_standing(reopened, call.pins)[0])
    pins, steps = pins_after(call, present, edits)
    previous = {} if asked["afresh"] else present.stowage.positions
    call = replace(call, pins=pins, previous=previous, rolled=rolled_in(present))
    settings = replace(voyage.settings, seed=asked.get("seed", voyage.settings.seed))
    other = with_cargo_ashore(call, plan_call(without_cargo_ashore(call), settings))
    was = present.stowage.positions
    return {
        **asked,
        "steps": [*(booked.steps if booked else ()), *steps],
        "valid": other.ready,
        "faults": plain(other.verdict.faults),
        "changes": figures(present, other),
        "moved": sum(was.get(name, at) != at for name, at in other.stowage.positions.items()),
        "departure": departure_to_json(other) if other.ready else None,
        "drawing": drawing_of(voyage.id, call, as_it_stands(call, other)),
    }
