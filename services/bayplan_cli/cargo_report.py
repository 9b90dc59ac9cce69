"""What stays ashore and at what cost, and each operator's use of the ship."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import click

from bayplan.model import Call, Departure, LeftAshore, Voyage
from bayplan_cli.plan_report import echo_list, echo_rows

_Json = dict[str, Any]
_UNITS = {"teu": "TEU", "tonnes": "tonnes", "plugs": "plugs"}


def echo_ashore(calls: Sequence[tuple[Call, Departure]]) -> None:
    """One line for each reason at a call."""
    from bayplan.rules.rolling import cost_ashore

    lines = []
    for call, departure in calls:
        alike: dict[str, list[LeftAshore]] = {}
        for entry in departure.left_ashore:
            alike.setdefault(entry.reason, []).append(entry)
        for reason, entries in alike.items():
            more = f" and {len(entries) - 1:,} more" * (len(entries) > 1)
            first = next((entry for entry in entries if entry.gave_way_to), entries[0])
            gave_way = f"; {first.id} gave way to {first.gave_way_to}" * bool(first.gave_way_to)
            cost = cost_ashore(call, (entry.id for entry in entries))
            lines.append(f"{call.port}: {first.id}{more}: {reason}{gave_way} (cost {cost:,.1f})")
        left = {entry.id for entry in departure.left_ashore}
        if urgent := [box.id for box in call.load if box.must_go and box.id in left]:
            more = f" and {len(urgent) - 1:,} more" * (len(urgent) > 1)
            click.echo(
                f"warning: {call.port}: must-go cargo is ashore: {urgent[0]}{more}", err=True
            )
    echo_list("ashore", lines, "see plan.json")


def echo_over_allocation(voyage: Voyage, departures: Sequence[Departure]) -> None:
    """One line for each operator that is over, on whichever legs."""
    if not voyage.allocations:
        return
    from bayplan.desk.allocations import allocations_to_json

    answer = allocations_to_json(voyage, departures)
    over: dict[str, list[str]] = {}
    for leg in answer["legs"]:
        for use in leg["use"]:
            if use["over"]:
                units = ", ".join(_UNITS[name] for name in use["over"])
                over.setdefault(use["operator"], []).append(f"{leg['from']} ({units})")
    lines = [f"{operator}, on leaving {', '.join(legs)}" for operator, legs in over.items()]
    echo_list("over its allocation", lines, "see `bayplan allocations`")
    _echo_warnings(answer)


def echo_allocations(answer: _Json) -> None:
    rows = [["call", "leg", "basis", "operator", *_UNITS.values(), "forecast TEU", ""]]
    for leg in answer["legs"]:
        where = [str(leg["call"] + 1), f"{leg['from']}-{leg['to']}", leg["basis"]]
        for use in leg["use"]:
            most = answer["allocations"].get(use["operator"], {})
            figures = (
                f"{use[name]:,.0f}" + (f" of {most[name]:,.0f}" if name in most else "")
                for name in _UNITS
            )
            over = ", ".join(_UNITS[name] for name in use["over"])
            ends = f"{use['forecast']['teu']:,}", over and f"OVER in {over}"
            rows.append([*where, use["operator"] or "others", *figures, *ends])
            where = [""] * len(where)
    echo_rows(rows, to_the_left=(1, 2, 3, 8))
    _echo_warnings(answer)


def _echo_warnings(answer: _Json) -> None:
    for warning in answer["warnings"]:
        click.echo(f"warning: {warning}", err=True)
