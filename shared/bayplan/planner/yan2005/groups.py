"""Cutting the containers of each port pair into groups of H."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import median_low

from bayplan.model import Call, Container
from bayplan.planner.yan2005.arrival import Fixed
from bayplan.planner.yan2005.ship import Block

Pair = tuple[int, int]  # the calls that load and discharge


@dataclass(frozen=True, eq=False)
class Groups:
    """`count` groups that the model cannot tell apart, of `size` containers and `tonnes` each."""

    load: int
    due: int
    size: int
    tonnes: float
    count: int
    members: tuple[tuple[str, ...], ...] = ()  # each group's container numbers; none if forecast


@dataclass(frozen=True)
class Expected:
    """The forecast for one port pair."""

    count: int
    tonnes_each: float


def whole_block(blocks: Iterable[Block]) -> int:
    """The paper's blocks are equal. Of unequal ones, the median."""
    return median_low([block.capacity for block in blocks] or [1])


def automatic_size(fixed: Mapping[Block, Fixed]) -> int:
    """The least free room of any block that is not full, at most half a block."""
    rooms = (block.capacity - content.boxes.total() for block, content in fixed.items())
    return max(1, min([whole_block(fixed) // 2, *(room for room in rooms if room > 0)]))


def booked_groups(call: Call, boxes: Iterable[Container], size: int) -> list[Groups]:
    """Heaviest first, so that the model can keep heavy groups low."""
    by_due: dict[int, list[Container]] = {}
    for box in sorted(boxes, key=lambda box: (call.due[box.pod], -box.weight_kg, box.id)):
        by_due.setdefault(call.due[box.pod], []).append(box)
    alike: dict[tuple[int, int, float], list[tuple[str, ...]]] = {}
    for due, lot in by_due.items():
        for first in range(0, len(lot), size):
            group = lot[first : first + size]
            tonnes = sum(box.weight_kg for box in group) / 1000 if call.vessel.balance else 0
            alike.setdefault((due, len(group), tonnes), []).append(tuple(box.id for box in group))
    return [Groups(call.index, *key, len(found), tuple(found)) for key, found in alike.items()]


def forecast_groups(forecast: Mapping[Pair, Expected], size: int) -> list[Groups]:
    groups = []
    for (load, due), expected in forecast.items():
        whole, remainder = divmod(expected.count, size)
        for boxes, count in ((size, whole), (remainder, 1)):
            if boxes and count:
                groups.append(Groups(load, due, boxes, boxes * expected.tonnes_each, count))
    return groups


def forecast_by_pair(call: Call) -> dict[Pair, Expected]:
    counts: Counter[Pair] = Counter()
    kg: dict[Pair, float] = {}
    for load, due, entry in call.expected():
        counts[load, due] += entry.count
        kg[load, due] = kg.get((load, due), 0) + entry.count * entry.weight_kg
    return {pair: Expected(n, kg[pair] / n / 1000) for pair, n in sorted(counts.items())}


def cut_to_fit(
    forecast: Mapping[Pair, Expected], dues: Sequence[int], slots: int
) -> dict[Pair, Expected]:
    """Each port's forecast, scaled down to the room that is left after earlier ports' cargo.

    `dues` has the discharge call of every container that sails from this call.
    """
    aboard = Counter(dues)
    fitted = {}
    for port in sorted({load for load, _ in forecast}):
        room = max(0, slots - sum(count for due, count in aboard.items() if due > port))
        here = {pair: expected for pair, expected in forecast.items() if pair[0] == port}
        wanted = sum(expected.count for expected in here.values())
        for pair, expected in here.items():
            count = expected.count * min(room, wanted) // wanted
            fitted[pair] = Expected(count, expected.tonnes_each)
            aboard[pair[1]] += count
    return fitted
