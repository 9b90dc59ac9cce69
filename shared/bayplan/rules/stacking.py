"""The rules within one stack, as breaches: support, lengths, height, weight and plugs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from functools import reduce
from itertools import groupby
from operator import attrgetter

from bayplan.model import Breach, Container, Rules, Site
from bayplan.model.container import STANDARD_HEIGHT_M
from bayplan.rules import columns
from bayplan.rules.breakbulk import piece_breaches
from bayplan.rules.columns import TOLERANCE, Columns, Tier, bare, raised, tier_faults
from bayplan.rules.gauge import loaded_height_m, takes_top
from bayplan.rules.layout import Layout, Stowed, stacks_over

_LEVEL = attrgetter("level")


def stack_name(site: Site) -> str:
    side = "on deck" if site.on_deck else "in the hold"
    return f"bay {site.bay.number:02}, row {site.stack.row:02}, {side}"


def tier_of(cell: Iterable[tuple[Container, tuple[int, ...]]]) -> Tier:
    """From the containers of one cell, each with the ends that it takes."""
    heights, tonnes = [0.0, 0.0], [0.0, 0.0]
    taken, forty, reefers = 0, False, 0
    for box, ends in cell:
        height_m, share_t = loaded_height_m(box), box.weight_t / len(ends)
        forty, reefers = forty or len(ends) == 2, reefers + box.reefer
        for end in ends:
            taken |= 1 << end
            heights[end] = max(heights[end], height_m)  # breakbulk shares the slot of its flat
            tonnes[end] += share_t
    return Tier(taken, forty, heights[0], heights[1], tonnes[0], tonnes[1], reefers)


def stacking_breaches(layout: Layout, rules: Rules) -> Iterator[Breach]:
    """Every breach of a stack's limits. A breach names the containers that cause it."""
    for site, content in layout.stacks.items():
        stack, under = site.stack, bare()
        for level, group in groupby(content, _LEVEL):
            cell = list(group)
            tier = tier_of([(stowed.box, stowed.ends) for stowed in cell])
            plugs, above = stack.plugs.get(stack.tiers[level], 0), raised(under, tier)
            faults = tier_faults(under, tier, plugs, rules.heavy_below)
            if faults or max(above.fore_m, above.aft_m) > stack.max_height_m:
                for stowed in cell:
                    name = stowed.box.id
                    for rule, cause in _causes(stowed, faults, under, above):
                        yield Breach(rule, f"{name} at {stowed.position}: {cause}", (name,))
            under = above
        yield from _weight_breaches(site, content, under)
    yield from _singles_overloaded(layout)
    yield from piece_breaches(layout)


def stack_tops(layout: Layout) -> Iterator[tuple[Site, Columns]]:
    """Each loaded stack's heights and weights."""
    for site, content in layout.stacks.items():
        tiers = (tier_of((s.box, s.ends) for s in cell) for _, cell in groupby(content, _LEVEL))
        yield site, reduce(raised, tiers, bare())


def unsupported(layout: Layout) -> Iterator[Breach]:
    """A piece of breakbulk may span a gap, but must rest somewhere."""
    hanging = []
    for content in layout.stacks.values():
        taken = {(stowed.level, end) for stowed in content for end in stowed.ends}
        for stowed in content:
            under, ends = stowed.level - 1, stowed.ends
            if under >= 0 and not ((under, ends[0]) in taken and (under, ends[-1]) in taken):
                hanging.append(stowed)
    for name in dict.fromkeys(stowed.box.id for stowed in hanging):
        if all(part in hanging for part in layout.pieces.get(name, ())):
            message = f"{name} at {layout.stowed[name].position}: hangs in the air"
            yield Breach("support", message, (name,))


def over_empty_singles(layout: Layout) -> Iterator[Breach]:
    """Cargo whose end should rest on single 20 ft slots, where what is in them cannot carry it."""
    for single, site in stacks_over(layout.vessel).items():
        under, end = layout.stacks.get(single, []), int(single.stack.only_end == "aft")
        step_m = len(single.stack.tiers) * STANDARD_HEIGHT_M - sum(s.box.height_m for s in under)
        for box, position, _, level, ends, _ in layout.stacks.get(site, ()):
            if level or end not in ends:
                continue
            if len(under) < len(single.stack.tiers):
                cause = "the single 20 ft slots that carry it are not filled"
            elif takes_top(under[-1].box):
                cause = f"it stands on {under[-1].box.id}, which bears nothing"
            elif len(ends) == 2 and step_m > TOLERANCE:
                cause = f"the 20 ft under one of its ends are {step_m:.2f} m too low"
            else:
                continue
            names = (box.id, *(stowed.box.id for stowed in under[-1:]))
            yield Breach("single_slots", f"{box.id} at {position}: {cause}", names)


def is_inherited(breach: Breach, placed: Set[str]) -> bool:
    """Whether the ship arrived with this breach: no container in it was placed here."""
    return bool(breach.containers) and placed.isdisjoint(breach.containers)


def with_all_above(layout: Layout, placed: Set[str]) -> set[str]:
    """With the containers that are back in their slots of arrival, but on a new support."""
    found = set(placed)
    for content in layout.stacks.values():
        ends: set[int] = set()
        for stowed in content:
            if stowed.box.id in placed or not ends.isdisjoint(stowed.ends):
                ends.update(stowed.ends)
                found.add(stowed.box.id)
    return found


def _causes(
    stowed: Stowed, faults: int, under: Columns, above: Columns
) -> Iterator[tuple[str, str]]:
    limit_m = stowed.site.stack.max_height_m
    if faults & columns.ON_FORTY and not stowed.box.breakbulk:
        yield "twenty_on_forty", "a 20 ft stands on a 40 ft"
    if faults & columns.UNEVEN and len(stowed.ends) == 2:
        step_m = abs(under.fore_m - under.aft_m)
        yield "uneven", f"the 20 ft columns under it differ by {step_m:.2f} m"
    over = max((above.fore_m, above.aft_m)[end] for end in stowed.ends) - limit_m
    if over > TOLERANCE:
        yield "stack_height", f"{over:.2f} m over the stack's limit of {limit_m:g} m"
    if faults & columns.NO_PLUG and stowed.box.reefer:
        yield "plug", "a reefer without a plug"
    if faults & columns.HEAVY_ABOVE:
        over = above.tier_t - under.tier_t
        yield "heavy_below", f"its tier is {over:.1f} t heavier than the tier below"


def _weight_breaches(site: Site, content: list[Stowed], top: Columns) -> Iterator[Breach]:
    stack, mean_t = site.stack, columns.load_20_t(top)
    for length, load, limit in (
        (20, mean_t, stack.max_weight_20_t),
        (40, columns.load_40_t(top), stack.max_weight_40_t),
    ):
        if load > limit + TOLERANCE:
            cause = f"{load - limit:.1f} t over its {length} ft limit of {limit:g} t"
            names = tuple(stowed.box.id for stowed in content)
            yield Breach("stack_weight", f"{stack_name(site)}: {cause}", names)
    for end, load in enumerate((top.fore_t, top.aft_t)):
        # Where the two columns weigh the same, or there is only one, the above has said it.
        if load > max(stack.column_limit_t, mean_t) + TOLERANCE and not stack.only_end:
            yield _column_breach(site, end, content)


def _singles_overloaded(layout: Layout) -> Iterator[Breach]:
    """Single 20 ft slots bear the column that stands on them."""
    for single, site in stacks_over(layout.vessel).items():
        end = int(single.stack.only_end == "aft")
        if single in layout.stacks and site in layout.stacks:
            content = layout.stacks[single] + layout.stacks[site]
            if _column_t(content, end) > single.stack.column_limit_t + TOLERANCE:
                yield _column_breach(single, end, content)


def _column_t(content: list[Stowed], end: int) -> float:
    return sum(s.box.weight_t / len(s.ends) for s in content if end in s.ends)


def _column_breach(site: Site, end: int, content: list[Stowed]) -> Breach:
    message = (
        f"{stack_name(site)}: its {('fore', 'aft')[end]} column weighs "
        f"{_column_t(content, end):.1f} t, against a 20 ft limit of {site.stack.column_limit_t:g} t"
    )
    return Breach("column_weight", message, tuple(s.box.id for s in content if end in s.ends))
