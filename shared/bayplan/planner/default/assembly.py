"""Assembly: join the blocks, place what came back, improve, trim, and let the rules judge."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from math import inf
from random import Random

from bayplan.model import Call, Departure, LeftAshore, Settings
from bayplan.model.vessel import AFT, BOTH, FORE
from bayplan.planner.default.arrival import Arrival
from bayplan.planner.default.construction import difficulty, likeness
from bayplan.planner.default.estimates import Estimates
from bayplan.planner.default.improving import improve
from bayplan.planner.default.messages import Notes, Stowed, decode
from bayplan.planner.default.pile import Pile
from bayplan.planner.default.pinning import pin_breaches, support_pins
from bayplan.planner.default.placing import Placer
from bayplan.planner.default.prospects import Prospects
from bayplan.planner.default.reasons import reason
from bayplan.planner.default.reserve import Reserve
from bayplan.planner.default.revision import earlier_plan
from bayplan.planner.default.seaworthiness import Seaworthiness
from bayplan.planner.default.ship import Ship
from bayplan.planner.default.trimming import Trimmer
from bayplan.planner.default.tune import T
from bayplan.planner.default.units import FORTY, HALF, Unit
from bayplan.rules import judge

_WORK = 40_000  # for each of the searches; one stack's arrangement counts 1


def assemble(call: Call, text: str, results: Mapping[str, str]) -> Departure:
    notes = decode(text, Notes)
    if notes.revise:
        return _revised(call, notes)
    arrival = Arrival(call)
    arrival.lift(notes.keep)
    waiting = {boxes: arrival.cargo.named(boxes) for boxes in notes.units}
    stacks: dict[Pile, list[Unit]] = {}
    planned_ahead: list[int] = []
    cost_ahead = 0.0
    for result in (decode(text, Stowed) for text in results.values()):
        piles = [arrival.piles[site] for site in result.stacks]
        arrived = {unit.boxes: unit for pile in piles for unit in pile.arrived}
        for pile, content in zip(piles, result.stacks.values(), strict=True):
            stacks[pile] = [arrived.get(boxes) or waiting.pop(boxes) for boxes in content]
        if result.cost_ahead is not None:
            planned_ahead += result.stacks
            cost_ahead += call.costs.shift * result.cost_ahead
    no_room = [waiting.pop(boxes) for boxes in notes.no_room]
    assembly = _Assembly(arrival, notes, stacks, {})
    assembly.ship.crane_target = notes.long_crane or inf
    departure = assembly.finish(list(waiting.values()), no_room, planned_ahead)
    if not departure.ready and (careful := _from_arrival(call, notes)).ready:
        departure, cost_ahead = careful, 0.0
    bound = None if notes.bound is None else round(min(notes.bound, departure.cost), 3)
    return replace(departure, bound=bound, cost_ahead=departure.cost_ahead + cost_ahead)


def _from_arrival(call: Call, notes: Notes) -> Departure:
    """Keep through cargo in its own stacks, make the ship seaworthy, and only then load her."""
    arrival = Arrival(replace(call, previous=call.through.positions), fill_gaps=False)
    earlier = earlier_plan(arrival)
    assembly = _Assembly(arrival, notes, earlier.stacks, earlier.places)
    through, booked = ([u for u in earlier.loose if bool(u.through) == is_] for is_ in (True, False))
    return assembly.finish(through, booked, [])


def _revised(call: Call, notes: Notes) -> Departure:
    """Mend the previous plan; if that fails or strands cargo, also try planning afresh."""
    arrival = Arrival(call, fill_gaps=False)
    earlier = earlier_plan(arrival)
    mended = _Assembly(arrival, notes, earlier.stacks, earlier.places).finish(earlier.loose, [], [])
    if mended.ready and not mended.left_ashore:
        return mended
    from bayplan.planner.default import stage1, stage2

    left = None if notes.deadline is None else max(notes.deadline - time.time(), 0.001)
    settings = Settings(seed=notes.seed, time_limit_s=left)
    call = replace(call, previous={})
    assignment = stage1.assign_blocks(call, settings, 0)
    results = {block: stage2.stow_block(job) for block, job in assignment.jobs.items()}
    afresh = assemble(call, assignment.notes, results)
    return min(mended, afresh, key=lambda each: (not each.ready, len(each.left_ashore)))


class _Assembly:
    def __init__(
        self,
        arrival: Arrival,
        notes: Notes,
        stacks: Mapping[Pile, list[Unit]],
        previous: dict[Unit, tuple[int, int]],
    ) -> None:
        self._arrival, self._deadline, self._random = arrival, notes.deadline, Random(notes.seed)
        last = max(arrival.cargo.due.values(), default=1)
        prospects = None
        if reserve := Reserve(arrival):
            cargo = {
                hatch: [u for p in hatch.hold + hatch.deck for u in stacks.get(p, p.arrived)]
                for hatch in arrival.hatches
            }
            prospects = Prospects(reserve, cargo, last)
        self.ship = Ship(arrival, Seaworthiness(arrival.call), prospects, previous)
        self._placer = Placer(self.ship, Estimates(self.ship, last), self._random)
        self._trimmer = Trimmer(self._placer, self._random)
        self._stacks = stacks

    def finish(self, waiting: list[Unit], no_room: list[Unit], planned_ahead: list[int]) -> Departure:
        ship, trimmer, closed = self.ship, self._trimmer, self._placer.estimates.closed
        t = [time.process_time()]; c = []
        def tick(name): t.append(time.process_time()); c.append(f"{name} {t[-1]-t[-2]:.2f}s cost {ship.cost:.1f} w{ship.work}")
        waiting += self._load_stacks(); tick(f"load(left {len(waiting)} of {len(ship.where)})")
        support_pins(ship, waiting)
        ashore = self._place(waiting); tick(f"place(ashore {len(ashore)})")
        closed[planned_ahead] = True
        improve(self._placer, self._random, self._budget(_WORK * T.work), lambda: True); tick("improve")
        closed[:] = False
        b = trimmer.breach()
        for_stability = trimmer.trim(); tick(f"trim({b:.0f})")
        ashore = self._place_if_seaworthy(ashore + no_room + for_stability); tick(f"again(ashore {len(ashore)})")
        closed[planned_ahead] = True
        if trimmer.holds():
            improve(self._placer, self._random, self._budget(_WORK * T.work / 4), trimmer.holds)
            trimmer.set_ballast()
        tick("improve")
        if T.debug: print("  ", "; ".join(c))
        return self._departure(ashore, set(for_stability))

    def _budget(self, work: float) -> Callable[[], bool]:
        limit = self.ship.work + work
        return lambda: self.ship.work > limit or self._is_late()

    def _is_late(self) -> bool:
        return self._deadline is not None and time.time() > self._deadline

    def _load_stacks(self) -> list[Unit]:
        """Take over the stacks as given, less the units that break a rule between stacks."""
        ship = self.ship
        # All lifts come first, since a unit may move from one of these stacks to another.
        for pile, units in self._stacks.items():
            if tuple(units[: len(pile.arrived)]) != pile.arrived:
                keep = next(at for at, unit in enumerate(pile.arrived) if units[at : at + 1] != [unit])
                ship.apply({pile: pile.as_arrived(keep)})
        for pile, units in self._stacks.items():
            whole = ship.arrange(pile, units) if ship.previous else pile.stack(units)
            if whole and ship.allows({pile: whole}):
                ship.apply({pile: whole})
                continue
            for unit in units[len(ship.units(pile)) :]:
                new = ship.arrange(pile, [*ship.units(pile), unit])
                if new and ship.allows({pile: new}):
                    ship.apply({pile: new})
        return [unit for units in self._stacks.values() for unit in units if unit not in ship.where]

    def _place(self, waiting: list[Unit]) -> list[Unit]:
        """Place the hardest first, and return what finds no place."""
        placer, spent = self._placer, self._budget(3 * _WORK)
        left: list[Unit] = []
        hopeless: dict[tuple[float, ...], int] = {}
        for unit in sorted(waiting, key=lambda u: (not u.oversize, -difficulty(u))):
            failures = 0 if unit.through else hopeless.get(likeness(unit), 0)
            if failures > 2:
                left.append(unit)
                continue
            out = placer.place(unit, tries=0 if spent() else 200)
            for each in out:
                if each.through or (not failures and not spent()):
                    rest = placer.place(each) if spent() or each is not unit else [each]
                    left += [u for one in rest for u in placer.place_by_clearing(one)]
                else:
                    left.append(each)
            if unit not in self.ship.where:
                hopeless[likeness(unit)] = failures + 1
        return left

    def _place_if_seaworthy(self, ashore: list[Unit]) -> list[Unit]:
        """Try the rest all together, and failing that one by one within the limits."""
        ship, trimmer = self.ship, self._trimmer
        if not ashore:
            return []
        mark, ballast, held = ship.mark(), trimmer.ballast, trimmer.holds()
        left = self._place(ashore)
        if ship.mark() == mark or not held:
            trimmer.set_ballast()
            return left + (trimmer.trim() if ship.mark() > mark else [])
        if not trimmer.trim(may_leave_ashore=False) and trimmer.holds():
            return left
        ship.roll_back(mark)
        trimmer.ballast, left, spent = ballast, [], self._budget(_WORK)
        for unit in sorted(ashore, key=lambda unit: unit.weight / unit.count):
            mark = ship.mark()
            if spent() or self._placer.place(unit, tries=0) or not trimmer.holds():
                ship.roll_back(mark)
                left.append(unit)
        return left

    def _departure(self, ashore: list[Unit], for_stability: set[Unit]) -> Departure:
        call, ship = self._arrival.call, self.ship
        positions = dict(ship.positions())
        for pile in ship.piles:  # a pin that could not be kept is shown as ordered, for the rules to name
            for level, unit in pile.pins.items():
                ends = [BOTH] if unit.shape == FORTY else [(FORE, AFT)[unit.end]] if unit.shape == HALF else [FORE, AFT]
                for name, end in zip(unit.boxes, ends, strict=True):
                    positions.setdefault(name, call.vessel.sites[pile.site].position(level, end))
        left = [
            LeftAshore(name, reason(self._placer, unit, unit in for_stability))
            for unit in ashore
            for name in unit.boxes
            if name not in self._arrival.cargo.through
        ]
        tanks = zip(ship.stability.tanks, self._trimmer.ballast.tolist(), strict=True)
        ballast = {tank.name: tonnes for tank, tonnes in tanks if tonnes}
        departure = judge(call, positions, sorted(left, key=lambda entry: entry.id), ballast)
        faults = (*pin_breaches(call, positions), *departure.verdict.faults)
        ahead = ship.shift * sum(state.ahead for state in ship.hatches.values())
        return replace(departure, verdict=replace(departure.verdict, faults=faults), cost_ahead=ahead)
