"""Distances between closed containers of dangerous goods: IMDG Code 7.4.3.2."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations_with_replacement, product

from bayplan.model import Breach, Container, Hatch, Slot, Vessel
from bayplan.rules import imdg
from bayplan.rules.layout import TOLERANCE, Layout, Stowed

SPACE_ALONG_M, SPACE_ACROSS_M = 6.0, 2.4  # one container space
_FAR_M = 24.0
_LENGTH_M = {20: 6.058, 40: 12.192, 45: 13.716}
_HALF_CELL_M = (_LENGTH_M[40] - _LENGTH_M[20]) / 2  # from a bay's centre to a 20 ft's
_NEEDS = {  # by term: on deck, under deck
    imdg.SEPARATED: ("one container space", "one container space or a bulkhead"),
    imdg.BY_COMPARTMENT: ("one container space fore and aft or two athwartships", "a bulkhead"),
    imdg.LONGITUDINALLY: ("24 m fore and aft", "a bulkhead and 24 m fore and aft"),
}


def needs_segregation(box_a: Container, box_b: Container) -> bool:
    """Whether two containers need a distance. Closed ones that are "away from" need none."""
    return bool(box_a.dg and box_b.dg) and _term(box_a, box_b) > imdg.AWAY


def hold_takes(hatch: Hatch, box: Container) -> bool:
    """Whether the hold under `hatch` may carry every hazard in `box`."""
    return not box.dg or not refused_hazards(hatch, box)


def refused_hazards(hatch: Hatch, box: Container) -> list[str]:
    allowed = hatch.hold_dg_classes
    if allowed is None:
        return []
    return [
        hazard
        for hazard in imdg.hazards(box)
        if hazard not in allowed
        and not all(each in allowed or each[0] in allowed for each in imdg.divisions(hazard))
    ]


class Segregation:
    """The distances on one ship. They depend on a slot's stack and end, never on its level."""

    def __init__(self, vessel: Vessel) -> None:
        self._bulkheads = vessel.bulkheads_m

    def allows(self, box_a: Container, slot_a: Slot, box_b: Container, slot_b: Slot) -> bool:
        if not needs_segregation(box_a, box_b):
            return True
        return self._apart(_term(box_a, box_b), box_a, slot_a, box_b, slot_b)

    def breaches(self, layout: Layout) -> Iterator[Breach]:
        # Like containers in one column stand or fall together, so one of each is measured.
        kinds: dict[tuple[str, ...], dict[object, list[Stowed]]] = {}
        for stowed in layout.stowed.values():
            if stowed.box.dg:
                column = (stowed.site, stowed.ends, stowed.box.length_ft)
                kinds.setdefault(imdg.hazards(stowed.box), {}).setdefault(column, []).append(stowed)
        for these, those in combinations_with_replacement(kinds, 2):
            term, hazard_a, hazard_b = imdg.strictest(these, those)
            if term <= imdg.AWAY:
                continue
            for ones, others in product(kinds[these].values(), kinds[those].values()):
                if self._apart(term, ones[0].box, ones[0].slot, others[0].box, others[0].slot):
                    continue
                for a, b in product(ones, others):
                    if these != those or a.box.id < b.box.id:
                        yield _breach(term, a, hazard_a, b, hazard_b)

    def _apart(self, term: int, box_a: Container, a: Slot, box_b: Container, b: Slot) -> bool:
        (_, aft_one), (fore_one, _) = sorted((_extent(box_a, a), _extent(box_b, b)))
        along = fore_one - aft_one + TOLERANCE
        under_deck = not (a.site.on_deck or b.site.on_deck)
        if term == imdg.LONGITUDINALLY:
            clear = (aft_one + SPACE_ALONG_M, fore_one - SPACE_ALONG_M)
            return along >= _FAR_M and (not under_deck or self._bulkhead_between(a, b, *clear))
        if a.site.on_deck != b.site.on_deck:
            return True
        if under_deck and self._bulkhead_between(a, b, aft_one, fore_one):
            return True
        if under_deck and term == imdg.BY_COMPARTMENT:
            return False
        across = abs(a.site.stack.tcg_m - b.site.stack.tcg_m) - SPACE_ACROSS_M + TOLERANCE
        spaces = 1 if term == imdg.SEPARATED else 2
        return along >= SPACE_ALONG_M or across >= spaces * SPACE_ACROSS_M

    def _bulkhead_between(self, a: Slot, b: Slot, aft_m: float, fore_m: float) -> bool:
        if self._bulkheads is None:  # take each hold to be up to two bays long
            return abs(a.site.bay.number - b.site.bay.number) > 4
        return any(aft_m - TOLERANCE <= at <= fore_m + TOLERANCE for at in self._bulkheads)


def _breach(term: int, a: Stowed, hazard_a: str, b: Stowed, hazard_b: str) -> Breach:
    needs = _NEEDS[term][not (a.site.on_deck or b.site.on_deck)]
    message = (
        f"{a.box.id} at {a.position} (class {hazard_a}) must be {imdg.TERMS[term]} "
        f"{b.box.id} at {b.position} (class {hazard_b}): that takes {needs}"
    )
    return Breach("segregation", message, (a.box.id, b.box.id))


def _term(box_a: Container, box_b: Container) -> int:
    return imdg.strictest(imdg.hazards(box_a), imdg.hazards(box_b))[0]


def _extent(box: Container, slot: Slot) -> tuple[float, float]:
    """A container's aft and fore ends, forward of midship."""
    centre = slot.site.bay.lcg_m + _HALF_CELL_M * (1 - slot.ends[0] - slot.ends[-1])
    half = _LENGTH_M[box.length_ft] / 2
    return centre - half, centre + half
