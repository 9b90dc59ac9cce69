"""The paper's cost `a` of putting a group in a block: an estimate of the shifts that it causes.

`block` and `opposite` count the cargo on board by discharge call, in the block itself and on the
other side of its hatch cover.
"""

from __future__ import annotations

from collections.abc import Mapping

from bayplan.planner.yan2005.groups import Groups


def estimated_cost(
    group: Groups, on_deck: bool, block: Mapping[int, int], opposite: Mapping[int, int], f: float
) -> float:
    between = over_hold(group, opposite) if on_deck else under_deck(group, opposite)
    return between + f * within(group, block)


def first_port_cost(group: Groups, on_deck: bool) -> float:
    """Nothing is on board yet: short trips are kept out of the holds."""
    return 0 if on_deck else group.size / (group.due - group.load)


def within(group: Groups, block: Mapping[int, int]) -> int:
    """The whole group, if anything in the block leaves while the group is on board."""
    return group.size if _leaving_under(group, block) else 0


def over_hold(group: Groups, hold: Mapping[int, int]) -> int:
    """The hold's containers that leave while the group stands on the cover."""
    return _leaving_under(group, hold)


def under_deck(group: Groups, deck: Mapping[int, int]) -> int:
    """The deck's containers: once if there when the group comes, again if there when it goes."""
    return sum(count * ((due > group.load) + (due > group.due)) for due, count in deck.items())


def _leaving_under(group: Groups, cargo: Mapping[int, int]) -> int:
    return sum(count for due, count in cargo.items() if group.load < due < group.due)
