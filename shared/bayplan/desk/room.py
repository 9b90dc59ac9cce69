"""What more she can take from each port to each other, and which limit ends it.

Each leg's free room is measured once for each kind of cargo: its call in the outlook is planned
again with more of that cargo than she can take. A pair of ports has the least room of its legs.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from bayplan.desk.outlook import Planned, made_up_numbers, plan_ahead
from bayplan.desk.room_limits import OF_THE_SHIP, OF_WEIGHT, PLUGS, SLOTS, in_words, limit_of
from bayplan.formats.fields import Json
from bayplan.formats.json.plan import checks_to_json
from bayplan.model import Call, Container, Departure, Settings, Voyage
from bayplan.planner import plan_call
from bayplan.rules.checks import checks_behind
from bayplan.rules.exceeded import exceeded

# Cargo must keep one slot over all its legs, and the planner does not fill her equally well each
# time. So only a share of a trial's load is promised, and of her cells a share is never promised.
_PROMISED, _CELLS_KEPT = 0.95, 0.01
_REEFERS_PROMISED = 0.9  # dry cargo covers some of the plugs that later ports need


class Cargo(NamedTuple):
    """What a figure is measured with, and how much of the figure `each` container is."""

    size_type: str
    weight_kg: int
    reefer: bool
    each: int


CARGOES = {
    "teu": Cargo("45G1", 14_000, False, 2),
    "tonnes": Cargo("45G1", 28_000, False, 28),
    "reefers": Cargo("45R1", 24_000, True, 1),
}
_ASSUMED = (
    "TEU are counted in 40 ft high cubes of {teu:g} t, tonnes in ones of {tonnes:g} t, and reefers "
    "in live ones of {reefers:g} t."
).format_map({name: cargo.weight_kg / 1000 for name, cargo in CARGOES.items()})
_SHARED = (
    "All the figures share the same room: what is booked of one kind, for one pair of ports, is "
    "gone for all the others on those legs."
)
_SHIFTS = "The last of the room may cost many shifts, which a quote counts."
_NEXT_ROUND = "For a port marked *, the legs after the voyage's last call are not counted."


class _Free(NamedTuple):
    """So many more containers sail on the leg from call `leg`, and then `limit` is reached."""

    containers: int
    limit: str
    leg: int
    passed: tuple[str, ...] = ()  # the ship's estimated limits that so many would exceed


def room_to_json(voyage: Voyage, done: Sequence[Planned], first: int = 0) -> Json:
    """The answer for the calls from `first` on, of a voyage that is planned as far as `done`."""
    calls = plan_ahead(voyage, done)
    last, ends_well = calls[-1][0], calls[-1][1].ready
    horizon = last.route.horizon
    legs = {
        call.index: _free_on_leg(voyage, call, departure)
        for call, departure in calls[first:]
        if departure.ready and call.index + 1 < len(horizon)
    }
    pairs = [
        _pair(horizon, start, end, legs)
        for start in legs
        for end in sorted(last.route.next_calls(start + 1).values())
        if horizon[end] != horizon[start] and (ends_well or end <= last.index)
    ]
    beyond = [_NEXT_ROUND] * any(pair["next_round"] for pair in pairs)
    return {
        "firm": False,
        "complete": ends_well,
        "cargo": {name: cargo._asdict() for name, cargo in CARGOES.items()},
        "notes": [_ASSUMED, _SHARED, _SHIFTS, *beyond],
        "warnings": [*_warnings(calls, first), *_on_estimates(horizon, legs)],
        **checks_to_json(checks_behind([departure for _, departure in calls[first:] or calls])),
        "pairs": pairs,
    }


def _warnings(calls: Sequence[Planned], first: int) -> Iterator[str]:
    ready = (departure for _, departure in calls[first:] if departure.ready)
    if rolled := [f"{len(d.left_ashore):,} at {d.port}" for d in ready if d.left_ashore]:
        yield f"Containers are left ashore even with no more cargo: {', '.join(rolled)}."
    call, departure = calls[-1]
    if not departure.ready:
        fault = departure.verdict.faults[0].message
        yield f"There is no answer from {call.port} on, where no valid plan is found: {fault}."


def _on_estimates(horizon: Sequence[str], legs: Mapping[int, Mapping[str, _Free]]) -> Iterator[str]:
    ports: dict[str, list[str]] = {}
    for at, figures in legs.items():
        for rule in dict.fromkeys(r for f in figures.values() if f.containers for r in f.passed):
            ports.setdefault(rule, []).append(horizon[at])
    for rule, where in ports.items():
        yield (
            f"On estimated data, all of this room would take her over a limit on leaving "
            f"{', '.join(where)}: {in_words(rule)}. An estimate does not end a figure."
        )


def _pair(
    horizon: Sequence[str], start: int, end: int, legs: Mapping[int, Mapping[str, _Free]]
) -> Json:
    known = [legs[at] for at in range(start, end) if at in legs]
    pair: Json = {"call": start, "pol": horizon[start], "pod": horizon[end]}
    for name, cargo in CARGOES.items():
        least = min((leg[name] for leg in known), key=lambda free: free.containers)
        pair[name] = {
            "free": cargo.each * least.containers,
            "containers": least.containers,
            "limit": least.limit,
            "limit_in_words": in_words(least.limit),
            "leg": {"call": least.leg, "from": horizon[least.leg], "to": horizon[least.leg + 1]},
        }
    return pair | {"next_round": len(known) < end - start}


def _free_on_leg(voyage: Voyage, call: Call, departure: Departure) -> dict[str, _Free]:
    """There is no more room for heavy containers or for reefers than for light, dry ones."""
    light = _free(voyage, call, departure, CARGOES["teu"])
    found = dict.fromkeys(CARGOES, light)
    for name in ("tonnes", "reefers") if light.containers else ():
        free = _free(voyage, call, departure, CARGOES[name])
        found[name] = (
            free if free.containers < light.containers else light._replace(passed=free.passed)
        )
    return found


def _free(voyage: Voyage, call: Call, departure: Departure, cargo: Cargo) -> _Free:
    vessel, aboard = call.vessel, departure.stowage.containers
    cells = (vessel.teu - sum(box.teu for box in aboard.values())) // 2
    plugs = sum(n > 0 for site in vessel.sites for n in site.stack.plugs.values())
    plugs -= sum(box.teu for box in aboard.values() if box.reefer) // 2
    amount, limit = (plugs, PLUGS) if cargo.reefer and plugs < cells else (cells, SLOTS)
    if amount <= 0:
        return _Free(0, limit, call.index)
    numbers, pod = made_up_numbers(voyage, "ROOM"), call.route.horizon[call.index + 1]
    facts = (pod, cargo.size_type, cargo.weight_kg, cargo.reefer, call.port)
    trial = _with_more(call, departure, [Container(next(numbers), *facts) for _ in range(amount)])
    full = plan_call(trial, Settings(seed=voyage.settings.seed))
    if not full.ready:
        return _Free(0, full.verdict.faults[0].rule, call.index)
    if full.left_ashore:
        limit = limit_of(trial, full, trial.load[-1])
    displaced = [aboard[entry.id] for entry in full.left_ashore if entry.id in aboard]
    loaded = amount - (len(full.left_ashore) - len(displaced)) - _as_many_as(displaced, cargo)
    kept = 0 if limit in (PLUGS, *OF_WEIGHT) else _CELLS_KEPT * vessel.teu / 2
    share = _REEFERS_PROMISED if cargo.reefer else _PROMISED
    passed = tuple(e.rule for e in exceeded(full) if e.estimated and e.rule in OF_THE_SHIP)
    return _Free(max(0, round(min(share * loaded, loaded - kept))), limit, call.index, passed)


def _with_more(call: Call, departure: Departure, more: Sequence[Container]) -> Call:
    """The call with what sails in `departure`, which goes before `more`."""
    sailing = (box for box in call.load if box.id in departure.stowage.containers)
    met = {n: at for n, at in call.pins.slots.items() if departure.stowage.positions.get(n) == at}
    return replace(
        call,
        load=(*(replace(box, must_go=True) for box in sailing), *more),
        pins=replace(call.pins, slots=met, ashore=()),
        forecast=(),
        previous={},
        prestow=(),
        allocations={},
    )


def _as_many_as(boxes: Sequence[Container], cargo: Cargo) -> float:
    """How many of `cargo` take their slots, their weight or their plugs."""
    return max(
        sum(box.teu for box in boxes) / 2,
        sum(box.weight_kg for box in boxes) / cargo.weight_kg,
        sum(box.reefer and cargo.reefer for box in boxes),
    )
