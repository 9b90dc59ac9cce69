"""The line of sight as the planner keeps it, and the trim that leaves room under it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from math import inf

from bayplan.model import Call, Site
from bayplan.model.hull import Span
from bayplan.planner.afloat.parameters import AFLOAT
from bayplan.rules.afloat import Booklet
from bayplan.rules.checks import hull_checks
from bayplan.rules.hull_limits import leg_end
from bayplan.rules.sight import Sight
from bayplan.rules.weights import MASS, Weights


def kept_sight(call: Call, fore_m: float, aft_m: float) -> Callable[[Site], float]:
    """Each stack's greatest height at these draughts, with the voyage's margins."""
    by_stern = call.margins.trim_m / 2
    sight = Sight(call.vessel, fore_m - by_stern, aft_m + by_stern)
    return partial(sight.highest_m, blind_m=sight.limit_m * (1 - call.margins.visibility))


def sight_heights(call: Call, fore_m: float, aft_m: float) -> dict[Site, float]:
    highest = kept_sight(call, fore_m, aft_m)
    return {site: max(top, 0.0) for site in call.vessel.sites if (top := highest(site)) < inf}


def easy_trim_m(call: Call, for_the_view: bool = False) -> Span:
    """The span of trim to aim at, which gives way to her own limits.

    `for_the_view` it is at the end by the head, which lowers the cargo that stands in the view.
    """
    assert call.vessel.hull
    assert call.vessel.particulars
    shares = AFLOAT.easy_trim if call.vessel.bridge else AFLOAT.usual_trim
    head, stern = (share * call.vessel.particulars.lpp_m for share in shares)
    (least, most), room = call.vessel.hull.trim_m, 2 * call.margins.trim_m
    head, stern = min(head, most - room), max(stern, least + room)
    if for_the_view:
        stern = min(stern, max(head, least + call.margins.trim_m) + room)
    return head, stern


def expected_heights(call: Call) -> dict[Site, float]:
    """With all that is booked, no ballast, and as much trim as she usually has."""
    cargo = sum(box.weight_t for box in (*call.through.containers.values(), *call.load))
    fixed = float(Weights(call.vessel).fixed(leg_end(call, on_arrival=True).consumables)[MASS])
    booklet = Booklet(call.vessel)
    draught = min(booklet.draught_at(fixed + cargo), booklet.particulars.draught_m)
    trim = min(easy_trim_m(call)[1], booklet.hull.trim_m[1] - call.margins.trim_m)
    return sight_heights(call, draught - trim / 2, draught + trim / 2)


def is_crowded(call: Call) -> bool:
    """Whether the cargo takes nearly all the height that a firm line of sight leaves."""
    cargo = (*call.through.containers.values(), *call.load)
    # No line of sight hides half the ship, and a container is at most 2 TEU.
    if 4 * len(cargo) <= call.vessel.teu or not hull_checks(call.vessel).get("visibility"):
        return False
    teu = [box.teu for box in cargo]
    tier_m = sum(n * box.height_m for n, box in zip(teu, cargo, strict=True)) / sum(teu)
    in_view, room, hidden = expected_heights(call), 0.0, 0.0
    for site in call.vessel.sites:
        stack, ends = site.stack, 1 if site.stack.only_end else 2
        tiers = min(len(stack.tiers) - len(stack.blocked), stack.max_height_m / tier_m)
        room += ends * tiers
        hidden += ends * max(tiers - in_view.get(site, inf) / tier_m, 0.0)
    return hidden > 0 and sum(teu) > AFLOAT.crowded * (room - hidden)
