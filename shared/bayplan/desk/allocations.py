"""Each operator's use of the ship on every leg, against its allocation. It takes no planning."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, fields
from math import inf

from bayplan.desk.outlook import containers_for, forecast_by_call
from bayplan.formats.fields import Json
from bayplan.model import Allocation, Container, Departure, Voyage, route_at
from bayplan.model.call import rerouted
from bayplan.rules.rolling import operator_key, use_of

MEASURES = tuple(each.name for each in fields(Allocation))
_NAMED = 8  # operators that a warning lists
_Counted = tuple[Container, int, bool]  # so many like it, and whether they are only forecast


def allocations_to_json(voyage: Voyage, departures: Sequence[Departure]) -> Json:
    """`departures` are the first calls' plans. After those, all that is booked or forecast counts.

    Operators without an allocation are added up in one row, whose `operator` is None.
    """
    horizon = route_at(voyage, len(voyage.cutoffs)).horizon
    operators = {operator_key(name): name for name in voyage.allocations}
    legs = []
    for index, aboard in zip(range(len(horizon) - 1), _aboard(voyage, departures), strict=False):
        shares: dict[str | None, list[_Counted]] = defaultdict(list)
        for each in aboard:
            shares[operators.get(operator_key(each[0].operator))].append(each)
        rows = [_row(name, most, shares[name]) for name, most in voyage.allocations.items()]
        rows += [_row(None, Allocation(), shares[None])] if shares[None] else []
        basis = "cutoff" if index < len(voyage.cutoffs) else "forecast"
        leg = {"call": index, "from": horizon[index], "to": horizon[index + 1]}
        legs.append({**leg, "basis": "plan" if index < len(departures) else basis, "use": rows})
    return {
        "allocations": {name: _given(most) for name, most in voyage.allocations.items()},
        "legs": legs,
        "warnings": list(_unused(voyage, operators)),
    }


def _aboard(voyage: Voyage, departures: Sequence[Departure]) -> Iterator[list[_Counted]]:
    """On leaving each call."""
    expected = forecast_by_call(voyage)
    aboard = _real(voyage.on_board.containers.values())
    for index, port in enumerate(route_at(voyage, len(voyage.cutoffs)).ports):
        if index < len(departures):
            aboard = _real(departures[index].stowage.containers.values())
        elif index < len(voyage.cutoffs):
            cutoff = voyage.cutoffs[index]
            came = (rerouted(box, cutoff) for box, _, _ in aboard)
            aboard = _real([*(box for box in came if box.pod != port), *cutoff.containers])
        else:
            aboard = [each for each in aboard if each[0].pod != port]
            for entry in expected[index]:
                aboard += ((box, entry.count, True) for box in containers_for(entry, 1, iter("-")))
        yield aboard


def _real(boxes: Iterable[Container]) -> list[_Counted]:
    return [(box, 1, False) for box in boxes]


def _row(operator: str | None, allocation: Allocation, cargo: Sequence[_Counted]) -> Json:
    used = _sums(cargo)
    return {
        "operator": operator,
        **used,
        "forecast": _sums([each for each in cargo if each[2]]),
        "over": [name for name in MEASURES if used[name] > getattr(allocation, name)],
    }


def _sums(cargo: Sequence[_Counted]) -> dict[str, float]:
    uses = ([count * used for used in use_of(box)] for box, count, _ in cargo)
    teu, tonnes, plugs = map(sum, zip((0, 0, 0), *uses, strict=True))
    return {"teu": int(teu), "tonnes": round(tonnes, 3), "plugs": int(plugs)}


def _given(allocation: Allocation) -> dict[str, float]:
    return {name: most for name, most in asdict(allocation).items() if most < inf}


def _unused(voyage: Voyage, operators: Mapping[str, str]) -> Iterator[str]:
    """Such an allocation holds nothing back, and its code may be misspelt."""
    staying = (box for box, _ in voyage.on_board if box.pod != voyage.ports[0])
    listed = (box for cutoff in voyage.cutoffs for box in cutoff.containers)
    named = {operator_key(box.operator) for box in (*staying, *listed)}
    named |= {operator_key(e.operator) for each in forecast_by_call(voyage).values() for e in each}
    others = sorted(named - operators.keys() - {""})
    hint = f" These have cargo and no allocation: {', '.join(others[:_NAMED])}"
    hint += f" and {len(others) - _NAMED:,} more." if others[_NAMED:] else "."
    if idle := [name for key, name in operators.items() if key not in named]:
        cause = "but no container or forecast names that operator"
        yield f"There is an allocation for {', '.join(idle)}, {cause}.{hint if others else ''}"
