"""Simulated annealing: which move to try next, and on what."""

from __future__ import annotations

from bayplan.planner.arrival.units import FORTY
from bayplan.planner.assembly.search.cranes import aim_cranes
from bayplan.planner.assembly.search.drafts import level_of
from bayplan.planner.assembly.search.journal import open_journal
from bayplan.planner.assembly.search.moves import relocate, restack, swap, swap_tops
from bayplan.planner.assembly.search.placing import ANY, entry_cost, load
from bayplan.planner.assembly.search.random_numbers import below, one_in
from bayplan.planner.assembly.search.rebuilding import make_way, open_hold, regather, restow
from bayplan.planner.assembly.search.state import NONE, ROLLED, WAITING, Ship
from bayplan.planner.assembly.search.trouble import find_trouble
from bayplan.planner.assembly.search.twenties import regroup

# Of a hundred moves, up to which are of each kind; the rest restack a pile.
_SWAPS, _RELOCATIONS, _TOPS, _REGROUPS = 45, 70, 87, 96


def anneal(ship: Ship, work: int) -> None:
    end = ship.work + work
    while ship.work < end and ship.box_count and ship.pile_count:
        aim_cranes(ship)
        find_trouble(ship)
        span = min(ship.moves.round_work, end - ship.work)
        stuck = ship.waiting_count and ship.prices.waiting > ship.moves.unheeded
        until = ship.work + span // (1 if stuck else ship.moves.seldom)
        while ship.work < until:
            ship.work += 1
            open_journal(ship)
            _rebuild(ship)
        until = ship.work + span
        while ship.work < until:
            ship.work += 1
            ship.turn += 1
            _move(ship)


def _any_pile(ship: Ship) -> int:
    if ship.troubled_count and one_in(ship, 2):
        return ship.troubled[below(ship, ship.troubled_count)]
    return below(ship, ship.pile_count)


def _lowest(ship: Ship, number: int) -> int:
    """The level from which a move may work a pile: mostly over what arrived."""
    pile = ship.piles[number]
    keep = ship.stows[pile.stow].keep
    if keep and pile.on_deck and ship.hatches[pile.hatch].cost.back:
        return 0  # it is lifted anyway
    breached = ship.rows.broken or (
        ship.decks.firm_lashing and pile.lashing > ship.decks.most_share
    )
    if keep and one_in(ship, 2 if breached else ship.moves.seldom):
        return keep - 1 - min(below(ship, keep), below(ship, keep))
    return keep


def _unit_in(ship: Ship, number: int) -> int:
    stow, lowest = ship.stows[ship.piles[number].stow], _lowest(ship, number)
    return stow.units[lowest + below(ship, stow.count - lowest)] if lowest < stow.count else NONE


def _stray(ship: Ship) -> int:
    return ship.boxes[ship.strays[below(ship, ship.stray_count)]].unit


def _first_unit(ship: Ship) -> int:
    if ship.waiting_count and one_in(ship, ship.moves.often):
        return ship.waiting[below(ship, ship.waiting_count)]
    if ship.stray_count and one_in(ship, ship.moves.seldom):
        return _stray(ship)
    if ship.troubled_count and one_in(ship, ship.moves.often):
        return _unit_in(ship, ship.troubled[below(ship, ship.troubled_count)])
    if not ship.loose_count or one_in(ship, 2 if ship.rows.broken else ship.moves.seldom):
        return _unit_in(ship, below(ship, ship.pile_count))
    return ship.boxes[ship.loose[below(ship, ship.loose_count)]].unit


def _likely_partner(ship: Ship, number: int) -> tuple[int, int]:
    unit = ship.units[number]
    there, other = _partner(ship, number)
    for _ in range(ship.moves.often - 1):
        pile = ship.piles[there]
        if unit.fore_due <= ship.stows[pile.stow].earliest_kept and not entry_cost(
            ship, unit, pile
        ):
            break
        there, other = _partner(ship, number)
    return there, other


def _partner(ship: Ship, number: int) -> tuple[int, int]:
    """A pile for a unit to try, and perhaps a unit there: mostly one for its port or of its
    weight, since most other exchanges would overstow."""
    box = ship.boxes[ship.units[number].fore]
    kind = below(ship, 8)
    if kind == 0:
        return _any_pile(ship), NONE
    if kind <= 2 or (kind == 4 and ship.real_heat > 0):
        span = 2 + ship.box_count // ship.moves.group
        near = box.by_weight + below(ship, span) - below(ship, span)
        other = ship.partners[ship.by_weight[min(max(near, 0), ship.box_count - 1)]]
    else:
        due = ship.dues[box.due]
        other = ship.partners[due.first_box + below(ship, due.boxes)]
    there = other.pile
    if there < 0:
        return below(ship, ship.pile_count), NONE
    if kind == 3:
        hatch = ship.hatches[ship.piles[there].hatch]
        return hatch.first_pile + below(ship, hatch.piles), NONE
    return there, other.unit


def _move(ship: Ship) -> None:
    number = _first_unit(ship)
    if number == NONE or ship.units[number].pinned or ship.units[number].pile == ROLLED:
        return
    unit, kind = ship.units[number], below(ship, 100)
    if ship.may_land and one_in(ship, ship.moves.seldom):
        relocate(ship, number, WAITING)
        return
    there, other = _likely_partner(ship, number)
    stow = ship.stows[ship.piles[there].stow]
    if stow.gap != NONE and unit.shape != FORTY and one_in(ship, 2):
        regroup(ship, number, stow.units[stow.gap], there)
    elif kind < _SWAPS or (kind >= _TOPS and kind < _REGROUPS and unit.shape == FORTY):
        other = _unit_in(ship, there) if other == NONE else other
        _ = relocate(ship, number, there) if other == NONE else swap(ship, number, other)
    elif kind < _RELOCATIONS:
        relocate(ship, number, there)
    elif _TOPS <= kind < _REGROUPS:
        other = _unit_in(ship, there) if other == NONE else other
        if unit.pile == WAITING and one_in(ship, ship.moves.often):
            other = ship.waiting[below(ship, ship.waiting_count)]
        regroup(ship, number, other, there)
    elif unit.pile == WAITING:
        regroup(ship, number, NONE, there)
    elif kind < _TOPS:
        _swap_tops(ship, number, there)
    else:
        restack(ship, unit.pile, _lowest(ship, unit.pile))


def _swap_tops(ship: Ship, unit: int, there: int) -> None:
    here = ship.units[unit].pile
    ours, theirs = ship.stows[ship.piles[here].stow], ship.stows[ship.piles[there].stow]
    cut, other_cut = level_of(ours, unit), theirs.keep
    kind = below(ship, 4)
    if kind == 0:
        cut = min(cut, ours.keep)
    elif kind == 1:
        other_cut += below(ship, theirs.count - theirs.keep + 1)
    else:
        other_cut = max(other_cut, theirs.count - (ours.count - cut))
    swap_tops(ship, here, cut, there, other_cut)


def _in_the_way(ship: Ship, unit: int) -> int:
    """Any pile; one of like cargo; or one with 20 ft containers, which may fit single slots."""
    kind, there = below(ship, 4 if ship.gap_count else 3), below(ship, ship.pile_count)
    if kind == 0:
        return _partner(ship, unit)[0]
    if kind >= 2 and ship.twenty_count:
        box = ship.partners[ship.by_weight[ship.box_count - 1 - below(ship, ship.twenty_count)]]
        return there if box.pile < 0 else box.pile
    return there


def _rebuild(ship: Ship) -> None:
    if ship.waiting_count and not one_in(ship, ship.moves.often):
        waiting = ship.waiting[below(ship, ship.waiting_count)]
        if one_in(ship, ship.moves.often):
            load(ship, waiting, one_in(ship, ship.moves.often), ANY)
        elif one_in(ship, 2):
            open_hold(ship, below(ship, ship.hatch_count))
        else:
            make_way(ship, waiting, _in_the_way(ship, waiting), NONE)
        return
    number = _stray(ship) if ship.stray_count and one_in(ship, 2) else _first_unit(ship)
    if number == NONE or ship.units[number].pile < 0:
        return
    unit = ship.units[number]
    pile = ship.piles[unit.pile]
    if pile.lashing > ship.decks.most_share and one_in(ship, 2):
        stow = ship.stows[pile.stow]
        restow(ship, unit.pile, max(stow.count - 1, stow.keep), _in_the_way(ship, number))
    elif not one_in(ship, ship.moves.seldom):
        by_hold = not ship.piles[unit.pile].on_deck and one_in(ship, ship.moves.seldom)
        regather(ship, unit.pile, NONE if by_hold else unit.fore_due)
    else:
        restow(ship, unit.pile, _lowest(ship, unit.pile), _in_the_way(ship, number))
