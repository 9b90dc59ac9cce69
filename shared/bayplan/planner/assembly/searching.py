"""Running the compiled search on a call, slice by slice, until the stow is within her limits."""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import exp
from random import Random

import numpy as np

from bayplan.planner.arrival.condition import Arrival
from bayplan.planner.arrival.pile import Pile
from bayplan.planner.arrival.reserve import Reserve
from bayplan.planner.arrival.room import HIGH_CUBE_M
from bayplan.planner.arrival.units import Unit
from bayplan.planner.assembly.choice import Choice
from bayplan.planner.assembly.manifest import Manifest
from bayplan.planner.assembly.memory import Stowing, Table, fill
from bayplan.planner.assembly.parameters import ASSEMBLY
from bayplan.planner.assembly.pinning import pinned_positions
from bayplan.planner.assembly.practice import enter_prices
from bayplan.planner.assembly.prospects import Prospects
from bayplan.planner.assembly.search import steps
from bayplan.planner.assembly.search.state import GONE
from bayplan.planner.assembly.trimming import STRICT, Trimmer
from bayplan.planner.assembly.vessel import enter_ship
from bayplan.planner.messages import Notes
from bayplan.planner.stopping import stop_if_unwanted
from bayplan.rules.stability import Floats


@dataclass(frozen=True)
class _Found:
    """A stow within every limit."""

    cost: tuple[int, float]  # through cargo without a place; shifts and cargo ashore
    stowing: Stowing
    ballast: Floats


class Search:
    """Starts from `stacks`, with `loose` still to place. To mend a plan, `kept` gives the slots
    that a container leaves only at a cost."""

    def __init__(
        self,
        arrival: Arrival,
        notes: Notes,
        stacks: Mapping[Pile, list[Unit]],
        loose: list[Unit],
        kept: Mapping[str, str] | None = None,
    ) -> None:
        mending = kept is not None
        self.arrival, self.deadline, self._mending = arrival, notes.deadline, mending
        self.table = table = Table()
        table.ship["seed"] = Random(notes.seed).getrandbits(32) | 1
        enter_ship(table, arrival)
        self.manifest = manifest = Manifest(table, arrival, stacks, loose)
        if kept is not None:
            manifest.keep_to(kept)
        enter_prices(table, arrival, manifest.calls)
        reserve = Reserve(arrival)
        self._prospects = Prospects(table, arrival, reserve, manifest.calls) if reserve else None
        self.trimmer = Trimmer(table, arrival)
        self._best: _Found | None = None
        self._choice = Choice(table, arrival, manifest, notes.rolled)
        table.run(steps.START)
        self._choice.set_aside()
        self._units = int(((table.units["pile"] > GONE) & ~table.units["arrived"]).sum())
        self._work = _budget(table, self._units, bool(reserve), mending)

    def anneal(self, settled: Sequence[int] = ()) -> None:
        """The `settled` sites keep the ports that stage 2 gave their cells, while all goes well."""
        table, trimmer = self.table, self.trimmer
        table.piles["settled"][list(settled)] = not table.ship["waiting_count"]
        if table.piles["settled"].all():
            self._work *= ASSEMBLY.mending**2  # only the order of weights is left to find
        trimmer.refloat()
        if self._prospects:
            self._prospects.keep_later_limits(trimmer.stability, trimmer.limits)
            table.run(steps.RECKON)
        self._keep_if_best()
        self._run_slices()
        table.piles["settled"] &= trimmer.holds() and not table.ship["waiting_count"]

    def settle(self) -> None:
        """Bring her within her limits, and load what still fits."""
        table, trimmer = self.table, self.trimmer
        self._insist()
        self._keep_if_best()
        self._choice.reopen()
        self._load_the_rest()
        if self._best and (not trimmer.holds() or self._best.cost < self._cost()):
            table.restore(self._best.stowing)
            self._choice.reopen()
            trimmer.refloat(self._best.ballast)
        self._load_the_last()

    def positions(self) -> dict[str, str]:
        """A pin that could not be kept is shown as ordered, so that the rules name the cause."""
        planned = (*pinned_positions(self.arrival), *self.manifest.positions())
        return self.arrival.view.real(self.arrival.asked, planned)

    def start_over(self) -> None:
        """Forget the best stow so far, which the judge has faulted."""
        self._best, self.table.piles["settled"] = None, False
        self.trimmer.refloat()

    def _run_slices(self) -> None:
        trimmer, start, slices = self.trimmer, time.time(), ASSEMBLY.slices
        for done in range(slices):
            share = done / (slices - 1)
            if self.deadline is not None:
                share = max(share, (time.time() - start) / max(self.deadline - start, 1e-9))
            if share > 1:
                break
            self._heat(share)
            if share >= ASSEMBLY.choosing:
                self._choice.tell_apart()
            if self._prospects:
                self._prospects.price_claims()
            if done and done % ASSEMBLY.refloat_every == 0:
                trimmer.refloat()
            else:
                trimmer.price_breaches()
            work = self._share((self._more_work() if done else 1) / slices)
            self._search(work, steps.LIFTING if share else steps.CLEANLY)
            trimmer.insist()
        self._cool()
        trimmer.refloat()

    def _insist(self) -> None:
        """Go on until every limit holds: by moving cargo, then by restowing and leaving it."""
        table, trimmer = self.table, self.trimmer
        prices = table.ship["prices"]
        waiting = float(prices["waiting"])
        for done in range(ASSEMBLY.rounds):
            if trimmer.holds():
                break
            prices["waiting"] = ASSEMBLY.waiting[
                -1
            ]  # however dear the cargo, the limits come first
            table.ship["may_land"] = done >= ASSEMBLY.rounds // 3
            stop_if_unwanted()
            table.run(steps.ANNEAL, self._share(1 / ASSEMBLY.rounds))
            table.run(steps.RECKON)
            trimmer.insist()
            trimmer.refloat()
        table.ship["may_land"], prices["waiting"] = False, waiting

    def _load_the_rest(self) -> None:
        """Load what still waits and fits within the limits, which change as she sinks.

        It runs past a time limit: cargo ashore is worse than being late.
        """
        table, trimmer = self.table, self.trimmer
        for _ in range(ASSEMBLY.retrials):
            self._keep_if_best()
            before = self._cost()
            if not table.ship["waiting_count"]:
                return
            piles = table.piles
            blinding = piles["sight_m"] - table.of_stows("height") < HIGH_CUBE_M
            if (blinding & (table.of_stows("count") < piles["tiers"])).any():
                trimmer.clear_the_view()
            trimmer.price_breaches(STRICT if trimmer.holds() else 0.0)
            self._choice.trade()
            self._search(int(2 * self._work / ASSEMBLY.slices), steps.LIFTING)
            trimmer.refloat()
            self._insist()
            if self._cost() >= before and not before[0]:
                return

    def _load_the_last(self) -> None:
        """Try each container that waits by itself, in every slot, until none finds one."""
        table, trimmer = self.table, self.trimmer
        while table.ship["waiting_count"] and trimmer.holds():
            self._keep_if_best()
            before = self._cost()
            trimmer.price_breaches(STRICT)
            table.run(steps.LOAD, steps.THOROUGHLY)
            self._choice.trade()
            trimmer.refloat(trimmer.ballast)
            if self._best and not trimmer.holds():  # she has sunk to where her limits are others
                trimmer.refloat()
                if not trimmer.holds():
                    table.restore(self._best.stowing)
                    self._choice.reopen()
                    trimmer.refloat(self._best.ballast)
            if self._cost() >= before:
                return

    def _search(self, work: int, how: int) -> None:
        stop_if_unwanted()
        self.table.run(steps.LOAD, how)
        self.table.run(steps.ANNEAL, work)
        self.table.run(steps.RECKON)
        self._keep_if_best()

    def _share(self, share: float) -> int:
        work = share * self._work
        if self.deadline is not None:
            left = max(self.deadline - time.time(), 0.0)
            work = min(work, left * ASSEMBLY.work_a_second + ASSEMBLY.least_work / ASSEMBLY.slices)
        return int(work)

    def _more_work(self) -> float:
        """Times a slice's work: for cargo that waits, for overstows that later calls will build
        on, and for a few overloaded stacks that no later call will add to."""
        ship, more = self.table.ship, ASSEMBLY.stuck_work
        if self._prospects:
            for_overstows = 1 + self._overstows() * ASSEMBLY.work_an_overstow / (self._work or 1)
            return max(min(for_overstows, more**2), more if ship["waiting_count"] else 1)
        over = (self.table.piles["lashing"] > ship["decks"]["most_share"]).sum()
        return more if ship["waiting_count"] or 0 < over <= ASSEMBLY.moves.few else 1

    def _overstows(self) -> int:
        in_stacks, on_covers = (
            self.table.of_stows("overstows"),
            self.table.hatches["cost"]["overstows"],
        )
        return int(in_stacks.sum() + on_covers.sum())

    def _heat(self, share: float) -> None:
        """Set the heat and the prices that change, for so much of the search done."""
        ship, scale = self.table.ship, ASSEMBLY.mending if self._mending else 1.0
        trouble = ship["waiting_count"] + self._overstows()
        crowded = (
            trouble if share else trouble - ship["waiting_count"]
        ) > ASSEMBLY.crowded * self._units
        ship["real_heat"] = scale * _at(share, ASSEMBLY.real_heat) * bool(trouble)
        ship["soft_heat"] = scale * _at(share, ASSEMBLY.soft_heat)
        ship["soft_weight"] = _at(share, ASSEMBLY.crowded_weight) if crowded else 1.0
        ship["prices"]["waiting"] = _at(share, ASSEMBLY.waiting)
        most = ASSEMBLY.most_lashing * max(self._units, len(self.table.piles))
        lashing = self.arrival.costs.lashing
        ship["prices"]["lashing"] = min(lashing, most / max(ship["decks"]["overload"], 1.0))

    def _cool(self) -> None:
        ship = self.table.ship
        fill(ship, {"real_heat": 0.0, "soft_heat": 0.0})
        ship["prices"]["waiting"] = max(ship["prices"]["ashore"], ASSEMBLY.waiting[-1])

    def _cost(self) -> tuple[int, float]:
        table = self.table
        hatches = table.hatches["cost"]
        ship_prices = table.ship["prices"]
        real = table.of_stows("real").sum() + hatches["overstows"].sum()
        real += ship_prices["shift_now"] * hatches["back"].sum()
        real += self._choice.cost()
        return int(table.ship["total"]["stranded"]), round(float(real), 3)

    def _keep_if_best(self) -> None:
        if self.trimmer.holds() and (not self._best or self._cost() <= self._best.cost):
            self._best = _Found(self._cost(), self.table.stowing(), self.trimmer.ballast)


def _at(share: float, course: tuple[float, ...]) -> float:
    """A figure that runs geometrically through these values, evenly spaced."""
    return exp(np.interp(share, np.linspace(0, 1, len(course)), np.log(course)))


def _budget(table: Table, units: int, more_to_come: bool, mending: bool) -> float:
    work: float = units * (ASSEMBLY.work_before_more if more_to_come else ASSEMBLY.work_a_unit)
    work *= ASSEMBLY.mending if mending else 1
    tonnes = table.boxes["tonnes"]
    if tonnes.any() and not table.ship["waiting_count"]:
        work *= min(max(float(tonnes.std() / tonnes.mean()) / ASSEMBLY.varied, ASSEMBLY.mending), 1)
    tiny = ASSEMBLY.moves.round_work * (units + len(table.piles))
    return max(work, min(ASSEMBLY.least_work, tiny))
