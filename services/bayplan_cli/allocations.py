"""The operators' shares of the ship, as `bayplan voyage` is given them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from bayplan.model import Allocation, Container, Forecast, InputError, Problem, Voyage
from bayplan.rules.rolling import operator_key
from bayplan_cli.terminal_files import warn

_OPTION = "--allocation"
_LIMIT = re.compile(r"(teu|tonnes|plugs) *: *(-?[0-9]{1,12}(?:\.[0-9]{1,2})?)")


def with_allocations(voyage: Voyage, given: Mapping[str, str]) -> Voyage:
    """Each takes the place of its operator's earlier one."""
    allocations = dict(voyage.allocations)
    cargo: list[Container | Forecast] = [*voyage.on_board.containers.values(), *voyage.forecast]
    for cutoff in voyage.cutoffs:
        cargo += (*cutoff.containers, *(cutoff.forecast or ()))
    known = {operator_key(each.operator) for each in cargo}
    for operator, text in given.items():
        key = operator_key(operator)
        allocations = {name: own for name, own in allocations.items() if operator_key(name) != key}
        if text.lower() != "none":
            allocations[key] = _allocation(f"{_OPTION} {operator}", text)
            if key not in known:
                warn(_OPTION, [f"no container or forecast has the operator {key} yet"])
    return replace(voyage, allocations=allocations)


def _allocation(where: str, text: str) -> Allocation:
    limits: dict[str, float] = {}
    for part in re.split("[,;]", text.lower()):
        if not (found := _LIMIT.fullmatch(part.strip())):
            cause = f"write any of teu:1200,tonnes:15000,plugs:80 in plain figures, not {text}"
            raise InputError(Problem(where, cause))
        if found[1] in limits or found[2].startswith("-"):
            cause = "is given twice" if found[1] in limits else "cannot be negative"
            raise InputError(Problem(where, f"{found[1]} {cause}"))
        limits[found[1]] = float(found[2])
    return Allocation(**limits)
