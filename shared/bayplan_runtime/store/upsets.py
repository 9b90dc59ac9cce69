"""What a terminal's departure does that is not the terminal's to decide."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import astuple, replace
from math import dist

from bayplan.formats.terminal.comparison import changed_facts, match
from bayplan.formats.terminal.ports import Ports
from bayplan.model import Call, Container, Departure, Oversize
from bayplan.rules.rolling import operator_key
from bayplan_runtime.store.records import Upset

# Terminals' systems round these, and convert their units.
_ROUNDING_KG, _ROUNDING_C, _ROUNDING_CM = 100, 0.5, 3
_VERBS = {"dropped": "drops", "added": "adds", "rerouted": "re-routes", "altered": "alters"}
OF_FACTS = ("altered", "undeclared")


def upsets_in(booked: Call, departure: Departure) -> Iterator[Upset]:
    """A port answers for what it loads, and for where it stows the rest."""
    through, aboard = booked.through, list(departure.stowage)
    ports = Ports(booked.route.ports, booked.port_aliases)
    pairs = match([*through, *((box, booked.previous.get(box.id)) for box in booked.load)], aboard)
    for at, (box, _) in enumerate(aboard):
        if ours := pairs.get(at):
            if ours.id not in through.containers:
                yield from _undeclared(ours, box)
            elif ours.pod != box.pod:
                yield Upset(box.id, "rerouted", f"{box.id} is for {box.pod}, not for {ours.pod}")
            if ours.id in through.containers and (facts := _altered(booked, ours, box)):
                yield Upset(box.id, "altered", f"{box.id} has {facts}")
        elif box.id in booked.arrival.containers:
            message = f"{box.id} was to come off at {booked.port}, and stays on for {box.pod}"
            yield Upset(box.id, "rerouted", message)
        elif box.pol and ports.spelled(box.pol) != booked.port:
            message = f"{box.id} is said to be from {box.pol}, but the ship did not bring it"
            yield Upset(box.id, "added", message)
    found = {box.id for box in pairs.values()}
    for box, position in through:
        if box.id not in found:
            yield Upset(box.id, "dropped", f"{box.id} for {box.pod} is gone from {position}")


def in_words(upsets: Iterable[Upset]) -> str:
    counts = Counter[str](each.kind for each in upsets)
    deeds = [f"{verb} {counts[kind]:,}" for kind, verb in _VERBS.items() if counts[kind]]
    parts = [f"{' and '.join(deeds)} of other ports' containers"] if deeds else []
    if own := counts["undeclared"]:
        parts.append(f"leaves out dangerous goods that are listed for {own:,} of its own")
    return ", and ".join(parts)


def _undeclared(listed: Container, sailed: Container) -> Iterator[Upset]:
    def stated(ours: str) -> bool:  # either may lack the division or the group, as 1.4 for 1.4S
        return any(
            ours.startswith(e.imdg_class) or e.imdg_class.startswith(ours) for e in sailed.dg
        )

    if lost := {each.imdg_class for each in listed.dg if not stated(each.imdg_class)}:
        message = f"{sailed.id} is listed with IMDG class {', '.join(sorted(lost))}, and lacks that"
        yield Upset(sailed.id, "undeclared", message)


def _altered(booked: Call, ours: Container, theirs: Container) -> str:
    """In words, the facts that differ by more than their spelling or rounding."""
    if ours == theirs:
        return ""
    gauges = (astuple(box.oversize or Oversize()) for box in (ours, theirs))
    same = {
        "pod": True,  # that is a re-routing
        "size_type": (ours.length_ft, ours.height_m) == (theirs.length_ft, theirs.height_m),
        "weight_kg": abs(ours.weight_kg - theirs.weight_kg) < _ROUNDING_KG,
        "oversize": dist(*gauges) <= _ROUNDING_CM,
    }
    theirs = replace(theirs, **{fact: getattr(ours, fact) for fact in same if same[fact]})
    pairs = list(changed_facts(ours, theirs))
    was, now = ({each.un_number for each in box.dg if each.un_number} for box in (ours, theirs))
    if theirs.dg and was - now:
        pairs.append((_un(was), _un(now)))
    cold = [box.temperature_c for box in (ours, theirs) if box.temperature_c is not None]
    if len(cold) == 2 and abs(cold[0] - cold[1]) > _ROUNDING_C:
        pairs.append((f"{cold[0]:g} °C", f"{cold[1]:g} °C"))
    shares = {operator_key(operator) for operator in booked.allocations}
    operators = {operator_key(box.operator) for box in (ours, theirs)}
    if ours.operator and len(operators) == 2 and operators & shares:
        pairs.append((f"operator {ours.operator}", f"operator {theirs.operator}"))
    return "; ".join(f"{stated}, not {known}" for known, stated in pairs)


def _un(numbers: set[str]) -> str:
    return f"UN {', '.join(sorted(numbers))}" if numbers else "no UN number"
