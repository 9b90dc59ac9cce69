"""Pricing a drafted change, and making it."""

from __future__ import annotations

from bayplan.planner.assembly.search.balance import balance_cost, breach_after, weigh_unit
from bayplan.planner.assembly.search.clearance import is_clear, move_berths
from bayplan.planner.assembly.search.cranes import add_moves
from bayplan.planner.assembly.search.decks import (
    deck_cost,
    is_slack,
    lashing_share,
    level_cost,
    shelter,
    stow_of,
)
from bayplan.planner.assembly.search.drafts import send
from bayplan.planner.assembly.search.hatches import count_stow, count_unit, reckon_hatch
from bayplan.planner.assembly.search.random_numbers import luck
from bayplan.planner.assembly.search.state import (
    GONE,
    NONE,
    THIS_CALL,
    WAITING,
    Cost,
    Ship,
    UnitRecord,
)

BARRED = 1e30
_NOTHING = 1e-6


def booked_worth(ship: Ship, unit: UnitRecord) -> float:
    return ship.boxes[unit.fore].worth + (ship.boxes[unit.aft].worth if unit.count == 2 else 0.0)


def worth(ship: Ship, unit: UnitRecord) -> float:
    """What it costs that a unit waits."""
    price = ship.prices.waiting
    booked = min(price, ship.prices.ashore) * booked_worth(ship, unit)
    hard = ship.moves.difficulty * min(booked, 1) * unit.difficulty
    return booked + ship.prices.stranded * price * unit.through + hard


def score(ship: Ship, real: float, firm: float, soft: float) -> float:
    if abs(real) < _NOTHING:
        return firm + soft
    most = ship.moves.soft_share * min(abs(real), 1.0)
    return real + firm + most * soft / (most + abs(soft))


def allowance(ship: Ship, real: float, lifted: int, chance: float) -> float:
    """What a change may cost at this heat. A container once lifted seldom finds its way back."""
    if abs(real) < _NOTHING:
        return chance * ship.soft_heat
    return 0.0 if lifted > 0 else chance * ship.real_heat


def attempt(ship: Ship) -> bool:
    """Make the drafted change if it pays, or if the heat allows."""
    if price(ship, 0.0, luck(ship)) == BARRED:
        return False
    if ship.change.cost.stranded > 0:
        drop(ship)
        return False
    make(ship)
    return True


def price(ship: Ship, under: float, chance: float) -> float:
    """The change's score, if that is less than `under` and its allowance; else BARRED.

    After a score, `make` or `drop` must follow. The dearest parts are reckoned last.
    """
    change, cost = ship.change, ship.change.cost
    ship.work += 1
    _price_stacks(ship)
    at_stake = ship.rows.breach + _decks_at_stake(ship, True)
    if cost.real - _covers_at_stake(ship) - at_stake > max(under, 0) + chance * ship.real_heat + 1:
        return BARRED
    _tally(ship, 1)
    if change.counted:
        _price_hatches(ship)
    change.balance = balance_cost(ship)
    cost.working += change.balance - ship.balance
    under += allowance(ship, cost.real, cost.lifted, chance)
    hope = cost.working + ship.soft_weight * (cost.soft - _decks_at_stake(ship, False))
    if score(ship, cost.real, cost.firm - at_stake, hope) < under:
        _price_decks(ship)
        soft = cost.working + ship.soft_weight * cost.soft
        if score(ship, cost.real, cost.firm - ship.rows.breach, soft) < under:
            ship.work += ship.rows.count // (4 * ship.moves.scans_a_work)
            change.breach = breach_after(ship, False)
            cost.firm += change.breach - ship.rows.breach
            found = score(ship, cost.real, cost.firm, soft)
            if found < under and is_clear(ship):
                return found
    drop(ship)
    return BARRED


def drop(ship: Ship) -> None:
    change = ship.change
    _tally(ship, -1)
    for at in range(change.hatch_count):
        hatch = ship.hatches[change.hatches[at]]
        ship.bays[hatch.bay].moves[THIS_CALL] -= 2 * (hatch.new.back - hatch.cost.back)


def make(ship: Ship) -> None:
    change = ship.change
    ship.balance, ship.rows.breach = change.balance, breach_after(ship, True)
    for at in range(change.hatch_count):
        old, new = ship.hatches[change.hatches[at]].cost, ship.hatches[change.hatches[at]].new
        old.back, old.overstows, old.earliest = new.back, new.overstows, new.earliest
        old.soft, old.ahead = new.soft, new.ahead
    for at in range(change.deck_count):
        ship.piles[change.decks[at]].lashing = ship.piles[change.decks[at]].new_lashing
    for at in range(change.sent):
        settle(ship, change.units[at], change.to[at])
    move_berths(ship, True, True)
    for side in range(change.count):
        pile = ship.piles[change.piles[side]]
        pile.stow, change.stows[side] = change.stows[side], pile.stow
    add(ship.total, change.cost)


def add(total: Cost, cost: Cost) -> None:
    total.real += cost.real
    total.firm += cost.firm
    total.working += cost.working
    total.soft += cost.soft
    total.stranded += cost.stranded
    total.lifted += cost.lifted


def settle(ship: Ship, number: int, to: int) -> None:
    """Note where a unit now is."""
    unit = ship.units[number]
    if unit.pile == WAITING:
        ship.waiting_count -= 1
        last = ship.waiting[ship.waiting_count]
        ship.waiting[unit.queued], ship.units[last].queued = last, unit.queued
    if to == WAITING:
        ship.waiting[ship.waiting_count], unit.queued = number, ship.waiting_count
        ship.waiting_count += 1
    unit.pile, unit.turn = to, ship.turn
    for box in (unit.fore, unit.aft):
        if to != GONE and box != NONE:
            ship.boxes[box].unit = number
            ship.partners[box].pile, ship.partners[box].unit = to, NONE if unit.arrived else number


def _price_stacks(ship: Ship) -> None:
    change, cost = ship.change, ship.change.cost
    cost.real = cost.firm = cost.working = cost.soft = 0.0
    cost.stranded = cost.lifted = change.hatch_count = change.deck_count = 0
    counted = False
    for side in range(change.count):
        number = change.piles[side]
        pile = ship.piles[number]
        old, new = ship.stows[pile.stow], ship.stows[change.stows[side]]
        cost.real += new.real - old.real
        cost.working += new.working - old.working
        cost.soft += new.soft - old.soft
        cost.lifted += new.lifted - old.lifted
        counted |= new.keep != old.keep or new.placed != old.placed or new.count != old.count
        counted |= new.kept != old.kept
        for level in range(min(new.keep, old.keep), new.count):
            if ship.units[new.units[level]].pile != number:
                send(ship, new.units[level], number)
        if pile.on_deck:
            _add_deck(ship, number)
            if new.sides_m[0] != old.sides_m[0] or new.sides_m[1] != old.sides_m[1]:
                _add_deck(ship, pile.port)
                _add_deck(ship, pile.starboard)
    first = ship.units[change.units[0]]
    for at in range(change.sent):
        unit = ship.units[change.units[at]]
        sign = (change.to[at] == WAITING) - (unit.pile == WAITING)
        if sign:
            cost.real += sign * worth(ship, unit)
            cost.stranded += sign * unit.through
        counted |= sign != 0 or unit.fore_due != first.fore_due or unit.aft_due != first.fore_due
    change.counted = counted


def _add_deck(ship: Ship, number: int) -> None:
    change = ship.change
    for at in range(change.deck_count):
        if change.decks[at] == number:
            return
    if number != NONE:
        change.decks[change.deck_count] = number
        change.deck_count += 1


def _covers_at_stake(ship: Ship) -> float:
    """The most that the change's hatches could save in real cost."""
    change, most = ship.change, 0.0
    for side in range(change.count if change.counted else 0):
        hatch = ship.hatches[ship.piles[change.piles[side]].hatch]
        for at in range(hatch.deck_count):
            cost = ship.hatches[hatch.decks[at]].cost
            most += ship.moves.lifting * ship.prices.shift_now * cost.back + cost.overstows
    return most


def _decks_at_stake(ship: Ship, firm: bool) -> float:
    """The most that the change's deck stacks could save in firm cost, or in soft."""
    change, most = ship.change, 0.0
    if firm and not (ship.decks.firm_lashing or ship.decks.firm_sight):
        return most
    for at in range(change.deck_count):
        pile = ship.piles[change.decks[at]]
        costs = deck_cost(ship, pile, ship.stows[pile.stow], pile.lashing)
        most += ship.prices.firm_deck * costs[0] if firm else ship.prices.lashing * costs[1]
        if change.counted and not firm:
            most += level_cost(ship, change.decks[at], False)
    return most


def _tally(ship: Ship, sign: int) -> None:
    """Enter the change in the counts of hatches, bays and due calls, or strike it out again."""
    change, cost = ship.change, ship.change.cost
    for at in range(change.sent):
        unit = ship.units[change.units[at]]
        cost.soft += tally_unit(ship, unit, unit.pile, -sign, change.counted)
        cost.soft += tally_unit(ship, unit, change.to[at], sign, change.counted)
    for side in range(change.count if change.counted else 0):
        pile = ship.piles[change.piles[side]]
        old, new = ship.stows[pile.stow], ship.stows[change.stows[side]]
        count_stow(ship, old, pile, -sign)
        count_stow(ship, new, pile, sign)
        moves = new.placed + new.lifted - old.placed - old.lifted
        if moves:
            cost.working += add_moves(ship, pile.bay, THIS_CALL, sign * moves)


def tally_unit(ship: Ship, unit: UnitRecord, number: int, sign: int, counted: bool) -> float:
    if number < 0:
        return 0.0
    pile = ship.piles[number]
    cost = weigh_unit(ship, unit, number, pile, sign)
    if counted:
        count_unit(ship, unit, pile, sign)
        cost += add_moves(ship, pile.bay, unit.fore_due, sign)
        if unit.count == 2:
            cost += add_moves(ship, pile.bay, unit.aft_due, sign)
    return cost


def _price_hatches(ship: Ship) -> None:
    change, cost = ship.change, ship.change.cost
    ship.work += 1
    for side in range(change.count):
        own = ship.hatches[ship.piles[change.piles[side]].hatch]
        for lid in range(own.deck_count):
            number, known = own.decks[lid], False
            for at in range(change.hatch_count):
                known |= change.hatches[at] == number
            if known:
                continue
            change.hatches[change.hatch_count] = number
            change.hatch_count += 1
            hatch = ship.hatches[number]
            reckon_hatch(ship, hatch, hatch.new)
            back = hatch.new.back - hatch.cost.back
            cost.real += hatch.new.overstows - hatch.cost.overstows
            cost.working += hatch.new.ahead - hatch.cost.ahead
            cost.soft += hatch.new.soft - hatch.cost.soft
            if back:
                cost.real += ship.moves.lifting * ship.prices.shift_now * back
                cost.lifted += back
                cost.working += add_moves(ship, hatch.bay, THIS_CALL, 2 * back)


def _price_decks(ship: Ship) -> None:
    change, cost = ship.change, ship.change.cost
    for at in range(change.deck_count):
        number = change.decks[at]
        pile = ship.piles[number]
        old, new = ship.stows[pile.stow], stow_of(ship, number, True)
        if change.counted:
            cost.soft += level_cost(ship, number, True) - level_cost(ship, number, False)
        pile.new_lashing = pile.lashing
        if number == change.piles[0] or number == change.piles[change.count - 1]:
            stale = True
        else:
            fore = _lee(ship, number, 0, True) - _lee(ship, number, 0, False)
            aft = _lee(ship, number, 1, True) - _lee(ship, number, 1, False)
            stale = min(fore, aft) < 0 or (max(fore, aft) > 0 and not is_slack(ship, pile))
        if stale:
            pile.new_lashing = lashing_share(ship, pile, new, True)
            before = deck_cost(ship, pile, old, pile.lashing)
            after = deck_cost(ship, pile, new, pile.new_lashing)
            cost.firm += ship.prices.firm_deck * (after[0] - before[0])
            cost.soft += ship.prices.lashing * (after[1] - before[1])


def _lee(ship: Ship, number: int, end: int, changed: bool) -> float:
    pile = ship.piles[number]
    return min(shelter(ship, pile, end, changed), ship.stows[pile.stow].height)
