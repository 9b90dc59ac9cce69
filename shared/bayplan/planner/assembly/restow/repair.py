"""Mending a departure that the search left faulted, by restowing ever more of its stacks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain
from random import Random

from bayplan.model import Call, Container, Departure, LeftAshore, Site, Slot
from bayplan.planner.arrival.condition import Arrival
from bayplan.planner.assembly.pinning import judged_with_pins, pins_clash
from bayplan.planner.assembly.restow.parameters import RESTOWING
from bayplan.planner.assembly.restow.program import Restow
from bayplan.planner.stopping import stop_if_unwanted
from bayplan.rules.layout import layout_of, stacks_over
from bayplan.rules.placing import slot_takes

_INSIDE_T = 0.05  # further inside her limits, after each stow that the judge finds outside them


def repaired(call: Call, failures: Sequence[Departure], seed: int) -> Departure | None:
    """A ready departure that is much like one of these, if one is found. It gives no reasons."""
    if pins_clash(call):
        return None
    held_back = Arrival(call, fill_gaps=False).selection.held_back
    tries = [(True, each, *o) for each in failures for o in _openings(call, each, Random(seed))]
    # What the judge only warns of is better than no plan.
    tries += [(False, *last[1:]) for last in tries[-1:]]
    for strict, failed, sites, boxes in tries:
        restow = Restow(call, failed.stowage.positions, sites, boxes, strict)
        restow.prefer_the_start(held_back)
        if found := _solved(call, restow, failed, seed):
            return found
    return None


def _solved(call: Call, restow: Restow, failed: Departure, seed: int) -> Departure | None:
    restow.keep_afloat()
    for done in range(1, RESTOWING.rounds + 1):
        stop_if_unwanted()
        positions = restow.solve(RESTOWING.work, seed)
        if positions is None and not restow.is_impossible:
            positions = restow.solve(RESTOWING.most_work, seed, any_will_do=True)
        if positions is None:
            break
        left = [
            LeftAshore(name, "") for name in sorted({b.id for b in call.load} - positions.keys())
        ]
        found = judged_with_pins(call, positions, left, failed.ballast_t, failed.arrival_ballast_t)
        if found.ready:
            return found
        for fault in found.verdict.faults:
            restow.forbid(fault, positions)
        if not all(fault.containers for fault in found.verdict.faults):
            restow.keep_afloat(positions, _INSIDE_T * 2**done)
    return None


def _openings(
    call: Call, failed: Departure, random: Random
) -> Iterator[tuple[list[Site], list[Container]]]:
    """Ever more stacks, each time with their cargo and with some of what waits."""
    layout = layout_of(call.vessel, failed.stowage)
    cargo = {**call.through.containers, **{box.id: box for box in call.load}}
    named = {name for fault in failed.verdict.faults for name in fault.containers}
    faulted = [cargo[name] for name in sorted(named & cargo.keys()) if not cargo[name].breakbulk]
    waiting = [b for n, b in cargo.items() if n not in layout.stowed and not b.breakbulk]
    musts = {*call.through.positions, *call.pins.slots}
    needed = [box for box in waiting if box.id in musts]
    spare = [box for box in waiting if box.id not in musts and box.id not in call.pins.ashore]
    random.shuffle(spare)
    usable = _usable(call, failed)
    places = (layout.stowed[b.id].position for b in faulted if b.id in layout.stowed)
    orders = (
        known.get(b.id, "") for b in faulted for known in (call.pins.slots, call.arrival.positions)
    )
    own = {call.vessel.slots[at].site for at in (*places, *orders) if at in call.vessel.slots}
    others = _helpful([site for site in usable if site not in own], own, faulted, random)
    over = stacks_over(call.vessel).items()
    for count in RESTOWING.stacks:
        opened = {*own, *others[:count]}
        opened.update(*(pair for pair in over if not opened.isdisjoint(pair)))
        sites = [site for site in usable if site in opened]
        cells = sum(len(site.stack.tiers) for site in sites)
        boxes = [each.box for site in sites for each in layout.stacks.get(site, ())]
        boxes += needed + spare[: len(spare) if count >= len(others) else len(sites)]
        if cells * sum(2 if box.length_ft == 20 else 1 for box in boxes) > RESTOWING.most_choices:
            return
        yield sites, boxes
        if count >= len(others):
            return


def _usable(call: Call, failed: Departure) -> list[Site]:
    """All stacks but those of a piece of breakbulk, and the hold under it."""
    pieces = layout_of(call.vessel, failed.stowage).pieces.values()
    shut = {part.site for parts in pieces for part in parts}
    hatches = {site.hatch_id for site in shut if site.on_deck}
    shut.update(site for site in call.vessel.sites if site.hatch_id in hatches and not site.on_deck)
    shut.update(*(pair for pair in stacks_over(call.vessel).items() if not shut.isdisjoint(pair)))
    return [site for site in call.vessel.sites if site not in shut]


def _helpful(
    sites: list[Site], own: set[Site], faulted: Sequence[Container], random: Random
) -> list[Site]:
    """By turns the nearest to the faults, and any that could take a faulted container."""

    def distance(site: Site) -> float:
        apart = (
            abs(site.bay.lcg_m - each.bay.lcg_m)
            + abs(site.stack.tcg_m - each.stack.tcg_m)
            + abs(site.stack.base_m - each.stack.base_m)
            for each in own
        )
        return min(apart, default=0.0)

    def is_no_use(site: Site) -> bool:
        slots = (Slot(site, level, (0, 1)) for level in range(len(site.stack.tiers)))
        return not any(
            slot_takes(box, slot) and (site.stack.plugs or not box.reefer)
            for slot in slots
            for box in faulted
        )

    random.shuffle(sites)
    by_turns = zip(sorted(sites, key=is_no_use), sorted(sites, key=distance), strict=True)
    return list(dict.fromkeys(chain.from_iterable(by_turns)))
