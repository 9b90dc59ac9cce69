"""What stage 1 may not change: the cargo on board, and a planner's pins. This is constraint (8)."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from bayplan.model import Call, InputError, Problem
from bayplan.planner.yan2005.scope import outside
from bayplan.planner.yan2005.ship import Block


@dataclass
class Fixed:
    """The cargo that is sure to be in one block on leaving this call. Ports are call numbers."""

    boxes: Counter[int] = field(default_factory=Counter)  # by discharge port
    tonnes: dict[int, float] = field(default_factory=dict)  # by discharge port
    pinned_height: dict[int, int] = field(default_factory=dict)  # by stack: up to its top pin
    kept_for: int | None = None  # the only discharge port that may be loaded here now

    def boxes_after(self, port: int) -> int:
        return sum(count for due, count in self.boxes.items() if due > port)

    def tonnes_after(self, port: int) -> float:
        return sum(tonnes for due, tonnes in self.tonnes.items() if due > port)


def pinned_slots(call: Call) -> dict[str, str]:
    """The pins whose containers sail from this call."""
    sailing = {*call.through.positions, *(box.id for box in call.load)}
    return {name: at for name, at in call.pins.slots.items() if name in sailing}


def fixed_cargo(call: Call, blocks: list[Block]) -> dict[Block, Fixed]:
    fixed = {block: Fixed() for block in blocks}
    places = {
        position: (block, stack, level)
        for block in blocks
        for stack, positions in enumerate(block.stacks)
        for level, position in enumerate(positions)
    }
    pins = pinned_slots(call)
    problems = [
        outside("arrival", f"cannot use slot {at}, where {name} stands")
        for name, at in call.through.positions.items()
        if at not in places
    ]
    pinned_there = Counter(pins.values())
    for name, at in pins.items():
        if at not in places or pinned_there[at] > 1:
            cause = "has another pin" if at in places else "cannot take it"
            problems.append(Problem("pins", f"{name} is pinned to slot {at}, which {cause}"))
    if problems:
        raise InputError(*problems)

    cargo = {**call.through.containers, **{box.id: box for box in call.load}}
    for name, at in {**call.through.positions, **pins}.items():
        block, stack, level = places[at]
        box, content = cargo[name], fixed[block]
        due = call.due[box.pod]
        content.boxes[due] += 1
        content.tonnes[due] = content.tonnes.get(due, 0) + box.weight_t
        if name in pins:
            content.pinned_height[stack] = max(content.pinned_height.get(stack, 0), level + 1)
    for block, content in fixed.items():
        if (pod := call.pins.blocks.get(block.site.block)) is not None:
            content.kept_for = call.due.get(pod, call.index)
    return fixed
