"""The rules within one stack: support, lengths, height, weight and plugs."""

from __future__ import annotations

from collections.abc import Iterator, Set

from bayplan.model import Breach, Rules, Site
from bayplan.rules.gauge import loaded_height_m
from bayplan.rules.layout import TOLERANCE, Layout, Stowed


def stacking_breaches(layout: Layout, rules: Rules) -> Iterator[Breach]:
    """Every breach of a stack's limits. A breach names the containers that cause it."""
    for site, content in layout.stacks.items():
        tiers: dict[int, list[Stowed]] = {}
        for stowed in content:
            tiers.setdefault(stowed.level, []).append(stowed)
        heights = [0.0, 0.0]
        for stowed in content:
            tier, under = tiers[stowed.level], tiers.get(stowed.level - 1, [])
            for rule, cause in _causes(stowed, tier, under, heights, rules):
                name = stowed.box.id
                yield Breach(rule, f"{name} at {stowed.position}: {cause}", (name,))
            for end in stowed.ends:
                heights[end] += stowed.box.height_m
        yield from _weight_breaches(site, content)


def unsupported(layout: Layout) -> Iterator[Breach]:
    for content in layout.stacks.values():
        taken = {(stowed.level, end) for stowed in content for end in stowed.ends}
        for box, position, _, level, ends, _ in content:
            if level and not ((level - 1, ends[0]) in taken and (level - 1, ends[-1]) in taken):
                yield Breach("support", f"{box.id} at {position}: hangs in the air", (box.id,))


def is_inherited(breach: Breach, placed: Set[str]) -> bool:
    """Whether the ship arrived with this breach: no container in it was placed here."""
    return bool(breach.containers) and placed.isdisjoint(breach.containers)


def _causes(
    stowed: Stowed, tier: list[Stowed], under: list[Stowed], heights: list[float], rules: Rules
) -> Iterator[tuple[str, str]]:
    box, stack, ends = stowed.box, stowed.site.stack, stowed.ends
    if len(ends) == 1 and any(len(lower.ends) == 2 for lower in under):
        yield "twenty_on_forty", "a 20 ft stands on a 40 ft"
    fore, aft = heights[ends[0]], heights[ends[-1]]
    if abs(fore - aft) > TOLERANCE:
        yield "uneven", f"the 20 ft columns under it differ by {abs(fore - aft):.2f} m"
    over = max(fore, aft) + loaded_height_m(box) - stack.max_height_m
    if over > TOLERANCE:
        yield "stack_height", f"{over:.2f} m over the stack's limit of {stack.max_height_m:g} m"
    if box.reefer:
        plugs = stack.plugs.get(stack.tiers[stowed.level], 0)
        if sum(other.box.reefer for other in tier) > plugs:
            yield "plug", "a reefer without a plug"
    if rules.heavy_below and under:
        over = sum(s.box.weight_t for s in tier) - sum(s.box.weight_t for s in under)
        if over > TOLERANCE:
            yield "heavy_below", f"its tier is {over:.1f} t heavier than the tier below"


def _weight_breaches(site: Site, content: list[Stowed]) -> Iterator[Breach]:
    twenties = sum(s.box.weight_t for s in content if len(s.ends) == 1)
    forties = sum(s.box.weight_t for s in content if len(s.ends) == 2)
    for length, load, limit in (
        (20, (twenties + forties) / 2, site.stack.max_weight_20_t),
        (40, twenties / 2 + forties, site.stack.max_weight_40_t),
    ):
        if load > limit + TOLERANCE:
            yield Breach(
                "stack_weight",
                f"row {site.stack.row:02} of block {site.block}: {load - limit:.1f} t over its "
                f"{length} ft limit of {limit:g} t",
                tuple(stowed.box.id for stowed in content),
            )
