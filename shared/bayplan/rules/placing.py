"""Which slots may take a container, whatever else is on board."""

from __future__ import annotations

from collections.abc import Iterator

from bayplan.model import Breach, Container, Slot
from bayplan.rules.layout import Layout
from bayplan.rules.segregation import refused_hazards


def slot_takes(box: Container, slot: Slot) -> bool:
    return not any(refusals(box, slot))


def refusals(box: Container, slot: Slot) -> Iterator[tuple[str, str]]:
    """Each rule that keeps `box` out of `slot`, with the cause."""
    site, stack, length = slot.site, slot.site.stack, box.length_ft
    tier = stack.tiers[slot.level]
    if tier in stack.blocked:
        yield "blocked", "the slot is blocked"
    if length == 45 and tier not in stack.tiers_45:
        yield "forty_five", "the slot takes no 45 ft"
    if stack.only_ft and min(length, 40) != stack.only_ft:
        yield "only_ft", f"a {length} ft in a stack for {stack.only_ft} ft only"
    if box.stow and (box.stow == "deck") != site.on_deck:
        yield "stow", f"it must go {'under' if site.on_deck else 'on'} deck"
    if box.dg and not site.on_deck and (refused := refused_hazards(site.hatch, box)):
        yield "hold_dg", f"the hold may not carry class {', '.join(refused)}"


def placing_breaches(layout: Layout) -> Iterator[Breach]:
    for name, stowed in layout.stowed.items():
        box, stack = stowed.box, stowed.site.stack
        if box.dg or box.stow or stack.blocked or stack.only_ft or box.length_ft == 45:
            for rule, cause in refusals(box, stowed.slot):
                yield Breach(rule, f"{name} at {stowed.position}: {cause}", (name,))
