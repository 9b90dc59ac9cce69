"""What extra cargo would cost: the voyage planned to its end without it, and with it.

Two independent plans differ by more than a small booking does. So the plan with the extra cargo
starts from the plan without it, and keeps that plan's slots. Only if that costs something is the
voyage also planned afresh, with the booking in the forecast; the better of the two is quoted.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from bayplan.formats.fields import Json
from bayplan.formats.plain import plain
from bayplan.model import (
    Call,
    Container,
    Departure,
    Forecast,
    InputError,
    Problem,
    Voyage,
    open_call,
    route_at,
)
from bayplan.planner import plan_call
from bayplan.study.outlook import (
    Planned,
    containers_for,
    made_up_numbers,
    plan_ahead,
    with_forecast_cutoffs,
)


@dataclass(frozen=True)
class Quote:
    """`extra` has its `call`. `without` and `with_extra` are the calls of the two plans."""

    extra: Forecast
    numbers: frozenset[str]
    without: Sequence[Planned]
    with_extra: Sequence[Planned]

    @property
    def failure(self) -> str | None:
        """Why there is no answer: one of the plans has a call that cannot be planned."""
        for which, calls in (("even without", self.without), ("with", self.with_extra)):
            call, departure = calls[-1]
            if not departure.ready:
                fault = departure.verdict.faults[0].message
                return f"{which} this cargo, no valid plan is found at {call.port}: {fault}"
        return None

    @property
    def refused(self) -> list[str]:
        """The reason for each extra container that is left ashore."""
        ashore = (entry for _, departure in self.with_extra for entry in departure.left_ashore)
        return [entry.reason for entry in ashore if entry.id in self.numbers]

    @property
    def displaced(self) -> int:
        """How many more of the other containers are left ashore."""
        return max(0, _ashore(self.with_extra) - len(self.refused) - _ashore(self.without))

    @property
    def room(self) -> int:
        """How many of the extra containers sail without taking another's place."""
        if self.failure:
            return 0
        return max(0, min(self.extra.count, len(self.numbers)) - len(self.refused) - self.displaced)

    @property
    def fits(self) -> bool:
        return self.room == self.extra.count

    @property
    def extra_shifts(self) -> int | None:
        """Never negative: a saving is the planner's luck, and no merit of the cargo."""
        return None if self.failure else max(0, _shifts(self.with_extra) - _shifts(self.without))


def loading_call(voyage: Voyage, extra: Forecast) -> int:
    """The call that would load `extra`: from the latest cutoff on if there is one, else before."""
    route = route_at(voyage, len(voyage.cutoffs))
    ports = ", ".join(dict.fromkeys(route.ports))
    if unknown := [
        Problem(field, f"{port} is not on the route ({ports})")
        for field, port in (("pol", extra.pol), ("pod", extra.pod))
        if port not in route.ports
    ]:
        raise InputError(*unknown)
    calls = [at for at, port in enumerate(route.ports) if port == extra.pol]
    if extra.call is not None and extra.call not in calls:
        raise InputError(Problem("call", f"call {extra.call} is not at {extra.pol}"))
    calls = calls if extra.call is None else [extra.call]
    calls = [at for at in calls if extra.pod in route_at(voyage, at).next_calls(at + 1)]
    if not calls or extra.pod == extra.pol:
        raise InputError(Problem("pod", f"the ship does not sail from {extra.pol} to {extra.pod}"))
    return next((at for at in calls if at >= len(voyage.cutoffs) - 1), calls[-1])


def quote(voyage: Voyage, done: Sequence[Planned], extra: Forecast) -> Quote:
    """Price `extra` on a voyage whose first calls are planned as `done`. Raises InputError."""
    first = loading_call(voyage, extra)
    extra = replace(extra, call=first)
    amount = min(extra.count, voyage.vessel.teu)
    boxes = containers_for(extra, amount, made_up_numbers(voyage, "XTRA"))
    numbers, without = frozenset(box.id for box in boxes), plan_ahead(voyage, done)
    if not without[-1][1].ready:
        return Quote(extra, numbers, without, without)
    whole = with_forecast_cutoffs(voyage)

    def attempt(start: int, kept: int) -> Quote:
        return Quote(extra, numbers, without, _replan(whole, without, extra, boxes, start, kept))

    fitted = attempt(first, len(without))
    if fitted.fits and not fitted.extra_shifts:
        return fitted
    afresh = attempt(min(first, len(done)), len(done))
    return min(fitted, afresh, key=lambda q: (bool(q.failure), -q.room, _shifts(q.with_extra)))


def _replan(
    voyage: Voyage,
    without: Sequence[Planned],
    extra: Forecast,
    boxes: Sequence[Container],
    start: int,
    kept: int,
) -> list[Planned]:
    """The calls from `start` on, planned with `boxes`. Those before `kept` keep their slots."""
    calls = list(without[:start])
    for old, planned in without[start:]:
        call = open_call(voyage, old.index, calls[-1][1].stowage if calls else voyage.on_board)
        if call.index > (extra.call or 0) and call.arrival == old.arrival:
            return calls + list(without[call.index :])  # the extra cargo has left no trace
        call = replace(
            call,
            load=(*call.load, *boxes) if call.index == extra.call else call.load,
            forecast=(*call.forecast, extra),
            pins=old.pins,
            previous=_still_possible(old, planned, call) if call.index < kept else {},
        )
        calls.append((call, plan_call(call, voyage.settings)))
        if not calls[-1][1].ready:
            break
    return calls


def _still_possible(old: Call, planned: Departure, call: Call) -> dict[str, str]:
    """The old plan's slots, less those of containers that now arrive somewhere else."""
    was, now = old.arrival.positions, call.arrival.positions
    return {n: at for n, at in planned.stowage.positions.items() if was.get(n) == now.get(n)}


def _ashore(calls: Sequence[Planned]) -> int:
    return sum(len(departure.left_ashore) for _, departure in calls)


def _shifts(calls: Sequence[Planned]) -> int:
    """Shifts made, and on a loop those that the last departure leaves for the next round."""
    left = calls[-1][1].verdict.overstows
    return sum(departure.shifts for _, departure in calls) + left.stack + left.hatch


def quote_to_json(priced: Quote) -> Json:
    def both(without: int, with_extra: int) -> Json:
        return {"without": without, "with": with_extra}

    reasons = list(dict.fromkeys(priced.refused))
    if priced.displaced:
        reasons.append(f"{priced.displaced} other containers would be left ashore in their place")
    if len(priced.numbers) < priced.extra.count:
        reasons.append("they are more than the ship has slots")
    return {
        "cargo": plain(priced.extra),
        "firm": False,
        "fits": priced.fits,
        "room": priced.room,
        "reasons": [priced.failure] if priced.failure else reasons,
        "extra_shifts": priced.extra_shifts,
        "shifts": both(_shifts(priced.without), _shifts(priced.with_extra)),
        "calls": [
            {
                "call": call.index,
                "port": call.port,
                "shifts": both(old.shifts, new.shifts),
                "left_ashore": both(len(old.left_ashore), len(new.left_ashore)),
            }
            for (call, old), (_, new) in zip(priced.without, priced.with_extra, strict=False)
            if old.ready and new.ready
        ],
    }
