"""Loading what waits, one container at a time, into free slots that the search cannot see."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import chain
from math import inf

from bayplan.model import Call, Container, Departure, Site, Slot, Stowage
from bayplan.model.vessel import AFT, BOTH, FORE
from bayplan.planner.arrival.units import is_ordinary
from bayplan.planner.assembly.pinning import judged_with_pins
from bayplan.planner.assembly.restow.parameters import RESTOWING
from bayplan.planner.stopping import stop_if_unwanted
from bayplan.rules.gauge import Gauge, loaded_height_m
from bayplan.rules.layout import TOLERANCE, Layout, layout_of, stacks_over
from bayplan.rules.placing import slot_takes
from bayplan.rules.rolling import ashore_costs
from bayplan.rules.segregation import Segregation
from bayplan.rules.stacking import over_empty_singles, stacking_breaches


def blind_spots(call: Call, departure: Departure) -> list[Site]:
    """The search fills single 20 ft slots before the stack over them, and knows no other order.
    And when it fills a gap, it may turn a lone 20 ft above to an end where that cannot stand."""
    sites = [site for pair in stacks_over(call.vessel).items() for site in pair]
    for site, content in layout_of(call.vessel, departure.stowage).stacks.items():
        fore, aft = (sum(end in each.ends for each in content) for end in BOTH)
        if abs(fore - aft) > 1 and site not in sites:
            sites.append(site)
    return sites


def topped_up(
    call: Call, departure: Departure, names: Collection[str], sites: Collection[Site]
) -> Departure:
    """The departure with those of `names` that the judge accepts in `sites`, the dearest first."""
    costs, refusals = ashore_costs(call), 0
    waiting = [box for box in call.load if box.id in names]
    waiting.sort(key=lambda box: (-costs[box.id], box.weight_kg, box.id))
    for _ in range(RESTOWING.most_loaded):
        for box, position in _trials(call, departure, waiting, sites):
            stop_if_unwanted()
            if loaded := _loaded(call, departure, box, position):
                departure = loaded
                waiting.remove(box)
                break
            if (refusals := refusals + 1) > RESTOWING.most_refused:
                return departure
        else:
            break
    return departure


def _loaded(call: Call, departure: Departure, box: Container, position: str) -> Departure | None:
    positions = {**departure.stowage.positions, box.id: position}
    left = [entry for entry in departure.left_ashore if entry.id != box.id]
    found = judged_with_pins(
        call, positions, left, departure.ballast_t, departure.arrival_ballast_t
    )
    if not found.ready or found.cost >= departure.cost:
        return None
    return replace(found, cost_ahead=departure.cost_ahead)


def _trials(
    call: Call, departure: Departure, waiting: list[Container], sites: Collection[Site]
) -> Iterator[tuple[Container, str]]:
    """Where one container is no use, a heavier one of its kind is not tried."""
    layout = layout_of(call.vessel, departure.stowage)
    joined = {site: pair for pair in stacks_over(call.vessel).items() for site in pair}
    slots = [slot for site in sites for slot in _free_slots(call, layout, site)]
    lightest: dict[object, float] = {}
    for box in waiting:
        kind = (box.size_type, box.reefer, box.pod) if is_ordinary(box) else box.id
        if box.weight_kg >= lightest.get(kind, inf):
            continue
        lightest[kind] = box.weight_kg
        for slot in slots:
            if _fits(call, layout, box, slot, joined.get(slot.site, (slot.site,))):
                yield box, slot.site.position(slot.level, slot.ends)


def _free_slots(call: Call, layout: Layout, site: Site) -> Iterator[Slot]:
    """The next slot of each column, and of the two together."""
    content = layout.stacks.get(site, ())
    fore, aft = (max((s.level + 1 for s in content if e in s.ends), default=0) for e in BOTH)
    for level, ends in ((fore, FORE), (aft, AFT), *[(fore, BOTH)] * (fore == aft)):
        is_open = level < len(site.stack.tiers) and (site.index, level) not in call.closed
        if is_open and (slot := call.vessel.slots.get(site.position(level, ends))):
            yield slot


def _fits(call: Call, layout: Layout, box: Container, slot: Slot, joined: Collection[Site]) -> bool:
    """By the rules that are quickly checked, with those of which the judge only warns."""
    vessel, site = call.vessel, slot.site
    if (len(slot.ends) == 1) != (box.length_ft == 20) or not slot_takes(box, slot):
        return False
    if call.pins.blocks.get(site.block, box.pod) != box.pod:
        return False
    content = [(s.box, s.position) for each in joined for s in layout.stacks.get(each, ())]
    if any(other.breakbulk for other, _ in content):
        return False
    alone = Layout(vessel, Stowage.of([*content, (box, site.position(slot.level, slot.ends))]))
    top_m = alone.stowed[box.id].floor_m + loaded_height_m(box)
    if site.on_deck and top_m > call.limits_until(call.due[box.pod]).max_deck_height_m + TOLERANCE:
        return False
    breaches = chain(
        stacking_breaches(alone, call.rules),
        over_empty_singles(alone),
        Gauge(vessel).breaches(alone),
    )
    if any(box.id in breach.containers for breach in breaches):
        return False
    segregation, others = (
        Segregation(vessel),
        layout.stowed.values() if box.dg or box.reefer else (),
    )
    return all(segregation.allows(box, slot, each.box, each.slot) for each in others)
