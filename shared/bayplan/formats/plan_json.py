"""The plan file."""

from __future__ import annotations

from dataclasses import asdict

from bayplan.formats.fields import FORMAT, Json
from bayplan.formats.plain import plain
from bayplan.model import Departure, Plan


def departure_to_json(departure: Departure) -> Json:
    verdict = departure.verdict
    return {
        "port": departure.port,
        "stowage": dict(departure.stowage.positions),
        "left_ashore": plain(departure.left_ashore),
        "ballast_t": dict(departure.ballast_t),
        "shifts": {"inter_block": verdict.inter_block, "intra_block": verdict.intra_block},
        "overstows": asdict(verdict.overstows),
        "long_crane": verdict.long_crane,
        "cost": departure.cost,
        "bound": departure.bound,
        "warnings": [breach.message for breach in verdict.warnings],
    }


def failure_to_json(departure: Departure) -> Json:
    """Why a call has no plan. The stowage is left out, so that nobody loads it."""
    return {"port": departure.port, "faults": plain(departure.verdict.faults)}


def plan_to_json(plan: Plan) -> Json:
    document = {
        "format": FORMAT,
        "voyage": plan.voyage,
        "departures": [departure_to_json(departure) for departure in plan.departures],
    }
    if plan.failure:
        document["failure"] = failure_to_json(plan.failure)
    return document
