"""A planner's own changes to a call's plan, each judged by the rules."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from bayplan.desk.edit_ballast import as_set, reballasted
from bayplan.desk.edit_orders import Orders
from bayplan.desk.edit_pins import length_misfit, unwelcome
from bayplan.desk.edit_seats import seats
from bayplan.desk.operations import BOOKINGS, SHIP_UNCHANGED, Refused, in_full
from bayplan.desk.operations import OPERATIONS as OPERATIONS
from bayplan.desk.operations import Edit as Edit
from bayplan.desk.wording import listed, said_of, space
from bayplan.model import (
    Breach,
    Call,
    Container,
    Departure,
    InputError,
    LeftAshore,
    Pins,
    Problem,
    Site,
    Slot,
)
from bayplan.quay.order import with_stay
from bayplan.rules import judge

BY_PLANNER = "left ashore by the planner"
_UNPLANNED = "booked or changed since the plan was made: move it aboard, or re-plan"


@dataclass(frozen=True)
class Edited:
    """What some edits make of a plan. `call` has the new pins; `steps` say what was done."""

    call: Call
    departure: Departure
    steps: tuple[str, ...]


def apply_edits(call: Call, departure: Departure, edits: Iterable[Edit]) -> Edited:
    """Make the edits in turn and judge the result. Raises InputError for edits that can't be made.

    Containers above one that is taken away come down a tier. Ballast is left as it is, unless
    the ship needs other ballast to be seaworthy. `call` must have any BOOKINGS made already.
    """
    edits = tuple(edits)
    draft = _drafted(call, departure, edits)
    call = draft.ordered()
    if edits and departure.ready and all(edit.op in SHIP_UNCHANGED for edit in edits):
        return Edited(call, departure, tuple(draft.steps))
    result, steps = rejudged(call, draft.positions, draft.ashore.values(), departure)
    faults = (*result.verdict.faults, *_trespassers(call, departure, result))
    result = replace(result, verdict=replace(result.verdict, faults=faults))
    return Edited(call, with_stay(call, result), (*draft.steps, *steps))


def rejudged(
    call: Call, positions: Mapping[str, str], ashore: Iterable[LeftAshore], before: Departure
) -> tuple[Departure, list[str]]:
    """These slots with the ballast of `before`, or with other ballast if need be, in words too."""
    port, sea = as_set(call, before.ballast_t), as_set(call, before.ballast_on_arrival)
    as_it_was, steps = judge(call, positions, ashore, port, sea), []
    result = reballasted(call, as_it_was)
    if result.ballast_t != port:
        was, now = (sum(tanks.values()) for tanks in (port, result.ballast_t))
        steps.append(f"ballast is adjusted, from {was:,.0f} t to {now:,.0f} t in all")
    if result.ballast_orders != as_it_was.ballast_orders:
        steps.append("the ballast orders at sea are changed")
    return result, steps


def pins_after(
    call: Call, departure: Departure | None, edits: Iterable[Edit]
) -> tuple[Pins, tuple[str, ...]]:
    """The call's pins after some edits of pins, and what was done. It needs no valid plan."""
    draft = _drafted(call, departure, edits)
    return draft.ordered().pins, tuple(draft.steps)


def _drafted(call: Call, departure: Departure | None, edits: Iterable[Edit]) -> _Draft:
    draft, problems, edits = _Draft(call, departure), [], tuple(edits)
    if any(edit.op in BOOKINGS for edit in edits):
        draft.follow_the_list(departure)
    for at, edit in enumerate(edits):
        try:
            draft.steps += [] if edit.op in BOOKINGS else [getattr(draft, edit.op)(edit)]
        except Refused as refusal:
            problems.append(Problem(f"edits[{at}]", str(refusal)))
    problems += (Problem("edits", clash) for clash in draft.pin_clashes())
    if problems:
        raise InputError(*problems)
    return draft


def _trespassers(call: Call, before: Departure, after: Departure) -> Iterator[Breach]:
    """Containers that the edits put in space that is painted for other cargo, or for none."""
    for name, position in sorted(
        after.stowage.positions.items() - before.stowage.positions.items()
    ):
        if cause := unwelcome(call, after.stowage.containers[name], position):
            yield Breach("pin", f"{name} at {position}: {cause}", (name,))


class _Draft(Orders):
    """A plan under the planner's hands. It adds a method for each edit that moves containers."""

    def __init__(self, call: Call, departure: Departure | None) -> None:
        super().__init__(call, dict(departure.stowage.positions) if departure else {})
        self.ashore = {each.id: each for each in departure.left_ashore} if departure else {}
        self.steps: list[str] = []
        self.stacks: dict[Site, set[str]] = defaultdict(set)
        for name, position in self.positions.items():
            if slot := self.slots.get(position):
                self.stacks[slot.site].add(name)

    def follow_the_list(self, planned: Departure | None) -> None:
        """Take off what is cancelled or has another length. What has no slot waits ashore."""
        gone = [
            box.id
            for box, at in (planned.stowage if planned else ())
            if box.id not in self.cargo or length_misfit(self.call, self.cargo[box.id], at)
        ]
        if lowered := self._lift(gone):
            self.steps.append(lowered.removeprefix("; "))
        waiting = (box.id for box in self.call.load if box.id not in self.positions)
        self.ashore = {
            name: self.ashore.get(name, LeftAshore(name, _UNPLANNED)) for name in waiting
        }

    def move(self, edit: Edit) -> str:
        box, position = self._container(edit.container), in_full(edit.position)
        if cause := length_misfit(self.call, box, position):
            raise Refused(cause)
        origin = self.positions.get(box.id)
        if origin == position:
            raise Refused(f"{box.id} is in {origin} already")
        self._place(box.id, position)
        lowered = _come_down([name for name in self._settle(origin, box.id) if name != box.id])
        return f"{box.id} moves from {origin or 'ashore'} to {self.positions[box.id]}{lowered}"

    def swap(self, edit: Edit) -> str:
        one, other = self._container(edit.container), self._container(edit.other)
        here, there = self.positions.get(one.id), self.positions.get(other.id)
        if here == there:
            raise Refused("a swap needs two containers in different places")
        if (one.length_ft == 20) != (other.length_ft == 20):
            raise Refused(
                f"{one.id} is {one.length_ft} ft and {other.id} is {other.length_ft} ft: "
                "neither fits the other's slot"
            )
        for box, position in ((one, there), (other, here)):
            if position is None:
                self._check_booked(box)
        self._place(one.id, there)
        self._place(other.id, here)
        return f"{one.id} ({here or 'ashore'}) swaps with {other.id} ({there or 'ashore'})"

    def move_to(self, edit: Edit) -> str:
        boxes, blocks = list(map(self._container, edit.names)), self._blocks(edit)
        lowered = self._lift(edit.names)
        sites = [site for block in blocks for site in self.call.vessel.blocks[block]]
        found = dict(seats(self.ordered(), boxes, sites, self._held))
        there = space(self.call.vessel, blocks)
        if len(found) < len(boxes):
            raise Refused(f"there is room for {len(found):,} of the {len(boxes):,} in {there}")
        for name, position in found.items():
            self._place(name, position)
        return f"{said_of(edit.names, 'moves', 'move')} to {there}{lowered}"

    def leave_ashore(self, edit: Edit) -> str:
        for box in map(self._container, edit.names):
            self._check_booked(box)
            if box.id in self.kept_ashore:
                raise Refused(f"{box.id} is ashore already")
        lowered = self._lift(edit.names)
        for name in edit.names:
            self._place(name, None)
        return f"{said_of(edit.names, 'stays', 'stay')} ashore{lowered}"

    def _check_booked(self, box: Container) -> None:
        if box.id in self.call.through.containers:
            raise Refused(f"{box.id} is on board for {box.pod}, so it cannot be left ashore")

    def _held(self, site: Site) -> list[tuple[Container, str]]:
        return [(self.cargo[name], self.positions[name]) for name in sorted(self.stacks[site])]

    def _vacate(self, name: str) -> str | None:
        position = self.positions.pop(name, None)
        if slot := self.slots.get(position or ""):
            self.stacks[slot.site].discard(name)
        return position

    def _lift(self, names: Iterable[str]) -> str:
        """Take containers out of their slots, the highest first, and say what comes down."""
        aboard = [name for name in names if self.positions.get(name) in self.slots]
        lowered: dict[str, None] = {}
        for name in sorted(aboard, key=lambda name: -self.slots[self.positions[name]].level):
            lowered |= dict.fromkeys(self._settle(self._vacate(name), name))
        return _come_down(list(lowered))

    def _place(self, name: str, position: str | None) -> None:
        """Put a container in a slot or ashore. Its pin goes with it."""
        self._vacate(name)
        if position is None:
            self.slot_pins.pop(name, None)
            self.ashore[name] = LeftAshore(name, BY_PLANNER)
            self.kept_ashore.add(name)
            return
        self.positions[name] = position
        self.stacks[self.slots[position].site].add(name)
        self.ashore.pop(name, None)
        self.kept_ashore.discard(name)
        if name in self.slot_pins or self.cargo[name].breakbulk:  # only a pin loads a piece
            self.slot_pins[name] = position

    def _settle(self, vacated: str | None, moved: str) -> list[str]:
        """Lower what stood over a vacated slot, as far up as it is unpinned."""
        if vacated is None or vacated not in self.slots:
            return []
        site, floor, _ = self.slots[vacated]
        stack = {name: self.slots[self.positions[name]] for name in sorted(self.stacks[site])}
        lowered: list[str] = []
        if any(self.cargo[name].breakbulk for name in stack if name in self.cargo):
            return lowered
        for name in sorted(stack, key=lambda name: (stack[name].level, name == moved)):
            _, level, ends = stack[name]
            under = {end for slot in stack.values() if slot.level == level - 1 for end in slot.ends}
            if level > floor and under.isdisjoint(ends) and name not in self.slot_pins:
                stack[name] = Slot(site, level - 1, ends)
                self.positions[name] = site.position(level - 1, ends)
                lowered.append(name)
        return lowered


def _come_down(names: list[str]) -> str:
    verb = "comes" if len(names) == 1 else "come"
    return f"; {listed(names, 'containers')} {verb} down a tier" if names else ""
