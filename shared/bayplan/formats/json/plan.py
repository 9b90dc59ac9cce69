"""The plan file."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import asdict, replace
from itertools import starmap
from typing import Any, ClassVar

from marshmallow import EXCLUDE, fields

from bayplan.formats import limits
from bayplan.formats.fields import (
    FORMAT,
    Entries,
    Items,
    Json,
    ValueSchema,
    load,
    name,
    number,
    shown,
    text,
    version,
    whole,
)
from bayplan.formats.plain import plain
from bayplan.model import (
    Breach,
    Call,
    Departure,
    InputError,
    LeftAshore,
    Overstows,
    Plan,
    Problem,
    Verdict,
    Voyage,
    open_call,
)
from bayplan.quay.order import with_stay
from bayplan.rules import judge
from bayplan.rules.checks import LEG, Checks, checks_behind, in_words
from bayplan.rules.exceeded import exceeded
from bayplan.rules.prestow import filling
from bayplan.rules.replay import Report, StatedDeparture, rejudge

_MAX_REASON = 10_000


class _OpenSchema(ValueSchema):
    """Other planners add fields of their own, and what we add ourselves is worked out again."""

    value: ClassVar[Any] = dict

    class Meta:
        unknown = EXCLUDE


class _Positions(Entries):
    def __init__(self) -> None:
        super().__init__(name(), name(), 2 * limits.MAX_CONTAINERS, required=True)

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        # All the texts joined are checked at once; one by one only to name what is wrong.
        if isinstance(value, dict) and len(value) <= limits.MAX_CONTAINERS:
            texts = [*value, *value.values()]
            with suppress(TypeError):
                if (
                    "".join(texts).isprintable()
                    and max(map(len, texts), default=0) <= limits.MAX_TEXT
                ):
                    return value
        return super()._deserialize(value, attr, data, **kwargs)


class _LeftAshoreSchema(_OpenSchema):
    id = name(required=True)
    reason = text(_MAX_REASON)
    gave_way_to = text(_MAX_REASON)

    def make(self, data: Json) -> LeftAshore:
        return LeftAshore(data["id"], data.get("reason", ""), data.get("gave_way_to", ""))


class _ShiftsSchema(_OpenSchema):
    inter_block = whole(-(10**9), 10**9)
    intra_block = whole(-(10**9), 10**9)

    def make(self, data: Json) -> tuple[int | None, int | None]:
        return data.get("inter_block"), data.get("intra_block")


def _any_ballast() -> Entries:
    """The judge says what is wrong with a tank or its contents."""
    return Entries(name(), number(-1e300, 1e300), 10 * limits.MAX_TANKS)


class _DepartureSchema(_OpenSchema):
    value = StatedDeparture
    port = name()
    stowage = _Positions()
    left_ashore = Items(_LeftAshoreSchema, limits.MAX_CONTAINERS)
    ballast_t = _any_ballast()
    arrival_ballast_t = _any_ballast()
    shifts = fields.Nested(_ShiftsSchema)
    bound = fields.Raw()

    def make(self, data: Json) -> Any:
        bound = data.pop("bound", None)
        return StatedDeparture(
            **data, bound=bound if type(bound) in (int, float) and abs(bound) < 1e300 else None
        )


class _BreachSchema(_OpenSchema):
    value = Breach
    rule = name(required=True)
    message = text(_MAX_REASON, required=True)
    containers = Items(name(), limits.MAX_CONTAINERS)


class _FailureSchema(_OpenSchema):
    faults = Items(_BreachSchema, 10 * limits.MAX_CONTAINERS, 1, required=True)


class _PlanSchema(_OpenSchema):
    format = version()
    voyage = text(_MAX_REASON)
    departures = Items(_DepartureSchema, 2 * limits.MAX_CALLS, required=True)
    failure = fields.Nested(_FailureSchema)


def check_plan_json(document: object, voyage: Voyage) -> Report:
    """Judge every departure of a plan file. Raises InputError only if it is no plan file."""
    plan = load(_PlanSchema(), document)
    stated, faults, warnings = plan["departures"], [], []
    if len(stated) != len(voyage.cutoffs):
        counts = f"it has {len(stated)}, and the voyage {len(voyage.cutoffs)}"
        faults.append(Breach("departures", f"a plan needs one departure a cutoff: {counts}"))
    for breach in plan.get("failure", {}).get("faults", ()):
        message = f"planning failed after {len(stated)} departures: {breach.message}"
        faults.append(replace(breach, message=message))
    if plan.get("voyage", voyage.id) != voyage.id:
        message = f"the plan is for voyage {shown(plan['voyage'])}, not {shown(voyage.id)}"
        warnings.append(Breach("voyage", message))
    departures = tuple(starmap(with_stay, rejudge(voyage, stated)))
    return Report(voyage.id, departures, tuple(faults), tuple(warnings))


def plan_from_json(document: object, voyage: Voyage) -> Plan:
    """A plan file, judged again. It may stop short of the voyage's last cutoff."""
    plan = load(_PlanSchema(), document)
    if (count := len(plan["departures"]) + ("failure" in plan)) > len(voyage.cutoffs):
        cause = f"there are {count}, but the voyage has only {len(voyage.cutoffs)} cutoffs"
        raise InputError(Problem("departures", cause))
    ready: list[Departure] = []
    for departure in starmap(with_stay, rejudge(voyage, plan["departures"])):
        if not departure.ready:
            return Plan(voyage.id, tuple(ready), departure)
        ready.append(departure)
    if "failure" not in plan:
        return Plan(voyage.id, tuple(ready))
    came = (ready[-1].stowage, ready[-1].ballast_on_arrival) if ready else (voyage.on_board, None)
    call = open_call(voyage, len(ready), *came)
    failed = judge(call, call.through.positions)
    verdict = replace(failed.verdict, faults=plan["failure"]["faults"])
    return Plan(voyage.id, tuple(ready), replace(failed, verdict=verdict))


def report_to_json(report: Report) -> Json:
    """Totals over the departures; the overstows are those of the last."""
    departures = report.departures
    verdicts = [departure.verdict for departure in departures]
    last = verdicts[-1].overstows if verdicts else Overstows()
    return {
        "format": FORMAT,
        "voyage": report.voyage,
        "valid": report.valid,
        "shifts": sum(departure.shifts for departure in departures),
        "inter_block": sum(verdict.inter_block for verdict in verdicts),
        "intra_block": sum(verdict.intra_block for verdict in verdicts),
        "left_ashore": sum(len(departure.left_ashore) for departure in departures),
        "long_crane": sum(verdict.long_crane for verdict in verdicts),
        "ballast_t": sum(round(sum(departure.ballast_t.values())) for departure in departures),
        "stack_overstows": last.stack,
        "hatch_overstows": last.hatch,
        "violations": report.violations,
        "warnings": [breach.message for breach in report.warnings],
        **checks_to_json(checks_behind(departures)),
        "departures": [
            {
                "port": departure.port,
                "shifts": _shifts(verdict),
                "shift_reasons": _shift_reasons(verdict),
                "overstows": asdict(verdict.overstows),
                "left_ashore": len(departure.left_ashore),
                "long_crane": verdict.long_crane,
                "stay_h": departure.stay_h,
                **({} if departure.rehandles is None else {"rehandles": departure.rehandles}),
                "faults": plain(verdict.faults),
                "warnings": plain(verdict.warnings),
                **condition_to_json(departure),
            }
            for departure, verdict in zip(departures, verdicts, strict=True)
        ],
    }


def departure_to_json(departure: Departure) -> Json:
    verdict, at_sea = departure.verdict, departure.arrival_ballast_t
    return {
        "port": departure.port,
        "stowage": dict(departure.stowage.positions),
        "left_ashore": plain(departure.left_ashore),
        "ballast_t": dict(departure.ballast_t),
        **({} if at_sea is None else {"arrival_ballast_t": dict(at_sea)}),
        "shifts": _shifts(verdict),
        "shift_reasons": _shift_reasons(verdict),
        "overstows": asdict(verdict.overstows),
        "long_crane": verdict.long_crane,
        "cost": departure.cost,
        "bound": departure.bound,
        "warnings": [breach.message for breach in verdict.warnings],
        **condition_to_json(departure),
        **({} if departure.stay_h is None else {"stay_h": departure.stay_h}),
        **({} if departure.rehandles is None else {"rehandles": departure.rehandles}),
        **({"questions": plain(departure.questions)} if departure.questions else {}),
    }


def prestow_to_json(call: Call, departure: Departure) -> Json:
    """Where a departure leaves its call's pre-stow, under `prestow`; nothing if it has none."""
    if not (found := filling(call, departure)):
        return {}
    return {
        "prestow": {
            "slots": found.slots,
            "filled": found.slots - len(found.unfilled),
            "weight_gap_kg": found.weight_gap_kg,
            "unfilled": [each._asdict() for each in found.unfilled],
            "elsewhere": [each._asdict() for each in found.elsewhere],
        }
    }


def condition_to_json(departure: Departure) -> Json:
    """How the ship floats at each end of the leg, what she exceeds, and what was checked."""
    optional = {
        "arrival_condition": departure.arrival_condition,
        "ballast_orders": departure.ballast_orders or None,
        "pumping_h": departure.pumping_h,
    }
    return {
        "condition": plain(departure.condition),
        **{key: plain(value) for key, value in optional.items() if value is not None},
        "exceeded": [each._asdict() for each in exceeded(departure)],
        **checks_to_json(checks_behind([departure])),
    }


def checks_to_json(checks: Checks) -> Json:
    """What "ready" means, as the names of rules and in words."""
    return {
        "checked": list(checks.own),
        "estimated": list(checks.estimated),
        "unchecked": [rule for rule in checks.unchecked if rule not in LEG],
        "unchecked_leg": [rule for rule in checks.unchecked if rule in LEG],
        "checks": in_words(checks),
    }


def _shifts(verdict: Verdict) -> Json:
    counts = {"inter_block": verdict.inter_block, "intra_block": verdict.intra_block}
    return counts | ({"overlap": verdict.overlap} if verdict.overlap else {})


def _shift_reasons(verdict: Verdict) -> list[Json]:
    return [{"id": shift.id, "reason": shift.reason} for shift in verdict.shifts if shift.reason]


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
