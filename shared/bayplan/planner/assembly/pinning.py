"""A planner's pins in the finished plan."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain

from bayplan.model import Breach, Call, Departure, LeftAshore, Stowage
from bayplan.planner.afloat.reballast import reballasted
from bayplan.planner.arrival.condition import Arrival
from bayplan.rules import judge
from bayplan.rules.layout import Layout
from bayplan.rules.placing import placing_breaches
from bayplan.rules.segregation import Segregation
from bayplan.rules.stacking import is_inherited, stacking_breaches

_UNMENDABLE = ("plug", "twenty_on_forty", "stack_height", "stack_weight")  # by more cargo


def pinned_positions(arrival: Arrival) -> Iterator[tuple[str, str]]:
    for pile, site in zip(arrival.piles, arrival.call.vessel.sites, strict=True):
        for level, unit in pile.pins.items():
            for name, ends in unit.berths(unit.end):
                yield name, site.position(level, ends)


def judged_with_pins(
    call: Call,
    positions: Mapping[str, str],
    left: Iterable[LeftAshore],
    ballast_t: Mapping[str, float],
    arrival_ballast_t: Mapping[str, float] | None,
) -> Departure:
    """With other ballast, if this will not do. A pin that is not kept is a fault."""
    departure = reballasted(call, judge(call, positions, left, ballast_t, arrival_ballast_t))
    faults = (*pin_breaches(call, positions), *departure.verdict.faults)
    return replace(departure, verdict=replace(departure.verdict, faults=faults))


def pins_clash(call: Call) -> bool:
    """Whether the pinned containers break a rule that no other cargo could mend."""
    cargo = {**call.through.containers, **{box.id: box for box in call.load}}
    pins = {name: at for name, at in call.pins.slots.items() if name in cargo}
    layout = Layout(call.vessel, Stowage.of((cargo[name], at) for name, at in pins.items()))
    moved = {name for name, at in pins.items() if call.arrival.positions.get(name) != at}
    breaches = chain(
        layout.faults,
        placing_breaches(layout),
        (each for each in stacking_breaches(layout, call.rules) if each.rule in _UNMENDABLE),
        Segregation(call.vessel).breaches(layout),
    )
    return not all(is_inherited(breach, moved) for breach in breaches)


def pin_breaches(call: Call, positions: Mapping[str, str]) -> Iterator[Breach]:
    cargo = {*call.through.containers, *(box.id for box in call.load)} if call.pins.slots else ()
    for name, position in call.pins.slots.items():
        if name in cargo and positions.get(name) != position:
            yield Breach("pin", f"{name} is pinned to {position}, but cannot stand there", (name,))
    slots, arrived = call.vessel.slots, call.arrival.positions
    for name, position in positions.items() if call.closed else ():
        slot = slots.get(position)
        if slot and arrived.get(name) != position and (slot.site.index, slot.level) in call.closed:
            yield Breach("pin", f"{name} is at {position}, which is to be kept free", (name,))
