"""Assembly: from the blocks' results, or from the call's previous plan, to a judged departure."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from bayplan.model import Call, Departure
from bayplan.planner.arrival.condition import Arrival
from bayplan.planner.arrival.pile import Pile
from bayplan.planner.arrival.units import Unit
from bayplan.planner.assembly.finishing import finish
from bayplan.planner.assembly.prestow import first_filling, named_slots
from bayplan.planner.assembly.restow.topping_up import topped_up
from bayplan.planner.assembly.revision import earlier_plan
from bayplan.planner.assembly.searching import Search
from bayplan.planner.messages import Notes, Stowed, decode
from bayplan.rules.rolling import cost_ashore


def assemble(call: Call, text: str, results: Mapping[str, str]) -> Departure:
    notes = decode(text, Notes)
    if notes.revise:
        mended = _mended(call, notes)
        return mended if mended.ready else _last_resort(call, notes, mended)
    if notes.afresh:
        call = replace(call, previous={})
    departure = _from_blocks(call, notes, [decode(result, Stowed) for result in results.values()])
    if notes.doubtful or not departure.ready:  # start again, with through cargo in its own stacks
        careful = _mended(replace(call, previous=call.through.positions), notes)
        if careful.ready and not (departure.ready and departure.cost <= careful.cost):
            departure = careful
    if not departure.ready:
        departure = _last_resort(call, notes, departure)
    if notes.bound is None:
        return departure
    # Stage 1 knows too little of odd slots to tell what must stay ashore.
    ashore = cost_ashore(call, (entry.id for entry in departure.left_ashore))
    return replace(departure, bound=round(notes.bound + ashore, 3))


def _from_blocks(call: Call, notes: Notes, blocks: list[Stowed]) -> Departure:
    arrival = Arrival(call)
    arrival.lift(notes.keep)
    waiting = {boxes: arrival.cargo.named(boxes) for boxes in notes.units}
    stacks: dict[Pile, list[Unit]] = {}
    for block in blocks:
        piles = [arrival.piles[site] for site in block.stacks]
        arrived = {unit.boxes: unit for pile in piles for unit in pile.arrived}
        for pile, content in zip(piles, block.stacks.values(), strict=True):
            stacks[pile] = [arrived.get(boxes) or waiting.pop(boxes) for boxes in content]
    settled = [site for block in blocks if block.cost_ahead is not None for site in block.stacks]
    departure = finish(Search(arrival, notes, stacks, list(waiting.values())), settled)
    ahead = call.costs.shift * sum(block.cost_ahead or 0.0 for block in blocks)
    return replace(departure, cost_ahead=departure.cost_ahead + ahead)


def _last_resort(call: Call, notes: Notes, failed: Departure) -> Departure:
    """Make her fit to sail with nothing new and load what keeps her so, or else restow exactly."""
    optional = tuple(box.id for box in call.load if box.id not in call.pins.slots)
    empty = replace(call, pins=replace(call.pins, ashore=optional), prestow=())
    bare = _mended(replace(empty, previous=call.through.positions), notes)
    if bare.ready and (loaded := _from_stow(call, notes, bare)).ready:
        return loaded
    from bayplan.planner.assembly.restow.repair import repaired  # CP-SAT is slow to load

    found = repaired(call, [failed] if bare.ready else [failed, bare], notes.seed)
    found = found or (bare if bare.ready else None)
    if not found:
        return failed
    arrival = Arrival(call, fill_gaps=False)
    cause = f"no valid plan was found with more cargo: {failed.verdict.faults[0].message}"
    left = tuple(arrival.left_ashore(entry.id, cause) for entry in found.left_ashore)
    found = replace(found, left_ashore=left)
    if (searched := _from_stow(call, notes, found)).ready and searched.cost <= found.cost:
        found = searched
    waiting = {entry.id for entry in found.left_ashore} - arrival.refused.keys()
    return topped_up(call, found, waiting, call.vessel.sites)


def _from_stow(call: Call, notes: Notes, valid: Departure) -> Departure:
    return _mended(replace(call, prestow=(), previous=valid.stowage.positions), notes)


def _mended(call: Call, notes: Notes) -> Departure:
    arrival = Arrival(call, fill_gaps=False)
    start = kept = call.previous
    if call.prestow:
        filled = first_filling(call)
        taken = {*filled.values()}
        others = {n: at for n, at in call.previous.items() if at not in taken}
        start = {
            **{n: at for n, at in call.through.positions.items() if at not in taken},
            **others,
            **filled,
        }
        kept = {**call.previous, **named_slots(call)}
    return finish(Search(arrival, notes, *earlier_plan(arrival, start), kept))
