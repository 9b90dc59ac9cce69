"""The rows of stage 1 that share the work among cranes: at this call, and at the discharges."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

from bayplan.planner.arrival.condition import Arrival, HatchPiles
from bayplan.planner.arrival.cranes import even_shares
from bayplan.planner.blocks.block_rows import BlockRows, Choice
from bayplan.planner.blocks.classes import Classes
from bayplan.planner.blocks.parameters import BLOCKS
from bayplan.planner.linear import Program

Terms = list[tuple[int, float]]


class CraneRows:
    def __init__(
        self,
        program: Program,
        arrival: Arrival,
        choices: Mapping[HatchPiles, Choice],
        blocks: Mapping[HatchPiles, Sequence[BlockRows]],
        classes: Classes,
    ) -> None:
        self._program, self._arrival, self._classes = program, arrival, classes
        self._choices, self._blocks = choices, blocks
        self._bays, self._shares = arrival.call.vessel.bays, even_shares(arrival)
        self._standing: Counter[tuple[int, int]] = Counter()
        for pile, hatch in zip(arrival.piles, arrival.hatch_of, strict=True):
            for unit in pile.arrived:
                self._standing[hatch.bay, unit.due] += unit.count

    def add_rows(self) -> None:
        self._this_call()
        loading = Counter(self._arrival.cargo.due[b.pod] for b in self._arrival.loose.values())
        for due, count in loading.most_common(BLOCKS.crane_calls):
            if count + max(self._standing.values(), default=0) * 2 > self._shares[due]:
                self._discharge(due)

    def _this_call(self) -> None:
        moves = [float(count) for count in self._arrival.moves]
        terms: list[Terms] = [[] for _ in self._bays]
        for hatch, choice in self._choices.items():
            lifts = [float(template.shifts) for template in choice.templates]
            moves[hatch.bay] += lifts[0]
            terms[hatch.bay] += choice.terms(lifts)
            for block in self._blocks[hatch]:
                boxes = self._classes.boxes[block.classes].tolist()
                terms[hatch.bay] += zip(block.cells, boxes, strict=True)
        totals = [[(self._program.total(*each), 1.0)] for each in zip(terms, moves, strict=True)]
        longest = self._program.variable(self._arrival.call.costs.long_crane)
        self._longest(totals, [0.0] * len(moves), longest, self._shares[0])

    def _discharge(self, due: int) -> None:
        """What stands in a bay counts as staying there."""
        standing = [float(self._standing[bay, due]) for bay in range(len(self._bays))]
        terms: list[Terms] = [[] for _ in self._bays]
        for hatch, blocks in self._blocks.items():
            for block in blocks:
                boxes = self._classes.boxes[block.classes] * (block.due == due)
                terms[hatch.bay] += zip(block.cells, boxes.tolist(), strict=True)
        costs = self._arrival.costs
        over = self._program.variable(
            preference=BLOCKS.practice * costs.discharge_crane * costs.shift
        )
        self._longest(terms, standing, over, self._shares[due], beyond=True)

    def _longest(
        self, terms: list[Terms], fixed: list[float], longest: int, share: int, beyond: bool = False
    ) -> None:
        """`longest` is the moves of the busiest two bays, or else those `beyond` an even share."""
        place = {bay.number: at for at, bay in enumerate(self._bays)}
        for number in place:
            pair = [place[n] for n in (number, number + 4) if n in place]
            row = [term for at in pair for term in terms[at]]
            self._program.terms(
                [*row, (longest, -1.0)], most=share * beyond - sum(fixed[at] for at in pair)
            )
        if not beyond:
            self._program.row([longest], [1.0], least=share)
