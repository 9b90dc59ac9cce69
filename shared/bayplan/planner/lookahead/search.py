"""Try the cheap methods first."""

from __future__ import annotations

from bayplan.planner.lookahead.greedy import RULES, construct
from bayplan.planner.lookahead.outlook import Outlook, Restow
from bayplan.planner.lookahead.problem import EPSILON, lay_out


def look_ahead(
    outlook: Outlook, seed: int = 0, work: float = 1.0, deadline: float | None = None
) -> Restow:
    """Place this call's load, and choose any shifts, for the least cost over the voyage."""
    problem = lay_out(outlook)
    bound = sum(map(problem.least_cost, problem.stacks)) + EPSILON
    best = construct(problem, RULES[0])
    for rule in RULES[1:]:
        if best.cost <= bound:
            break
        best = min(best, construct(problem, rule), key=lambda restow: restow.cost)
    return best
