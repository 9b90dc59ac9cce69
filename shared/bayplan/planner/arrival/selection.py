"""What each listed container is worth to this ship, and which must wait for later ports' sake."""

from __future__ import annotations

from collections.abc import Sequence
from statistics import median
from zlib import crc32

from bayplan.model import Call, Container, LeftAshore
from bayplan.planner.afloat.draught import too_heavy_ahead
from bayplan.planner.arrival.parameters import COMMON
from bayplan.planner.arrival.pile import Pile
from bayplan.rules.rolling import ashore_costs


class Selection:
    """`prices` are the planner's for leaving each container ashore, in shifts, and `usual` is a
    middling laden one's. What is `held_back` may not be loaded."""

    def __init__(self, call: Call, piles: Sequence[Pile]) -> None:
        costs, ordered = ashore_costs(call), {*call.pins.slots, *call.pins.ashore}
        optional = [box for box in call.load if box.id not in ordered]
        reasons = too_heavy_ahead(call, optional, costs)
        self.held_back = {
            name: LeftAshore(name, reason, "other cargo for that port or beyond")
            for name, reason in reasons.items()
        }
        if any(entry.value for *_, entry in call.expected()):
            from bayplan.planner.arrival.kept_room import KeptRoom  # it loads the solver

            gone = {*reasons, *call.pins.ashore}
            kept = KeptRoom(call, piles, [b for b in call.load if b.id not in gone], costs)
            self.held_back |= kept.held_back
            costs = {name: cost - kept.tolls.get(name, 0.0) for name, cost in costs.items()}
        least, most = COMMON.prices_ashore
        unit = max(call.costs.shift, max(costs.values(), default=0.0) / most)
        self.prices = {
            box.id: max(costs[box.id] / unit, least) * _standing(box, call.costs.split_booking)
            for box in call.load
        }
        laden = [self.prices[box.id] for box in call.load if not box.empty]
        self.usual = median(laden or [max(call.costs.ashore / unit, least)])
        self.dearest = max([self.usual, *self.prices.values()])


def _standing(box: Container, spread: float) -> float:
    """Bookings are ranked by lot, so that among like cargo they are rolled one after another."""
    if not box.booking:
        return 1.0
    return 1 + spread * (crc32(box.booking.encode(errors="replace")) / 2**32 - 0.5)
