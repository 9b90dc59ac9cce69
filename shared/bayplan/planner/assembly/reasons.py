"""Why a container stays ashore."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from bayplan.model import Container, Departure, LeftAshore
from bayplan.planner.arrival.units import FORTY
from bayplan.planner.assembly.memory import Records
from bayplan.planner.assembly.rivals import PLUG, SLOT, TONNE, Rivals
from bayplan.planner.assembly.search import steps
from bayplan.planner.assembly.search.state import DECK, EITHER, LEVELS, NONE
from bayplan.planner.assembly.searching import Search
from bayplan.planner.assembly.trimming import STRICT
from bayplan.rules.columns import TAKES_45, TOLERANCE
from bayplan.rules.exceeded import rule_in_words

_DANGEROUS = "no free slot meets the dangerous goods rules, on spaces, other goods and live reefers"
_OVER_A_LIMIT = "the ship would break a stability, draught or displacement limit with it"
_NO_TWENTY = "no free slot takes a 20 ft", SLOT
_WEIGHT_STEP_T = 2.0  # plain units that agree to within this are given one reason

Cause = tuple[str, int | None]  # the reason, and what is scarce if other cargo has it


class Reasons:
    """It changes the table's prices, so the search must be over."""

    def __init__(self, search: Search, departure: Departure) -> None:
        self._table, self._trimmer = search.table, search.trimmer
        self._call, self._departure = search.arrival.asked, departure
        self._known: dict[object, Cause] = {}

    @cached_property
    def _rivals(self) -> Rivals:
        return Rivals(self._call, self._departure.stowage.positions)

    def of(self, unit: int, box: Container) -> LeftAshore:
        reason, scarce = self._cause(unit)
        if scarce is None or box.id in self._call.through.positions:
            return LeftAshore(box.id, reason)
        if scarce == PLUG and not box.reefer:  # it shares a reefer's cell, and fits no other
            reason, scarce = _NO_TWENTY
        return LeftAshore(box.id, reason, self._rivals.of(box, scarce))

    def _cause(self, number: int) -> Cause:
        unit = self._table.units[number]
        traits = (unit[name] for name in ("fore_due", "shape", "plugs", "fore_m", "through"))
        cheap = self._table.boxes["worth"][unit["fore"]] < 1
        kind = number if unit["special"] else (*traits, unit["weight"] // _WEIGHT_STEP_T, cheap)
        if kind not in self._known:
            box = self._table.boxes[unit["fore"]]
            found = self._no_room(unit, box) or self._too_dear(number) or _no_fit(unit, box)
            self._known[kind] = found
        return self._known[kind]

    def _no_room(self, unit: Records, box: Records) -> Cause | None:
        piles, of = self._table.piles, self._table.of_stows
        free = of("tops_m").min(axis=1) + unit["fore_m"] <= piles["max_height"] + TOLERANCE
        free &= (of("count") < piles["tiers"]) | ((of("gap") != NONE) & box["twenty"])
        if box["side"] != EITHER:
            free &= piles["on_deck"] == (box["side"] == DECK)
        if box["long"]:
            free &= (piles["takes"] & TAKES_45).any(axis=1)
        lowest = np.where((of("gap") != NONE) & box["twenty"], of("gap"), of("count"))
        plugged = (piles["plugs"] > 0) & (np.arange(LEVELS) >= np.reshape(lowest, (-1, 1)))
        if unit["plugs"] and not (free & plugged.any(axis=1)).any():
            return self._no_plug()
        if not free.any():
            side = "" if box["side"] == EITHER else "deck " if box["side"] == DECK else "hold "
            return f"no {'45 ft ' if box['long'] else side}slot is free", SLOT
        free &= of("weight") + unit["weight"] <= 2 * piles["max_load_20"] + TOLERANCE
        free &= (
            of("load_40") + unit["weight"] / (1 + box["twenty"]) <= piles["max_load_40"] + TOLERANCE
        )
        return None if free.any() else ("it is too heavy for every stack with a free slot", TONNE)

    def _no_plug(self) -> Cause:
        slots = self._call.vessel.slots
        taken = {slots[at][:2] for box, at in self._departure.stowage if box.reefer}
        if len(taken) < np.count_nonzero(self._table.piles["plugs"]):
            return "no slot with a reefer plug is free: other cargo stands in some", PLUG
        return "no reefer plug is free", PLUG

    def _too_dear(self, number: int) -> Cause | None:
        """Waive the limits and prices that may keep it ashore, until it finds a place."""
        table, ship_prices = self._table, self._table.ship["prices"]
        ashore, waiting = float(ship_prices["ashore"]), float(ship_prices["waiting"])
        cause: Cause | None = None
        self._trimmer.price_breaches(0.0)
        if (pile := table.run(steps.PROBE, number)) != NONE:
            ship_prices["firm_deck"] = STRICT
            rules = self._trimmer.rules_against(pile, float(table.units["weight"][number]))
            cause = _OVER_A_LIMIT + f": {', '.join(map(rule_in_words, rules))}" * bool(rules), TONNE
            if table.run(steps.PROBE, number) == NONE:
                cause = "every free slot would overload a lashing or block the view ahead", SLOT
        else:
            ship_prices["ashore"] = ship_prices["waiting"] = STRICT
            if table.run(steps.PROBE, number) != NONE:
                cause = "loading it would cost more in shifts than leaving it", None
        ship_prices["ashore"], ship_prices["waiting"] = ashore, waiting
        return cause


def _no_fit(unit: Records, box: Records) -> Cause:
    for applies, cause in (
        (box["oversize"], ("no free slot leaves room for its overhang", SLOT)),
        (box["hazard"] and not box["reefer"], (_DANGEROUS, None)),
        (box["long"], ("no 45 ft slot can be reached", SLOT)),
        (unit["plugs"], ("no free reefer plug can be reached", PLUG)),
        (unit["shape"] != FORTY, _NO_TWENTY),
    ):
        if applies:
            return cause
    return "no free slot takes it within the stacking rules", SLOT
