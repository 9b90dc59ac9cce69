"""The compound moves: take a group of units out, place them anew, and keep that if it pays."""

from __future__ import annotations

from bayplan.planner.arrival.units import FORTY, HALF
from bayplan.planner.assembly.search.cells import spare_unit
from bayplan.planner.assembly.search.changes import allowance, score, worth
from bayplan.planner.assembly.search.clearance import reach_of, rival_of
from bayplan.planner.assembly.search.drafts import (
    begin,
    draft,
    has_room,
    level_of,
    send,
    stands,
    take_out,
)
from bayplan.planner.assembly.search.journal import force, open_journal, take_back
from bayplan.planner.assembly.search.placing import ANY, GAPS, draft_at, load, load_apart
from bayplan.planner.assembly.search.random_numbers import below, luck, one_in
from bayplan.planner.assembly.search.stacks import box_may_stand
from bayplan.planner.assembly.search.state import GROUP, LEVELS, NONE, WAITING, Ship
from bayplan.planner.assembly.search.twenties import draft_beside
from bayplan.rules.columns import BOTH_ENDS, TAKES_40
from bayplan.rules.overhangs import usable_m

Mark = tuple[float, float, float, float, int, int]


def regather(ship: Ship, number: int, due: int) -> bool:
    """Place anew what was loaded in a pile's block for one due call, or for all if that is NONE."""
    mark, on_deck = _open(ship), ship.piles[number].on_deck
    hatch = ship.hatches[ship.piles[number].hatch]
    counts, boxes = hatch.on_deck if on_deck else hatch.in_hold, hatch.hold_work
    if (boxes if due == NONE else counts[due]) > ship.moves.group:
        return False
    whole = due != NONE and hatch.in_hold[due] + hatch.on_deck[due] <= ship.moves.group
    for at in range(hatch.first_pile, hatch.first_pile + hatch.piles):
        if ship.piles[at].on_deck == on_deck or (whole and ship.forecast):
            unload(ship, at, ship.stows[ship.piles[at].stow].keep, due)
    return _close(ship, mark)


def restow(ship: Ship, number: int, lowest: int, other: int) -> bool:
    """Place anew a pile's units from one level up, and those loaded in another."""
    mark = _open(ship)
    unload(ship, number, lowest, NONE)
    unload(ship, other, ship.stows[ship.piles[other].stow].keep, NONE)
    return _close(ship, mark)


def open_hold(ship: Ship, number: int) -> bool:
    """Lift a hold's covers for what waits. No one unit would pay for that, but many may."""
    hatch = ship.hatches[number]
    opening = ship.prices.shift_now * (hatch.deck_kept - hatch.cost.back)
    if not 0 < opening < min(hatch.hold_free, ship.waiting_count) * ship.prices.waiting:
        return False
    mark, there = _open(ship), hatch.first_pile + below(ship, hatch.piles)
    first, stow = ship.waiting[below(ship, ship.waiting_count)], ship.stows[ship.piles[there].stow]
    if ship.piles[there].on_deck or not has_room(ship.piles[there], stow, ship.units[first]):
        return False
    if not (draft_at(ship, first, there, stow.count) and force(ship)):
        return False
    for at in range(min(ship.waiting_count, GROUP) - 1, -1, -1):
        load(ship, ship.waiting[at], True, number)
    return _close(ship, mark)


def make_way(ship: Ship, unit: int, number: int, cheap: int) -> bool:
    """Give a waiting unit a level in this pile: clear what is in its way, or build up to it.

    The unit `cheap`, if there is one, gives up its place to what is cleared.
    """
    pile, wanted = ship.piles[number], ship.units[unit]
    box, stow = ship.boxes[wanted.fore], ship.stows[pile.stow]
    level = below(ship, pile.tiers)
    if level < stow.keep and not one_in(ship, 2):
        level = min(stow.keep, LEVELS - 1)
    if not (box.long or wanted.plugs):
        level = min(level, stow.count)
    if pile.pin_count or level >= pile.tiers or wanted.plugs > pile.plugs[level]:
        return False
    takes = pile.takes[level] & (TAKES_40 if wanted.shape == FORTY else BOTH_ENDS)
    if not (takes and box_may_stand(ship, pile, box, level, 0.0)):
        return False
    mark = _open(ship)
    if cheap != NONE and ship.units[cheap].pile >= 0:
        there = ship.units[cheap].pile
        unload(ship, there, level_of(ship.stows[ship.piles[there].stow], cheap), NONE)
    unload(ship, number, level, NONE)
    for _ in range(ship.moves.often * (level - ship.stows[pile.stow].count)):
        if ship.stows[pile.stow].count < level:
            _bring_one(ship, number)
    if wanted.shape == FORTY:
        _fill_gaps(ship, number)
    if box.oversize:
        _clear_beside(ship, wanted.fore, number)
    if box.hazard:
        _clear_rivals(ship, wanted.fore, number)
    if not (draft_at(ship, unit, number, ship.stows[pile.stow].count) and force(ship)):
        take_back(ship)
        return False
    return _close(ship, mark)


def _bring_one(ship: Ship, number: int) -> None:
    """Put some other pile's top unit on this one."""
    source = below(ship, ship.pile_count)
    stow = ship.stows[ship.piles[source].stow]
    if source == number or not stow.count or ship.units[stow.units[stow.count - 1]].pinned:
        return
    unit = stow.units[stow.count - 1]
    unload(ship, source, stow.count - 1, NONE)
    if ship.units[unit].pile == WAITING:
        _ = draft_at(ship, unit, number, ship.stows[ship.piles[number].stow].count) and force(ship)


def _fill_gaps(ship: Ship, number: int) -> None:
    """Level a pile's top with lone 20 ft that wait, the last taken out first."""
    for at in range(ship.waiting_count - 1, max(ship.waiting_count - ship.moves.group, 0) - 1, -1):
        half = ship.waiting[at]
        if ship.stows[ship.piles[number].stow].gap != NONE and ship.units[half].shape == HALF:
            _ = draft_beside(ship, half, number, spare_unit(ship)) and force(ship)


def _clear_beside(ship: Ship, oversize: int, number: int) -> None:
    pile, box = ship.piles[number], ship.boxes[oversize]
    box.floor, box.end = ship.stows[pile.stow].height, int(ship.units[box.unit].turned)
    reach = reach_of(box)
    for at in range(ship.pile_count):
        other = ship.piles[at]
        stow, usable = ship.stows[other.stow], usable_m(reach, pile, other, 0)
        over, level = stow.height - min(usable, usable_m(reach, pile, other, 1)), stow.count
        while over > 0 and level > 0 and at != number:
            level -= 1
            over -= ship.units[stow.units[level]].fore_m
        if level < stow.count:
            unload(ship, at, level, NONE)


def _clear_rivals(ship: Ship, hazard: int, number: int) -> None:
    """Take out what was loaded here and may not stand near it, as far as the group has room."""
    box, taken = ship.boxes[hazard], NONE
    while ship.group_count > taken:
        taken, box.pile, box.end = ship.group_count, number, int(ship.units[box.unit].turned)
        rival, box.pile = rival_of(ship, hazard), NONE
        if rival != NONE and not ship.boxes[rival].through:
            unload(ship, ship.boxes[rival].pile, ship.boxes[rival].level, NONE)


def unload(ship: Ship, number: int, lowest: int, due: int) -> None:
    """Move to the group a pile's units from one level up: those for a due call, or all."""
    if ship.group_count + LEVELS > GROUP:
        return
    begin(ship)
    stow = draft(ship, number)
    for level in range(stow.count - 1, lowest - 1, -1):
        unit = ship.units[stow.units[level]]
        if not unit.pinned and (due == NONE or unit.fore_due == due):
            ship.group[ship.group_count + ship.change.sent] = stow.units[level]
            send(ship, stow.units[level], WAITING)
            take_out(stow, level)
    taken = ship.change.sent
    if taken and stands(ship, ship.piles[number], stow) and force(ship):
        ship.group_count += taken


def _open(ship: Ship) -> Mark:
    open_journal(ship)
    total = ship.total
    return total.real, total.firm, total.working, total.soft, total.stranded, total.lifted


def _close(ship: Ship, mark: Mark) -> bool:
    """Load the group, the hardest first, and take all back unless the whole has paid."""
    total, owed = ship.total, 0.0
    for at in range(ship.group_count):
        unit = ship.units[ship.group[at]]
        owed += worth(ship, unit) * (unit.pile == WAITING)
    hope = 1 + ship.rows.breach  # a rebuilding that has lost a whole shift is given up
    while ship.group_count and total.real - owed - mark[0] < hope:
        number = _hardest(ship)
        if ship.units[number].pile == WAITING:
            owed -= worth(ship, ship.units[number])
            apart = ship.gap_count and one_in(ship, ship.moves.often)
            if not (
                (apart and load_apart(ship, number, False, GAPS)) or load(ship, number, False, ANY)
            ):
                load_apart(ship, number, False, ANY)
    real = total.real - mark[0]
    allowed = allowance(ship, real, total.lifted - mark[5], luck(ship))
    soft = total.working - mark[2] + ship.soft_weight * (total.soft - mark[3])
    if total.stranded <= mark[4] and score(ship, real, total.firm - mark[1], soft) < allowed:
        return True
    take_back(ship)
    return False


def _urgency(ship: Ship, number: int) -> float:
    """When cargo is traded, some of the group will find no place: let that be the cheapest."""
    unit = ship.units[number]
    return worth(ship, unit) if ship.trading else unit.difficulty


def _hardest(ship: Ship) -> int:
    best, group = 0, ship.group
    for at in range(1, ship.group_count):
        if _urgency(ship, group[at]) > _urgency(ship, group[best]):
            best = at
    number = group[best]
    ship.group_count -= 1
    group[best] = group[ship.group_count]
    return number
