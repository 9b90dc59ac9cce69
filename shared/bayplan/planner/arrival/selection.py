"""What each listed container is worth to this ship, and which must wait for later ports' sake."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import log
from statistics import median
from zlib import crc32

from bayplan.model import Call, Container, LeftAshore
from bayplan.planner.afloat.draught import too_heavy_ahead
from bayplan.planner.arrival.parameters import COMMON
from bayplan.planner.arrival.pile import Pile
from bayplan.rules.rolling import ashore_costs, over_allocation, own_cost


class Selection:
    """`prices` are the planner's for leaving each container ashore, in shifts, and `usual` is a
    middling laden one's. `overbooked_prices` serve once some
    must stay. What is `held_back` may not be loaded."""

    def __init__(self, call: Call, piles: Sequence[Pile]) -> None:
        costs, ordered = ashore_costs(call), {*call.pins.slots, *call.pins.ashore}
        optional = [box for box in call.load if box.id not in ordered]
        scarce = _with_empties_last(call, costs)
        reasons = too_heavy_ahead(call, optional, scarce)
        self.held_back = {
            name: LeftAshore(name, reason, "other cargo for that port or beyond")
            for name, reason in reasons.items()
        }
        if any(entry.value for *_, entry in call.expected()):
            from bayplan.planner.arrival.kept_room import KeptRoom  # it loads the solver

            gone = {*reasons, *call.pins.ashore}
            kept = KeptRoom(call, piles, [b for b in call.load if b.id not in gone], scarce)
            self.held_back |= kept.held_back
            for name, toll in kept.tolls.items():
                costs[name], scarce[name] = costs[name] - toll, scarce[name] - toll
        least, most = COMMON.prices_ashore
        unit = max(call.costs.shift, max(costs.values(), default=0.0) / most)

        def price(cost: float) -> float:
            """One very dear container must not make the others worth less than a shift."""
            return max(cost / unit, _tapered(cost / call.costs.shift), least)

        def priced(box: Container, cost: float) -> float:
            standing = price(cost) * _standing(box, call.costs.split_booking)
            if box.id in call.previous:  # to leave the last plan for the quay is a move too
                return standing * (1 + COMMON.replanned) + COMMON.moved
            return standing

        self.prices = {box.id: priced(box, costs[box.id]) for box in call.load}
        self.overbooked_prices = self.prices | {
            box.id: priced(box, scarce[box.id])
            for box in call.load
            if scarce[box.id] < costs[box.id]
        }
        laden = [self.prices[box.id] for box in call.load if not box.empty]
        self.usual = median(laden or [price(call.costs.ashore)])
        self.dearest = max([self.usual, *self.prices.values()])


def _with_empties_last(call: Call, costs: Mapping[str, float]) -> dict[str, float]:
    """In the trade's order, an empty is worth less than laden cargo even for its few tonnes."""
    share, bare = call.costs.roll_empty, [b for b in call.load if b.value is None and not b.must_go]
    laden = [own_cost(box, call.costs) / box.weight_t for box in bare if not box.empty]
    if not (laden and 0 < share < 1):
        return dict(costs)
    a_tonne = (1 - share) * min(laden)
    empties = (box for box in bare if box.empty and costs[box.id])
    factors = {b.id: min(a_tonne * b.weight_t / own_cost(b, call.costs), 1.0) for b in empties}
    # What is over its allocation still goes before them.
    factors |= dict.fromkeys(over_allocation(call), min(factors.values(), default=1.0))
    return {name: cost * factors.get(name, 1.0) for name, cost in costs.items()}


def _tapered(shifts: float) -> float:
    knee = COMMON.full_price
    return shifts if shifts <= knee else knee * (1 + log(shifts / knee))


def _standing(box: Container, spread: float) -> float:
    """Bookings are ranked by lot, so that among like cargo they are rolled one after another."""
    if not box.booking:
        return 1.0
    return 1 + spread * (crc32(box.booking.encode(errors="replace")) / 2**32 - 0.5)
