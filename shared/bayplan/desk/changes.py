"""What differs between two plans of one call."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from bayplan.desk.wording import changed_booking, space, stocks
from bayplan.model import Call, Condition, Departure
from bayplan.quay.cranes import cranes_at
from bayplan.rules.exceeded import exceeded

_FIGURES: dict[str, Callable[[Departure], float | None]] = {
    "shifts": lambda each: each.shifts,
    "overstows": lambda each: each.verdict.overstows.stack + each.verdict.overstows.hatch,
    "left_ashore": lambda each: len(each.left_ashore),
    "long_crane": lambda each: each.verdict.long_crane,
    "rehandles": lambda each: each.rehandles,
    "stay_h": lambda each: each.stay_h,
    "gm_m": lambda each: each.condition.gm_m,
    "arrival_gm_m": lambda each: (each.arrival_condition or Condition()).gm_m,
    "trim_m": lambda each: each.condition.trim_m,
    "list_deg": lambda each: each.condition.list_deg,
    "lashing": lambda each: each.condition.lashing,
    "ballast_t": lambda each: round(sum(each.ballast_t.values()), 1),
    "exceeded": lambda each: len(exceeded(each)),
}
_ASHORE, _NO_PLAN = "ashore", "booked"

Version = tuple[Call, Departure | None]


@dataclass(frozen=True)
class Changed:
    """`before` or `after` is None where there was nothing."""

    kind: str
    subject: str  # a container, a block, a tank, or the rotation
    before: str | None
    after: str | None


def figures(before: Departure, after: Departure) -> dict[str, dict[str, float | None]]:
    """Those that `after` has."""
    pairs = ((name, of(before), of(after)) for name, of in _FIGURES.items())
    return {
        name: {"before": was, "after": now, "change": None if was is None else round(now - was, 3)}
        for name, was, now in pairs
        if now is not None
    }


def changes(before: Version, after: Version) -> Iterator[Changed]:
    """The cargo, its slots, the pins, the ballast and the rotation. Either may have no plan."""
    (old, old_plan), (new, new_plan) = before, after
    for name, was, now in _differing(_places(*before), _places(*after)):
        if _NO_PLAN not in (was, now) or not (was and now):
            yield Changed(_kind(was, now), name, was, now)
    cargo = {**old.through.containers, **{box.id: box for box in old.load}}
    for box in (*new.through.containers.values(), *new.load):
        for fact in changed_booking(cargo.get(box.id, box), box):
            yield Changed("changed", box.id, *fact)
    yield from (Changed("pin", *each) for each in _differing(_pins(old), _pins(new)))
    if old_plan and new_plan:
        yield from (Changed("ballast", *e) for e in _differing(_tanks(old_plan), _tanks(new_plan)))
    yield from (Changed("setting", *each) for each in _differing(_settings(old), _settings(new)))
    if old.route.ports != new.route.ports:
        yield Changed("rotation", "ports", ", ".join(old.route.ports), ", ".join(new.route.ports))


def _kind(was: str | None, now: str | None) -> str:
    if not (was and now):
        return "added" if now else "removed"
    return "left_ashore" if now == _ASHORE else "loaded" if was == _ASHORE else "moved"


def _places(call: Call, departure: Departure | None) -> dict[str, str]:
    if not departure:
        return dict.fromkeys((*call.through.positions, *(box.id for box in call.load)), _NO_PLAN)
    return {**departure.stowage.positions, **{each.id: _ASHORE for each in departure.left_ashore}}


def _pins(call: Call) -> dict[str, str]:
    pins, vessel = call.pins, call.vessel
    painted = {**pins.blocks, **dict.fromkeys(pins.empty, "empty")}
    return {
        **pins.slots,
        **dict.fromkeys(pins.ashore, _ASHORE),
        **{space(vessel, [block]): use for block, use in painted.items()},
        **{f"slot {position}": "blocked" for position in pins.blocked},
        **{f"tank {name}": f"{tonnes:,.1f} t" for name, tonnes in pins.ballast_t.items()},
    }


def _settings(call: Call) -> dict[str, str]:
    return {"cranes": cranes_at(call).in_words(), **stocks(call.consumables)}


def _tanks(departure: Departure) -> dict[str, str]:
    return {tank: f"{tonnes:,.1f} t" for tank, tonnes in departure.ballast_t.items()}


def _differing(
    old: Mapping[str, str], new: Mapping[str, str]
) -> Iterator[tuple[str, str | None, str | None]]:
    for name in sorted(old.keys() | new.keys()):
        if old.get(name) != new.get(name):
            yield name, old.get(name), new.get(name)
