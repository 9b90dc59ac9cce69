"""The search's one entry, and the steps that it can be asked for."""

from __future__ import annotations

from bayplan.planner.arrival.units import HALF
from bayplan.planner.assembly.search.annealing import anneal
from bayplan.planner.assembly.search.balance import balance_cost, breach_after
from bayplan.planner.assembly.search.cells import form, spare_unit
from bayplan.planner.assembly.search.changes import settle, tally_unit, worth
from bayplan.planner.assembly.search.clearance import note_berths
from bayplan.planner.assembly.search.cranes import aim_cranes
from bayplan.planner.assembly.search.decks import deck_cost, lashing_share, level_cost
from bayplan.planner.assembly.search.drafts import (
    begin,
    draft,
    level_of,
    put_in,
    stands,
    usual_level,
)
from bayplan.planner.assembly.search.exchanging import exchange_all
from bayplan.planner.assembly.search.hatches import count_stow, reckon_hatch
from bayplan.planner.assembly.search.journal import force, open_journal, take_back
from bayplan.planner.assembly.search.placing import ANY, best_place, draft_at, load, load_apart
from bayplan.planner.assembly.search.rebuilding import unload
from bayplan.planner.assembly.search.stacks import stack_up
from bayplan.planner.assembly.search.state import DUES, GONE, LEVELS, NONE, THIS_CALL, WAITING, Ship
from bayplan.planner.assembly.search.trading import trade_all
from bayplan.planner.assembly.search.twenties import draft_beside

START, RECKON, LOAD, ANNEAL, EXCHANGE, EVICT, PROBE, TRADE = range(8)
CLEANLY, LIFTING, THOROUGHLY = range(3)  # how to LOAD


def run(ship: Ship, step: int, argument: int) -> int:
    open_journal(ship)
    if step == START:
        _start(ship)
    elif step == RECKON:
        _reckon(ship)
    elif step == LOAD:
        _load_all(ship, argument)
    elif step == ANNEAL:
        anneal(ship, argument)
    elif step == EXCHANGE:
        return exchange_all(ship, argument)
    elif step == TRADE:
        trade_all(ship)
    elif step == EVICT:
        _evict(ship, argument)
    else:
        return best_place(ship, argument, True, ANY)[0]
    return NONE


def _start(ship: Ship) -> None:
    """Stow the piles as given, as far as the rules allow. What is left waits."""
    for number in range(ship.unit_count):
        if ship.units[number].pile != GONE:
            form(ship, ship.units[number])
    _reckon(ship)
    for number in range(ship.pile_count):
        pile = ship.piles[number]
        if not (pile.given_count or pile.pin_count):
            continue
        open_journal(ship)
        for at in range(pile.filler_count):
            stow = ship.stows[pile.stow]
            if stow.gap != NONE:
                _ = draft_beside(ship, pile.given[at], number, spare_unit(ship)) and force(ship)
            else:
                _ = draft_at(ship, pile.given[at], number, stow.count) and force(ship)
        begin(ship)
        stow = draft(ship, number)
        for at in range(pile.filler_count, pile.given_count):
            if stow.count < LEVELS - 1:
                put_in(stow, stow.count, pile.given[at])
        if stands(ship, pile, stow) and force(ship):
            continue
        begin(ship)
        _ = pile.pin_count and stands(ship, pile, draft(ship, number)) and force(ship)
        for at in range(pile.filler_count, pile.given_count):
            unit, stow = pile.given[at], ship.stows[pile.stow]
            for level in (stow.count, usual_level(ship, stow, ship.units[unit], stow.keep)):
                if ship.units[unit].pile == WAITING and stow.count < pile.tiers:
                    _ = draft_at(ship, unit, number, level) and force(ship)


def _reckon(ship: Ship) -> None:
    """Work out every count and cost afresh, from the piles' units."""
    _clear(ship)
    total = ship.total
    for number in range(ship.unit_count):
        unit = ship.units[number]
        to, unit.pile = unit.pile, GONE
        if to == GONE:
            continue
        settle(ship, number, to)
        tally_unit(ship, unit, to, 1, True)
        if to == WAITING:
            total.real += worth(ship, unit)
            total.stranded += unit.through
    rows = ship.rows
    for number in range(ship.pile_count):
        pile = ship.piles[number]
        stow = ship.stows[pile.stow]
        stack_up(ship, pile, stow)
        count_stow(ship, stow, pile, 1)
        note_berths(ship, stow, number, True)
        ship.bays[pile.bay].moves[THIS_CALL] += stow.placed + stow.lifted
        total.real += stow.real
        total.working += stow.working
        total.soft += stow.soft
        total.lifted += stow.lifted
        for row in range(rows.count if stow.count else 0):
            rows.value[row] += stow.weight * rows.per_tonne[number][row]
            rows.value[row] += stow.moment * rows.per_metre_up[row]
    for number in range(ship.pile_count):
        pile = ship.piles[number]
        if pile.on_deck:
            stow = ship.stows[pile.stow]
            pile.lashing = lashing_share(ship, pile, stow, False)
            firm, soft = deck_cost(ship, pile, stow, pile.lashing)
            ship.decks.breach += firm
            ship.decks.overload += soft * (stow.placed > 0)
            total.soft += ship.prices.lashing * soft + level_cost(ship, number, False)
    for number in range(ship.hatch_count):
        hatch = ship.hatches[number]
        reckon_hatch(ship, hatch, hatch.cost)
        ship.bays[hatch.bay].moves[THIS_CALL] += 2 * hatch.cost.back
        total.real += (
            ship.moves.lifting * ship.prices.shift_now * hatch.cost.back + hatch.cost.overstows
        )
        total.working += hatch.cost.ahead
        total.soft += hatch.cost.soft
        total.lifted += hatch.cost.back
    aim_cranes(ship)
    begin(ship)
    ship.balance, rows.breach = balance_cost(ship), breach_after(ship, False)
    total.working += ship.balance
    total.firm += rows.breach + ship.prices.firm_deck * ship.decks.breach


def _clear(ship: Ship) -> None:
    total = ship.total
    total.real = total.firm = total.working = total.soft = 0.0
    ship.decks.breach = ship.decks.overload = 0.0
    total.stranded = total.lifted = ship.waiting_count = 0
    for number in range(ship.box_count):
        ship.boxes[number].pile = ship.boxes[number].cleared = NONE
    for at in range(ship.later_count):
        ship.later[at].value = 0.0
    for row in range(ship.rows.count):
        ship.rows.value[row] = 0.0
    for due in range(DUES + 2):
        ship.dues[due].across = 0.0
    for number in range(ship.bay_count):
        bay = ship.bays[number]
        bay.tonnes = 0.0
        for due in range(DUES + 2):
            bay.moves[due] = bay.fixed_moves if due == THIS_CALL else 0
    for number in range(ship.hatch_count):
        hatch = ship.hatches[number]
        hatch.hold_work = hatch.hold_free = hatch.deck_kept = 0
        for due in range(DUES + 2):
            hatch.in_hold[due] = hatch.on_deck[due] = hatch.taken[due] = 0


def _load_all(ship: Ship, how: int) -> None:
    """Give each waiting unit its best place: out-of-gauge, then through, then other cargo.

    Once a group of them has failed in a row, most of the rest is left to chance.
    """
    for turn in range(3):
        failures, most = 0, 2 * ship.moves.group
        for at in range(ship.box_count - 1, -1, -1):
            box = ship.boxes[at]
            unit = ship.units[box.unit]
            if unit.pile != WAITING or turn != (0 if box.oversize else 1 if unit.through else 2):
                continue
            if failures < most or turn < 2 or at % most == 0 or how == THOROUGHLY:
                failures = 0 if _load_one(ship, at, how) else failures + 1


def _load_one(ship: Ship, box: int, how: int) -> bool:
    number = ship.boxes[box].unit
    unit = ship.units[number]
    open_journal(ship)
    if load(ship, number, False, ANY) or (how != CLEANLY and load(ship, number, True, ANY)):
        return True
    if unit.shape == HALF and how == THOROUGHLY:
        for end in range(2):
            unit.fixed, unit.turned = True, end == 1
            if load(ship, number, True, ANY):
                return True
    if not load_apart(ship, number, how == THOROUGHLY, ANY):
        return False
    if how != THOROUGHLY and ship.journal_count == 1:  # neither found a place
        take_back(ship)
    return ship.units[ship.boxes[box].unit].pile != WAITING


def _evict(ship: Ship, box: int) -> None:
    """Take out a container that has been marked as shunned, with all that stands on it."""
    number = ship.boxes[box].unit
    unit = ship.units[number]
    if unit.pile >= 0:
        unload(ship, unit.pile, level_of(ship.stows[ship.piles[unit.pile].stow], number), NONE)
    form(ship, unit)
