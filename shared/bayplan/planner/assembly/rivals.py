"""What each container ashore gave way to. A terminal may read this, so it names no value."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable
from functools import partial

from bayplan.model import Call, Container
from bayplan.rules.rolling import ashore_costs, connects, over_allocation, use_of

SLOT, TONNE, PLUG = range(3)  # what was scarce, as `use_of` counts them
_ALIKE = 1e-6
_TYPICAL = 10  # the very least is often an odd one that fills a gap, so go up by a tenth


class Rivals:
    """The containers that were loaded here, by what each is worth for the room that it takes."""

    def __init__(self, call: Call, aboard: Iterable[str]) -> None:
        self._call, self._costs, self._over = call, ashore_costs(call), over_allocation(call)
        names = set(aboard)
        loaded = sorted((box for box in call.load if box.id in names), key=lambda box: box.id)
        self._ranked = [
            sorted(
                (b for b in loaded if use_of(b)[scarce]), key=partial(self._worth, scarce=scarce)
            )
            for scarce in (SLOT, TONNE, PLUG)
        ]

    def of(self, box: Container, scarce: int) -> str:
        """One of the least that sail, of the containers that are worth as much."""
        ranked, own = self._ranked[scarce], self._worth(box, scarce)
        at = bisect_left(ranked, own - _ALIKE, key=partial(self._worth, scarce=scarce))
        if at == len(ranked) and scarce != SLOT:
            return self.of(box, SLOT)
        if at == len(ranked):
            return "cargo from earlier ports" if self._call.through.positions else ""
        rival = ranked[at + (len(ranked) - at) // _TYPICAL]
        is_better = self._worth(rival, scarce) > own + _ALIKE
        kind = self._claim(rival, box, scarce) if is_better else "cargo of the same standing"
        return f"{kind}, such as {rival.id}"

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
