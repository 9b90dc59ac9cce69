"""From the relaxation to one template for each hatch."""

from __future__ import annotations

from math import ceil, inf
from random import Random

from bayplan.planner.arrival.condition import HatchPiles
from bayplan.planner.blocks.master import Master
from bayplan.planner.blocks.parameters import BLOCKS
from bayplan.planner.blocks.templates import Template

_SETTLED = 1 - 1e-4
_FREED = 3  # the fewest hatches that can trade ports while one makes up the difference


def dive(master: Master, random: Random | None, careful: bool) -> dict[HatchPiles, Template]:
    """Fix the surest part of the split hatches, solve again, and repeat."""
    program, share = master.program, BLOCKS.dive_share / (1 + careful)
    chosen: dict[HatchPiles, int] = {}
    relaxed = program.objective
    for _ in master.choices:  # each round fixes at least one
        ranks = {h: _ranked(master, h) for h in master.choices if h not in chosen}
        split = [hatch for hatch, ranked in ranks.items() if ranked[0][1] < _SETTLED]
        if not split:
            break
        split.sort(key=lambda hatch: (random.uniform(0, 0.3) if random else 0) - ranks[hatch][0][1])
        batch = split[: ceil(len(split) * share)]
        # A hatch that is not worked stays open to choice: it is the spare for what rounding loses.
        settled = [h for h, ranked in ranks.items() if ranked[0][1] >= _SETTLED and ranked[0][0]]
        for hatch in settled + batch:
            chosen[hatch] = _fix(master, hatch, ranks[hatch][0][0])
        if not program.solve():
            break
    chosen = {h: chosen[h] if h in chosen else _ranked(master, h)[0][0] for h in master.choices}
    gap = (program.objective - relaxed) / master.arrival.costs.shift
    solves = min(careful * BLOCKS.polish // len(program.values), int(gap))
    if solves > _FREED:
        _Polish(master, chosen, solves).run(random or Random(0))
    return {hatch: master.choices[hatch].templates[at] for hatch, at in chosen.items()}


class _Polish:
    """A dive can end far from the best, above all where each hatch is a large part of the ship.
    This frees a few hatches at a time, and tries what the program then wants of them."""

    def __init__(self, master: Master, chosen: dict[HatchPiles, int], solves: int) -> None:
        self._master, self._chosen, self._solves = master, chosen, solves
        self._least = master.program.objective
        self._worth_while = BLOCKS.worked * master.program.certainty * master.arrival.costs.shift

    def run(self, random: Random) -> None:
        master, chosen = self._master, self._chosen
        freed, least, regrets = list(chosen), inf, {}
        while True:
            for hatch in freed:
                _fix(master, hatch, chosen[hatch])
            if self._least < least or self._solves <= 0:
                least = self._least
                master.program.solve()
                regrets = {hatch: self._regret(hatch) for hatch in chosen}
            if self._solves <= 0:
                return
            freed = sorted(chosen, key=lambda h: -regrets[h] * random.random() ** _FREED)[:_FREED]
            for hatch in freed:
                _free(master, hatch)
            self._branch(freed, {})

    def _regret(self, hatch: HatchPiles) -> float:
        """What the program's prices say that its best template would save."""
        master = self._master
        costs = [0.0, *master.program.reduced_costs[master.choices[hatch].chosen].tolist()]
        return costs[self._chosen[hatch]] - min(costs) + self._worth_while

    def _branch(self, free: list[HatchPiles], fixed: dict[HatchPiles, int]) -> None:
        master, program = self._master, self._master.program
        self._solves -= 1
        if not program.solve() or program.objective > self._least - self._worth_while:
            return
        ranks = {hatch: _ranked(master, hatch) for hatch in free}
        split = [hatch for hatch in free if len(ranks[hatch]) > 1]
        if not split:
            self._least = program.objective
            self._chosen.update({**fixed, **{hatch: ranks[hatch][0][0] for hatch in free}})
            return
        hatch = max(split, key=lambda each: ranks[each][0][1])
        for template, _ in ranks[hatch]:
            if self._solves > 0:
                rest = [other for other in free if other is not hatch]
                self._branch(rest, {**fixed, hatch: _fix(master, hatch, template)})
        _free(master, hatch)


def _ranked(master: Master, hatch: HatchPiles) -> list[tuple[int, float]]:
    """The templates in use with their shares, the one to try first in front."""
    choice = master.choices[hatch]
    shares = master.program.values[choice.chosen].tolist()
    used = [(at, share) for at, share in enumerate([1 - sum(shares), *shares]) if share > 1e-4]
    if hatch.hold and hatch.deck:
        # Leaving an empty hatch idle would only move its cargo on to the next one.
        return sorted(used, key=lambda each: (choice.templates[each[0]].idle, -each[1]))
    # With only a hold or only a deck, one of the templates takes all that the others do.
    ports = [template.port or (inf if hatch.hold else 0) for template in choice.templates]
    return sorted(used, key=lambda each: ports[each[0]] * (1 if hatch.hold else -1))


def _fix(master: Master, hatch: HatchPiles, template: int) -> int:
    for at, chosen in enumerate(master.choices[hatch].chosen, start=1):
        master.program.bound(chosen, float(at == template), float(at == template))
    return template


def _free(master: Master, hatch: HatchPiles) -> None:
    for chosen in master.choices[hatch].chosen:
        master.program.bound(chosen, 0.0, 1.0)
