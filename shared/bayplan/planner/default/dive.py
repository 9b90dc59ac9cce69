"""From the relaxation to one template for each hatch."""

from __future__ import annotations

from math import ceil
from random import Random

from bayplan.planner.default.arrival import HatchPiles
from bayplan.planner.default.block_rows import Choice
from bayplan.planner.default.master import Master
from bayplan.planner.default.templates import Template
from bayplan.planner.default.tune import T

_SETTLED = 1 - 1e-4
_MAX_ROUNDS = 40


def dive(master: Master, random: Random, noise: float) -> dict[HatchPiles, Template]:
    """Fix the surest quarter of the split hatches, solve again, and repeat."""
    program = master.program
    undecided = {hatch: choice for hatch, choice in master.choices.items() if choice.chosen}
    for _ in range(_MAX_ROUNDS):
        best = {hatch: _likeliest(choice, master) for hatch, choice in undecided.items()}
        split = [hatch for hatch, (_, share) in best.items() if share < _SETTLED]
        if not split:
            break
        split.sort(key=lambda hatch: -best[hatch][1] + noise * random.random())
        # A hatch that is not worked stays open to choice: it is the spare for what rounding loses.
        settled = [h for h, (at, share) in best.items() if share >= _SETTLED and at]
        for hatch in settled + split[: ceil(len(split) * T.share)]:
            _fix(undecided.pop(hatch), best[hatch][0], master)
        if not program.solve():
            break
        if T.debug:
            print("   dive", len(split), round(program.objective, 1), program._solver.iterations())
    return {h: c.templates[_likeliest(c, master)[0]] for h, c in master.choices.items()}


def _likeliest(choice: Choice, master: Master) -> tuple[int, float]:
    shares = master.program.values[choice.chosen].tolist()
    shares.insert(0, 1 - sum(shares))
    # Rounding a free template down only moves its cargo on to the next hatch.
    free = shares[0] < _SETTLED and not any(
        template.lifted and share > 1e-6
        for template, share in zip(choice.templates, shares, strict=True)
    )
    idle = free and choice.templates[0].idle
    best = max(range(idle, len(shares)), key=shares.__getitem__)
    return best, shares[best]


def _fix(choice: Choice, template: int, master: Master) -> None:
    for at, chosen in enumerate(choice.chosen, start=1):
        master.program.bound(chosen, float(at == template), float(at == template))
