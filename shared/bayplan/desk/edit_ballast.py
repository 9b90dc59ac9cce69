"""The ballast of an edited plan: the tanks that are set by hand, and what she needs besides.

A planner's ballast is the least that will do, so an edit often takes her over a limit.
"""

from __future__ import annotations

from collections.abc import Mapping

from bayplan.model import Call, Departure
from bayplan.rules.checks import BY_BALLAST
from bayplan.rules.hull_limits import has_arrival
from bayplan.rules.judge import judge


def as_set(call: Call, contents: Mapping[str, float]) -> dict[str, float]:
    """These tanks with those that are set by hand, less the empty ones."""
    return {tank: t for tank, t in {**contents, **call.pins.ballast_t}.items() if t}


def reballasted(call: Call, departure: Departure) -> Departure:
    """The departure judged again with other ballast, or itself if it needs none or none helps."""
    sailing = as_set(call, departure.ballast_t)
    arriving = as_set(call, departure.ballast_on_arrival) if has_arrival(call) else sailing
    if (sailing, arriving) != (departure.ballast_t, departure.ballast_on_arrival):
        departure = judge(
            call, departure.stowage.positions, departure.left_ashore, sailing, arriving
        )
    if not any(fault.rule in BY_BALLAST for fault in departure.verdict.faults):
        return departure
    # The booking service loads the solver only when an edit needs it.
    from bayplan.planner.afloat import reballast

    return reballast.reballasted(call, departure)
