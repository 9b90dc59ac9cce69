"""When a call's previous plan is mended, and when planning afresh is worth the upheaval."""

from __future__ import annotations

from statistics import fmean

from bayplan.model import Call, Departure
from bayplan.planner.arrival.condition import Arrival
from bayplan.planner.arrival.parameters import COMMON
from bayplan.rules.rolling import cost_ashore, own_cost


def is_small_change(call: Call) -> bool:
    """Whether the call has a previous plan that is worth mending."""
    new = sum(box.id not in call.previous for box in call.load)
    if new == len(call.load) and (new or not call.previous):
        return False
    new -= sum(box.id in call.rolled for box in call.load)
    return new <= max(COMMON.small_change, COMMON.small_share * len(call.load))


def may_repay_afresh(call: Call, mended: Departure) -> bool:
    """Whether planning afresh could save more than the containers that it would move."""
    costs, forced = call.costs, Arrival(call, fill_gaps=False).forced
    at_stake = costs.shift * (mended.shifts - forced + mended.verdict.overstows.added)
    at_stake += cost_ashore(call, (entry.id for entry in mended.left_ashore))
    unused = call.pins.blocks.keys() - _in_pinned_blocks(call, mended)
    return not mended.ready or bool(unused) or at_stake > _price_of_moving(call) * len(call.load)


def upheaval(call: Call, departure: Departure) -> float:
    """The price of the containers that leave their slots in the previous plan."""
    positions = departure.stowage.positions
    moved = sum(positions.get(name, at) != at for name, at in call.previous.items())
    pinned = len(_in_pinned_blocks(call, departure))
    return _price_of_moving(call) * moved - call.costs.shift * COMMON.pinned_block * pinned


def _price_of_moving(call: Call) -> float:
    """Two plans of an overbooked call differ a little in what they carry, by luck alone."""
    costs = [own_cost(box, call.costs) for box in call.load] if call.rolled else ()
    return COMMON.replanned * max(call.costs.shift, fmean(costs or [0]))


def _in_pinned_blocks(call: Call, departure: Departure) -> list[str]:
    """The block of each container that stands in one kept for its port."""
    slots, pinned = call.vessel.slots, call.pins.blocks
    blocks = ((slots[at].site.block, box.pod) for box, at in departure.stowage if pinned)
    return [block for block, port in blocks if pinned.get(block) == port]
