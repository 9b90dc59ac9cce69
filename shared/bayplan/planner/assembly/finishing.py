"""Finishing a stowage. The judge has the last word: what it faults is mended and judged again."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from bayplan.model import Breach, Call, Departure
from bayplan.planner.assembly.parameters import ASSEMBLY
from bayplan.planner.assembly.pinning import judged_with_pins
from bayplan.planner.assembly.reasons import Reasons
from bayplan.planner.assembly.restow.topping_up import blind_spots, topped_up
from bayplan.planner.assembly.search import steps
from bayplan.planner.assembly.search.state import EVERYWHERE, NONE
from bayplan.planner.assembly.searching import Search
from bayplan.planner.assembly.yard_work import with_few_rehandles

_OF_THE_CARGO = ("manifest", "pin")  # faults that no margin would mend


def finish(search: Search, settled: Sequence[int] = ()) -> Departure:
    search.anneal(settled)
    for trials_left in range(ASSEMBLY.retrials, -1, -1):
        search.settle()
        departure = _judged(search)
        if departure.ready or not (trials_left and _give_way(search, departure)):
            break
    # Others took the faulted ones' places, and fared no better. Now those places stay empty.
    while _is_of_new_cargo(search, departure) and _give_way(search, departure):
        departure = _judged(search)
    departure = with_few_rehandles(search, departure, _judged)
    return _with_reasons(search, _topped_up(search.arrival.asked, departure))


def _topped_up(call: Call, departure: Departure) -> Departure:
    waiting = {entry.id for entry in departure.left_ashore if not entry.reason}
    if departure.ready and waiting and (sites := blind_spots(call, departure)):
        return topped_up(call, departure, waiting, sites)
    return departure


def _judged(search: Search) -> Departure:
    arrival, trimmer = search.arrival, search.trimmer
    call, positions = arrival.asked, search.positions()
    left = map(arrival.left_ashore, sorted({box.id for box in call.load} - positions.keys()))
    departure = judged_with_pins(
        call, positions, left, *trimmer.stability.contents(trimmer.ballast)
    )
    ahead = call.costs.shift * float(search.table.hatches["cost"]["ahead"].sum())
    return replace(departure, cost_ahead=ahead)


def _is_of_new_cargo(search: Search, departure: Departure) -> bool:
    """Whether there are faults, and each names a container that could stay ashore."""
    new = departure.stowage.positions.keys() - search.arrival.call.arrival.positions.keys()
    faults = departure.verdict.faults
    return bool(faults) and not any(new.isdisjoint(fault.containers) for fault in faults)


def _give_way(search: Search, departure: Departure) -> bool:
    """Undo what the judge faults, whatever the search holds of it; False if nothing can be."""
    arrived, positions = search.arrival.call.arrival.positions, departure.stowage.positions
    changed = False
    for fault in departure.verdict.faults:
        placed = [n for n in fault.containers if positions.get(n) not in (None, arrived.get(n))]
        if placed:  # new cargo gives way before through cargo
            changed |= _evict(search, sorted(placed, key=lambda name: name not in arrived)[-1])
        elif fault.rule not in _OF_THE_CARGO and search.trimmer.holds():
            changed |= search.trimmer.keep_margins()
    if changed:
        search.start_over()
    return changed


def _evict(search: Search, name: str) -> bool:
    """It leaves the stack in which it was faulted; the second time, it stays ashore."""
    table, number = search.table, search.manifest.number.get(name)
    if number is None:
        return False
    box = table.boxes[number]
    unit = table.units[box["unit"]]
    if unit["pinned"] or unit["pile"] < 0:
        return False
    again = box["shunned"] != NONE and not box["through"]
    box["shunned"] = EVERYWHERE if again else unit["pile"]
    table.run(steps.EVICT, number)
    return True


def _with_reasons(search: Search, departure: Departure) -> Departure:
    """Say why each container that waits has no place. The search is then over."""
    reasons = Reasons(search, departure)
    causes = {b.id: reasons.of(unit, b) for unit, boxes in search.manifest.waiting() for b in boxes}
    left = tuple(entry if entry.reason else causes[entry.id] for entry in departure.left_ashore)
    stranded = (
        Breach("no_slot", f"{name} has to be lifted and cannot go back: {cause.reason}", (name,))
        for name, cause in causes.items()
        if name in search.arrival.asked.through.positions
    )
    verdict = replace(departure.verdict, faults=(*stranded, *departure.verdict.faults))
    return replace(departure, left_ashore=left, verdict=verdict)
