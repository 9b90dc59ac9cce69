"""What each container ashore gave way to. A terminal may read this, so it names no value."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping
from functools import partial

from bayplan.model import Call, Container, Slot
from bayplan.model.vessel import BOTH
from bayplan.rules.placing import planned_side, slot_takes
from bayplan.rules.rolling import ashore_costs, connects, over_allocation, use_of

SLOT, TONNE, PLUG = range(3)  # what was scarce, as `use_of` counts them
_ALIKE = 1e-6
_TYPICAL = 10  # the very least is often an odd one that fills a gap, so go up by a tenth


class Rivals:
    """The containers that were loaded here, by what each is worth for the room that it takes."""

    def __init__(self, call: Call, positions: Mapping[str, str]) -> None:
        self._call, self._costs, self._over = call, ashore_costs(call), over_allocation(call)
        self._slots = {
            b.id: call.vessel.slots[positions[b.id]] for b in call.load if b.id in positions
        }
        self._known: dict[object, list[Container]] = {}

    def of(self, box: Container, scarce: int) -> str:
        """One of the least that sail in a slot that it could use, of those worth as much."""
        ranked, own = self._ranked(box, scarce), self._worth(box, scarce)
        at = bisect_left(ranked, own - _ALIKE, key=partial(self._worth, scarce=scarce))
        if box.empty and scarce == TONNE:  # it gives way whatever it is worth for its weight
            at = 0
        if at == len(ranked) and scarce != SLOT:
            return self.of(box, SLOT)
        if at == len(ranked):
            return "cargo from earlier ports" if self._call.through.positions else ""
        rival = ranked[at + (len(ranked) - at) // _TYPICAL]
        is_alike = abs(self._worth(rival, scarce) - own) <= _ALIKE
        kind = "cargo of the same standing" if is_alike else self._claim(rival, box, scarce)
        return f"{kind}, such as {rival.id}"

    def _ranked(self, box: Container, scarce: int) -> list[Container]:
        is_over = box.id in self._over
        kind = (scarce, is_over, box.length_ft, box.reefer, planned_side(box), box.dg)
        if kind not in self._known:
            rivals = (
                other
                for other in self._call.load
                if other.id in self._slots and use_of(other)[scarce]
                if not (is_over and other.id in self._over)
                and _could_use(box, self._slots[other.id])
            )
            self._known[kind] = sorted(rivals, key=lambda b: (self._worth(b, scarce), b.id))
        return self._known[kind]

    def _worth(self, box: Container, scarce: int) -> float:
        return self._costs[box.id] / (use_of(box)[scarce] or 1)

    def _claim(self, rival: Container, box: Container, scarce: int) -> str:
        if self._costs[rival.id] <= self._costs[box.id]:
            return "lighter cargo" if scarce == TONNE else "20 ft containers"
        for applies, kind in (
            (rival.must_go and not box.must_go, "cargo that must go"),
            (box.id in self._over and rival.id not in self._over, "cargo within its allocation"),
            (rival.value is not None or box.value is not None, "cargo of more value"),
            (box.empty and not rival.empty, "laden cargo"),
            (rival.rolled and not box.rolled, "cargo that was rolled before"),
            (rival.reefer and not box.reefer, "live reefers"),
            (connects(rival) and not connects(box), "transhipments"),
        ):
            if applies:
                return kind
        return "cargo of a higher priority"


def _could_use(box: Container, slot: Slot) -> bool:
    stack, ends = slot.site.stack, slot.ends[:1] if box.length_ft == 20 else BOTH
    if box.reefer and not stack.plugs.get(stack.tiers[slot.level]):
        return False
    on_its_side = planned_side(box) in (None, slot.site.on_deck)
    return on_its_side and slot_takes(box, slot._replace(ends=ends))
