"""The one judge of a departure."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from bayplan.model import (
    Breach,
    Call,
    Departure,
    LeftAshore,
    Overstows,
    Stowage,
    Verdict,
    Vessel,
)
from bayplan.rules.advice import advice, heavy_lifts
from bayplan.rules.checks import checks_at, hull_checks, not_given
from bayplan.rules.exceeded import ON_ARRIVAL
from bayplan.rules.gauge import Gauge, port_height_breaches
from bayplan.rules.layout import Layout, layout_of
from bayplan.rules.leg import Leg
from bayplan.rules.placing import placing_breaches
from bayplan.rules.pumping import knows_ballast, pump_rate, pumped_t
from bayplan.rules.rolling import cost_ashore, unvalued_ashore
from bayplan.rules.segregation import Segregation
from bayplan.rules.shift_reasons import with_reasons
from bayplan.rules.shifts import count_moves, find_overstows, find_shifts, long_crane
from bayplan.rules.stability import stability_breaches
from bayplan.rules.stacking import (
    is_inherited,
    over_empty_singles,
    stacking_breaches,
    unsupported,
    with_all_above,
)


def judge(
    call: Call,
    positions: Mapping[str, str],
    left_ashore: Iterable[LeftAshore] = (),
    ballast_t: Mapping[str, float] | None = None,
    arrival_ballast_t: Mapping[str, float] | None = None,
) -> Departure:
    """The departure that these positions make of a call, with its verdict and its cost.

    `arrival_ballast_t` is what her tanks hold at the next port, if they are pumped at sea.
    """
    ashore, ballast = tuple(left_ashore), dict(ballast_t or {})
    is_pumped = arrival_ballast_t is not None and pumped_t(ballast, arrival_ballast_t)
    at_sea = dict(arrival_ballast_t or {}) if is_pumped else None
    trial = _Trial(call, positions, ashore, ballast, at_sea)
    before, after, placed, leg = trial.before, trial.after, trial.placed, trial.leg
    found = list(trial.breaches())
    faults = tuple(breach for breach, is_fault in found if is_fault)
    warnings = (*(breach for breach, is_fault in found if not is_fault), *advice(after))

    def faults_at(other: Mapping[str, str]) -> Iterator[Breach]:
        breaches = _Trial(call, other, ashore, ballast, at_sea).breaches()
        return (breach for breach, is_fault in breaches if is_fault)

    shifts = with_reasons(call, before, after, find_shifts(before, after), faults_at)
    warnings += (*heavy_lifts(after, shifts), *unvalued_ashore(call, (e.id for e in ashore)))
    moves = count_moves(before, after, shifts)
    in_stack, on_hatch = find_overstows(after, call.due)
    came_in_stack, came_on_hatch = find_overstows(before, call.due, call.port)
    arrived = len((in_stack & came_in_stack) - placed) + len((on_hatch & came_on_hatch) - placed)
    total = len(in_stack) + len(on_hatch)
    overstows = Overstows(len(in_stack), len(on_hatch), arrived, total - arrived)
    verdict = Verdict(faults, warnings, shifts, overstows, moves, long_crane(moves))
    costs = call.costs
    cost = (
        costs.shift_at(call.port) * len(shifts)
        + costs.shift * total
        + cost_ashore(call, (entry.id for entry in ashore))
        + costs.ballast_per_t * sum(ballast.values())
        + costs.long_crane * verdict.long_crane
    )
    checks = checks_at(call, trial.stowage)
    return Departure(
        call.port, trial.stowage, ashore, ballast, verdict, round(cost, 3),
        condition=leg.sailing.condition(), unchecked=checks.unchecked, estimated=checks.estimated,
        arrival_condition=leg.arriving.condition() if leg.arriving else None,
        arrival_ballast_t=at_sea, pumping_h=_pumping_h(call, ballast), questions=call.questions,
        not_given=not_given(call),
    )  # fmt: skip


class _Trial:
    """A call's cargo in these positions, with this ballast."""

    def __init__(
        self,
        call: Call,
        positions: Mapping[str, str],
        ashore: tuple[LeftAshore, ...],
        ballast: Mapping[str, float],
        at_sea: Mapping[str, float] | None,
    ) -> None:
        self._call, self._positions, self._ashore = call, positions, ashore
        self._ballast, self._at_sea = ballast, at_sea
        left, came = {entry.id for entry in ashore}, call.arrival.positions
        cargo = {**call.through.containers, **{b.id: b for b in call.load if b.id not in left}}
        self.stowage = Stowage.of((cargo[n], at) for n, at in positions.items() if n in cargo)
        self.before = layout_of(call.vessel, call.arrival)
        self.after = layout_of(call.vessel, self.stowage)
        self.placed = {name for name, at in self.stowage.positions.items() if came.get(name) != at}
        self.leg = Leg(call, self.after, ballast, at_sea)

    def breaches(self) -> Iterator[tuple[Breach, bool]]:
        """Each with whether it is a fault."""
        call, after, placed = self._call, self.after, self.placed
        manifest = _manifest_breaches(call, self._positions, self._ashore)
        yield from ((breach, True) for breach in (*manifest, *after.faults, *unsupported(after)))
        restacked = with_all_above(after, placed)
        for breach in (*stacking_breaches(after, call.rules), *placing_breaches(after)):
            only_warns = breach.rule == "column_weight" and not call.vessel.column_weights
            yield breach, not (only_warns or is_inherited(breach, restacked))
        if clashes := list(_clashes(after)):
            # Through cargo can come to clash when what it stands on is changed.
            old = {frozenset(breach.containers) for breach in _clashes(self.before)}
            for breach in clashes:
                came = is_inherited(breach, placed) and frozenset(breach.containers) in old
                yield breach, not came
        highest = call.limits_until(call.index + 1).max_deck_height_m
        yield from ((breach, True) for breach in port_height_breaches(after, highest))
        for breach in _stability_breaches(call, after, self._ballast, self._at_sea):
            yield breach, breach.rule != "ballast" or _counts_ballast(call.vessel)
        yield from self.leg.breaches(placed)


def _pumping_h(call: Call, ballast: Mapping[str, float]) -> float | None:
    vessel = call.vessel
    if not (vessel.ballast_tanks and (vessel.hull or vessel.hydrostatics) and knows_ballast(call)):
        return None
    return round(pumped_t(call.ballast_t, ballast) / pump_rate(vessel), 2)


def _counts_ballast(vessel: Vessel) -> bool:
    return bool(vessel.hydrostatics or hull_checks(vessel).get("draught"))


def _stability_breaches(
    call: Call, layout: Layout, ballast: Mapping[str, float], at_sea: Mapping[str, float] | None
) -> Iterator[Breach]:
    """By her tables, which know no fuel: so her arrival differs only if she is pumped at sea."""
    heaviest = call.limits_until(call.index + 1).max_displacement_t
    found = list(stability_breaches(layout, ballast, heaviest))
    yield from found
    if at_sea is not None:
        for breach in stability_breaches(layout, at_sea, heaviest):
            if breach not in found:
                yield replace(breach, message=ON_ARRIVAL + breach.message)


def _clashes(layout: Layout) -> Iterator[Breach]:
    yield from Gauge(layout.vessel).breaches(layout)
    yield from Segregation(layout.vessel).breaches(layout)
    yield from over_empty_singles(layout)


def _manifest_breaches(
    call: Call, positions: Mapping[str, str], ashore: tuple[LeftAshore, ...]
) -> Iterator[Breach]:
    booked = {box.id for box in call.load}
    left = Counter(entry.id for entry in ashore)
    aboard = call.through.positions.keys() | (booked - left.keys())
    for names, cause in (
        (left.keys() - booked, "is left ashore, but was not booked here"),
        ({name for name, times in left.items() if times > 1}, "is left ashore twice"),
        (aboard - positions.keys(), "is missing: it has no position"),
        (positions.keys() - aboard, "should not be on board"),
    ):
        for name in sorted(names):
            yield Breach("manifest", f"{name} {cause}", (name,))
