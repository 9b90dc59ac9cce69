"""Stage 1's model, (1)–(9): groups to blocks, from this call to the end of the voyage."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import inf

from bayplan.model import Balance
from bayplan.planner.yan2005.arrival import Fixed
from bayplan.planner.yan2005.estimate import estimated_cost, first_port_cost
from bayplan.planner.yan2005.groups import Groups
from bayplan.planner.yan2005.program import Program
from bayplan.planner.yan2005.ship import Block

# What the fallbacks pay, in shifts: for a container ashore, and a tonne over a later port's limit.
_ASHORE = 10_000
_OFF_BALANCE = 1


@dataclass(frozen=True)
class BlockProblem:
    port: int  # k0; ports are call numbers
    fixed: Mapping[Block, Fixed]  # every block of the ship
    groups: Sequence[Groups]
    balance: Balance | None
    f: float = 1.0
    # Neither is in the paper: they serve a call that its model cannot solve.
    soft_later_balance: bool = False
    may_leave_ashore: bool = False


class BlockModel:
    """`x[groups, block]` is the sum of the paper's binary X over groups that are alike."""

    def __init__(self, problem: BlockProblem) -> None:
        self.problem = problem
        self.program = Program()
        self.x: dict[Block, dict[Groups, int]] = {block: {} for block in problem.fixed}
        self._hatches: dict[tuple[str, bool], list[Block]] = {}
        for block in problem.fixed:
            self._hatches.setdefault((block.hatch, block.on_deck), []).append(block)
        dues = [group.due for group in problem.groups]
        dues += (due for content in problem.fixed.values() for due in content.boxes)
        self._ports = range(problem.port, max(dues, default=0))

        self.eq1_eq9_variables_and_costs()
        self.eq2_capacity()
        self.eq3_one_block_a_group()
        self.eq4_no_later_port_over_a_hold()
        if problem.balance:
            self._tonnes = {port: self._weights_on_leaving(port) for port in self._ports}
            self.eq5_vertical(problem.balance.deck_to_hold)
            self.eq6_transverse(problem.balance.side_to_side)
            self.eq7_longitudinal(problem.balance.fore_to_aft)
        self.eq8_placed_cargo_stays()

    def eq1_eq9_variables_and_costs(self) -> None:
        for block, content in self.problem.fixed.items():
            opposite: Counter[int] = Counter()
            for other in self._hatches.get((block.hatch, not block.on_deck), ()):
                opposite += self.problem.fixed[other].boxes
            for group in self.problem.groups:
                most = min(group.count, self._room(block, group.load) // group.size)
                if most <= 0:
                    continue
                if self.problem.port == 0:
                    a = first_port_cost(group, block.on_deck)
                else:
                    a = estimated_cost(
                        group, block.on_deck, content.boxes, opposite, self.problem.f
                    )
                self.x[block][group] = self.program.variable(most, a)

    def eq2_capacity(self) -> None:
        # A block only gets fuller at a port that loads.
        for port in sorted({self.problem.port, *(group.load for group in self.problem.groups)}):
            for block in self.x:
                boxes = ((x, group.size) for group, x in self._aboard(block, port))
                self.program.at_most(boxes, self._room(block, port))

    def eq3_one_block_a_group(self) -> None:
        for group in self.problem.groups:
            places = [(x[group], 1) for x in self.x.values() if group in x]
            if self.problem.may_leave_ashore:
                places.append((self.program.variable(group.count, _ASHORE * group.size), 1))
            self.program.equal(places, group.count)

    def eq4_no_later_port_over_a_hold(self) -> None:
        """In place of a row for every two groups, a flag for each hatch and port.

        Set, the deck may take cargo for that port or later; clear, the hold for an earlier one.
        """
        now = self.problem.port
        dues = sorted({group.due for group in self.problem.groups if group.load == now})
        for (hatch, on_deck), deck in self._hatches.items():
            hold = self._hatches.get((hatch, False), []) if on_deck else []
            for port in dues[1:]:
                above = [
                    (x, g.size) for b in deck for g, x in self._aboard(b, now) if g.due >= port
                ]
                below = [(x, g.size) for b in hold for g, x in self._aboard(b, now) if g.due < port]
                if above and below:
                    flag = self.program.variable()
                    deck_room = sum(self._room(block, now) for block in deck)
                    hold_room = sum(self._room(block, now) for block in hold)
                    self.program.at_most([*above, (flag, -deck_room)], 0)
                    self.program.at_most([*below, (flag, hold_room)], hold_room)

    def eq5_vertical(self, limit: float) -> None:
        self._ratio_at_most(limit, lambda block: 1 if block.on_deck else -1)

    def eq6_transverse(self, limit: float) -> None:
        self._ratio_at_most(limit, lambda block: block.side)
        self._ratio_at_most(limit, lambda block: -block.side)

    def eq7_longitudinal(self, limit: float) -> None:
        longest = max((abs(block.site.bay.lcg_m) for block in self.x), default=0) or 1
        self._ratio_at_most(limit, lambda block: block.site.bay.lcg_m / longest)
        self._ratio_at_most(limit, lambda block: -block.site.bay.lcg_m / longest)

    def eq8_placed_cargo_stays(self) -> None:
        """Placed cargo is a constant in the other rows. Here is what its pins need besides."""
        for block, content in self.problem.fixed.items():
            loaded = list(self._aboard(block, self.problem.port))
            if (support := sum(content.pinned_height.values()) - content.boxes.total()) > 0:
                self.program.at_least(((x, group.size) for group, x in loaded), support)
            if content.kept_for is not None:
                self.program.equal(((x, 1) for g, x in loaded if g.due != content.kept_for), 0)

    def placed(self, values: Mapping[int, int]) -> dict[Block, dict[Groups, int]]:
        """How many of each kind of group a solution puts in each block."""
        return {
            block: {group: values[x] for group, x in variables.items() if x in values}
            for block, variables in self.x.items()
        }

    def _room(self, block: Block, port: int) -> int:
        return block.capacity - self.problem.fixed[block].boxes_after(port)

    def _aboard(self, block: Block, port: int) -> Iterator[tuple[Groups, int]]:
        """The groups that the block may hold on leaving `port`."""
        return ((g, x) for g, x in self.x[block].items() if g.load <= port < g.due)

    def _weights_on_leaving(self, port: int) -> dict[Block, int]:
        weights = {}
        for block, content in self.problem.fixed.items():
            weights[block] = self.program.variable(inf, whole=False)
            groups = ((x, -g.tonnes) for g, x in self._aboard(block, port) if g.tonnes)
            self.program.equal([(weights[block], 1), *groups], content.tonnes_after(port))
        return weights

    def _ratio_at_most(self, limit: float, arm: Callable[[Block], float]) -> None:
        """The moment of the blocks with a positive arm is at most `limit` times the others'."""
        factors = {block: arm(block) * (1 if arm(block) > 0 else limit) for block in self.x}
        for port, weights in self._tonnes.items():
            terms = [(weights[block], factor) for block, factor in factors.items() if factor]
            if self.problem.soft_later_balance and port > self.problem.port:
                terms.append((self.program.variable(inf, _OFF_BALANCE, whole=False), -1))
            self.program.at_most(terms, 0)
