"""What it costs to leave each container ashore, and so which are rolled first."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

from bayplan.model import Allocation, Breach, Call, Container, Costs
from bayplan.model.container import USUAL_PRIORITY

Use = tuple[float, float, float]  # TEU, tonnes and plugs

# Times the dearest other container: more than all that could have to make room for one.
_MUST_GO = 30.0
# The dearest container over its allocation, to the cheapest within: two give way to one.
_OVER_ALLOCATION = 0.4


def ashore_costs(call: Call) -> dict[str, float]:
    """By number, for the call's load list."""
    costs = {box.id: own_cost(box, call.costs) for box in call.load}
    if over := over_allocation(call):
        within = min((c for name, c in costs.items() if c and name not in over), default=0.0)
        dearest = max(costs[name] for name in over)
        if dearest > _OVER_ALLOCATION * within > 0:
            costs |= {name: costs[name] * _OVER_ALLOCATION * within / dearest for name in over}
    if must_go := [box.id for box in call.load if box.must_go]:
        bonus = _MUST_GO * max(*costs.values(), call.costs.ashore, call.costs.shift)
        costs |= {name: costs[name] + bonus for name in must_go}
    return costs


def cost_ashore(call: Call, names: Iterable[str]) -> float:
    left = list(names)
    costs = ashore_costs(call) if left else {}
    return sum(costs.get(name, call.costs.ashore) for name in left)


def unvalued_ashore(call: Call, names: Iterable[str]) -> Iterator[Breach]:
    """The trade's order is in shifts, so beside values in money such cargo is rolled first."""
    left = set(names)
    bare = [b.id for b in call.load if b.id in left and b.value is None and not b.empty]
    values = chain((b.value for b in call.load), (entry.value for *_, entry in call.expected()))
    if bare and call.costs.ashore == Costs.ashore and any(values):
        message = (
            f"{bare[0]}{f' and {len(bare) - 1:,} more' * (len(bare) > 1)}: left ashore without a "
            "value, while other cargo has one. Give all a value, or set costs.ashore in their unit"
        )
        yield Breach("no_value", message, tuple(bare))


def own_cost(box: Container, costs: Costs) -> float:
    """Its value, or else its place in the trade's order."""
    if box.value is not None:
        return box.value
    if box.empty:
        factor = costs.roll_empty
    else:
        claims = (
            (box.reefer, costs.roll_reefer),
            (connects(box), costs.roll_transhipment),
            (box.rolled, costs.roll_again),
        )
        factor = max((claim for applies, claim in claims if applies), default=1.0)
    if box.priority is not None:
        factor *= costs.roll_priority ** (USUAL_PRIORITY - box.priority)
    return costs.ashore * factor


def connects(box: Container) -> bool:
    """Whether it came on another ship, or has one to meet."""
    if box.transhipment or not (routing := box.routing):
        return box.transhipment
    onward = (routing.onward_pod, routing.next_pod, routing.transhipment)
    return routing.origin not in (None, box.pol) or any(p not in (None, box.pod) for p in onward)


def use_of(box: Container) -> Use:
    return box.teu, box.weight_t, float(box.reefer)


def operator_key(operator: str | None) -> str:
    """Lists spell an operator's code in either case."""
    return (operator or "").strip().upper()


def over_allocation(call: Call) -> frozenset[str]:
    """The listed containers beyond their operators' allocations: the cheapest for their size."""
    if not call.allocations:
        return frozenset()
    aboard, listed = _by_operator(call.through.containers.values()), _by_operator(call.load)
    return frozenset(
        name
        for operator, allocation in call.allocations.items()
        for key in (operator_key(operator),)
        for name in _excess(allocation, aboard[key], listed[key], call.costs)
    )


def _by_operator(boxes: Iterable[Container]) -> Mapping[str, list[Container]]:
    found = defaultdict(list)
    for box in boxes:
        found[operator_key(box.operator)].append(box)
    return found


def _excess(
    allocation: Allocation, aboard: Sequence[Container], listed: Sequence[Container], costs: Costs
) -> Iterator[str]:
    limits, uses = (allocation.teu, allocation.tonnes, allocation.plugs), map(use_of, aboard)
    free = [most - sum(used) for most, *used in zip(limits, *uses, strict=True)]
    wanted = [sum(used) for used in zip((0, 0, 0), *map(use_of, listed), strict=True)]
    # What is scarce counts by how much of it is missing.
    lack = [max(0.0, w - f) / w**2 if w else 0.0 for w, f in zip(wanted, free, strict=True)]

    def rank(box: Container) -> tuple[bool, float, str, str]:
        size = sum(used * each for used, each in zip(use_of(box), lack, strict=True))
        worth = own_cost(box, costs) / size if size else 0.0
        return not box.must_go, -worth, box.booking or "", box.id

    for box in sorted(listed, key=rank):
        use = use_of(box)
        if box.must_go or all(not u or u <= f + 1e-9 for u, f in zip(use, free, strict=True)):
            free = [f - u for u, f in zip(use, free, strict=True)]
        else:
            yield box.id
