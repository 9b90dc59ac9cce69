"""The rest of a voyage, planned on the forecast."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

from bayplan.formats.fields import Json
from bayplan.model import (
    Call,
    Container,
    Cutoff,
    Departure,
    Forecast,
    Stowage,
    Voyage,
    open_call,
    route_at,
)
from bayplan.planner import plan_call
from bayplan.quay.cranes import cranes_at

Planned = tuple[Call, Departure]


def plan_ahead(voyage: Voyage, done: Sequence[Planned]) -> list[Planned]:
    """`done` and every later call, up to the first that fails.

    A call with a cutoff is planned on that, and the others on containers made from the forecast.
    """
    whole, calls = with_forecast_cutoffs(voyage), list(done)
    while len(calls) < len(whole.cutoffs) and (not calls or calls[-1][1].ready):
        call = next_call(whole, calls)
        calls.append((call, plan_call(call, voyage.settings)))
    return calls


def next_call(voyage: Voyage, calls: Sequence[Planned]) -> Call:
    """The call after `calls`, for the ship as they leave her."""
    if not calls:
        return open_call(voyage, 0, voyage.on_board)
    _, before = calls[-1]
    return open_call(voyage, len(calls), before.stowage, before.ballast_on_arrival)


def outlook_to_json(voyage: Voyage, calls: Sequence[Planned]) -> Json:
    """The figures of calls that were planned ahead."""
    expected = forecast_by_call(voyage)
    rows = []
    for call, departure in calls:
        real = call.index < len(voyage.cutoffs)
        booked = len(call.load) if real else sum(entry.count for entry in expected[call.index])
        loaded = len(call.load) - len(departure.left_ashore)
        teu = sum(box.teu for box, _ in departure.stowage)
        rows.append(
            {
                "call": call.index,
                "port": call.port,
                "basis": "cutoff" if real else "forecast",
                "feasible": departure.ready,
                "faults": [fault.message for fault in departure.verdict.faults],
                "discharged": len(call.arrival) - len(call.through),
                "booked": booked,
                "loaded": loaded,
                "left_ashore": booked - loaded,
                "teu": teu,
                "utilisation": round(teu / call.vessel.teu, 3),
                "shifts": departure.shifts,
                "long_crane": departure.verdict.long_crane,
                "stay_h": departure.stay_h,
                "cranes": cranes_at(call).in_words(),
            }
        )
    return {"firm": False, "calls": rows, "shifts": sum(each.shifts for _, each in calls)}


def forecast_by_call(voyage: Voyage) -> dict[int, list[Forecast]]:
    """The latest forecast for the calls that have no cutoff."""
    last = len(voyage.cutoffs) - 1
    if voyage.cutoffs:
        seen_from = open_call(voyage, last, Stowage())
    else:
        seen_from = Call(voyage.vessel, route_at(voyage, 0), last, Stowage(), (), voyage.forecast)
    entries = defaultdict(list)
    for loaded, _, entry in seen_from.expected():
        entries[loaded].append(entry)
    return entries


def with_forecast_cutoffs(voyage: Voyage) -> Voyage:
    """The voyage with a cutoff at every call."""
    ports = route_at(voyage, len(voyage.cutoffs)).ports
    expected, numbers = forecast_by_call(voyage), made_up_numbers(voyage, "FCST")
    cutoffs = list(voyage.cutoffs)
    for index in range(len(cutoffs), len(ports)):
        # More containers than the ship has slots would only be left ashore, slowly.
        booked = sum(entry.count for entry in expected[index])
        share = min(1.0, voyage.vessel.teu / max(booked, 1))
        boxes = [
            box
            for entry in expected[index]
            for box in containers_for(entry, round(share * entry.count), numbers)
        ]
        cutoffs.append(Cutoff(ports[index], tuple(boxes)))
    return replace(voyage, cutoffs=tuple(cutoffs))


def made_up_numbers(voyage: Voyage, prefix: str) -> Iterator[str]:
    """Container numbers that the voyage does not use."""
    taken = {box.id for cutoff in voyage.cutoffs for box in cutoff.containers}
    taken.update(voyage.on_board.containers)
    return (name for at in count(1) if (name := f"{prefix}{at:07}") not in taken)


def containers_for(entry: Forecast, amount: int, numbers: Iterator[str]) -> list[Container]:
    facts = (entry.pod, entry.size_type, entry.weight_kg, entry.reefer, entry.pol)
    return [
        Container(next(numbers), *facts, entry.operator, value=entry.value) for _ in range(amount)
    ]
