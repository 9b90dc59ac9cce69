"""What steers stage 1 and assembly alike. Prices are in shifts."""

from __future__ import annotations

from dataclasses import dataclass, replace

from bayplan.model.costs import PRACTICE, Costs


@dataclass(frozen=True)
class Common:
    stranded: float = 10.0  # through cargo without a place is so much worse than new cargo ashore
    # The least and the greatest price of a container ashore. Even a worthless one takes a free
    # slot, and higher prices would outweigh the ship's limits.
    prices_ashore: tuple[float, float] = (0.01, 100_000.0)
    full_price: float = 100.0  # up to this, a price is not scaled down beside a higher one
    windage_t: float = 3.0  # added to each cell's weight, so that even empties are better low
    practice_cap: float = 3.0  # times its default: a dearer price would spoil the later calls

    # The forecast. Its claims overlap, so that one shortage shows in many of them.
    calls_ahead: int = 10  # later ones change too much to plan for
    full_claims: int = 20  # so many count in full; more of them share that weight
    discount: float = 0.85  # by call: a far claim can still be met later
    tight: float = 2.0  # one that would fit in the ship more times than this is worth less care
    twenty_room: float = 0.02  # against a 40 ft where its 20 ft could stand
    later_breach: float = 0.03  # a tonne: about half of what moving it at that call would cost

    # Revisions.
    pinned_block: float = 0.9  # gained by a container in the block that is kept for its port
    moved: float = 0.4  # for one that leaves its slot in the previous plan
    # The same when planning afresh, which moves nearly all. On an overbooked call it is the share
    # of a container's worth, which other cargo must also gain to take its place.
    replanned: float = 0.02
    small_change: int = 100  # new containers, up to which the previous plan is mended
    small_share: float = 0.25  # or up to this share of the list


COMMON = Common()


def within_reason(costs: Costs) -> Costs:
    """A voyage's costs, with the prices of good practice capped."""
    cap, usual = COMMON.practice_cap, Costs()
    capped = {name: min(getattr(costs, name), cap * getattr(usual, name)) for name in PRACTICE}
    return replace(costs, **capped)
