"""Stage 2's model, (10)–(18), after Avriel and Penn: one block's containers to slots."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise
from math import comb
from typing import NamedTuple

from bayplan.planner.yan2005.messages import Job
from bayplan.planner.yan2005.program import Program

BEFORE = -1  # the port at which the arrival condition counts as loaded


class Stay(NamedTuple):
    """The index of the paper's S: a container for `due` is in a slot from `load` until `off`."""

    load: int
    due: int
    off: int
    position: str


def quantities(job: Job) -> Counter[tuple[int, int]]:
    """Stage 1's containers for the block, by the ports that load and discharge them."""
    found = Counter((job.port, box.due) for box in job.load)
    found.update({(load, due): count for load, due, count in job.reserved})
    return found


def working_ports(job: Job) -> list[int]:
    """A shift at any other port could as well wait for the next of these."""
    ports = {job.port, *(box.due for box in job.arrival.values())}
    return sorted(ports.union(*quantities(job)))


def most_stays(job: Job) -> int:
    """At most how many S the block's model has."""
    place = {port: at for at, port in enumerate(working_ports(job))}
    dues = {due for _, due in quantities(job)} | {box.due for box in job.arrival.values()}
    return sum(map(len, job.stacks)) * sum(comb(place[due] + 1, 2) for due in dues)


class SlotModel:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.program = Program()
        self.s: dict[Stay, int] = {}
        self.y: dict[tuple[int, str], int] = {}
        self._quantities = quantities(job)
        self._ports = working_ports(job)
        self._positions = [position for stack in job.stacks for position in stack]
        self._put_down: dict[tuple[int, str], list[int]] = defaultdict(list)  # by port and slot
        self._lifted: dict[tuple[int, str], list[int]] = defaultdict(list)

        self.eq10_eq17_eq18_variables_and_costs()
        self.eq11_quantities()
        self.eq12_one_container_a_slot()
        self.eq13_nothing_hangs()
        self.eq14_lifted_from_the_top()
        self.eq15_eq16_earlier_calls_stand()
        self.pins_stand()

    def eq10_eq17_eq18_variables_and_costs(self) -> None:
        for position, box in self.job.arrival.items():
            self._add_stays(BEFORE, box.due, [position])
        dues = {box.due for box in self.job.arrival.values()}
        for port in self._ports[:-1]:
            dues.update(due for load, due in self._quantities if load == port)
            for due in sorted(dues):
                self._add_stays(port, due, self._positions)
            self.y.update(((port, at), self.program.variable()) for at in self._positions)

    def eq11_quantities(self) -> None:
        rows: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
        for stay, s in self.s.items():
            if stay.load != BEFORE:
                rows[stay.load, stay.due].append((s, 1))
            if stay.off < stay.due:
                rows[stay.off, stay.due].append((s, -1))
        for pair, terms in rows.items():
            self.program.equal(terms, self._quantities[pair])

    def eq12_one_container_a_slot(self) -> None:
        """Written as the change since the port before, which has far fewer terms."""
        for before, port in pairwise([BEFORE, *self._ports[:-1]]):
            for at in self._positions:
                terms = [*self._staying(port, at), *((s, 1) for s in self._lifted[port, at])]
                if before == BEFORE:
                    self.program.equal(terms, int(at in self.job.arrival))
                else:
                    self.program.equal([*terms, (self.y[before, at], -1)], 0)

    def eq13_nothing_hangs(self) -> None:
        for port, below, above in self._neighbours():
            self.program.at_most([(self.y[port, above], 1), (self.y[port, below], -1)], 0)

    def eq14_lifted_from_the_top(self) -> None:
        """Tighter than the paper's row: a container stays only if the one below it stays."""
        for port, below, above in self._neighbours():
            under = ((variable, -sign) for variable, sign in self._staying(port, below))
            self.program.at_most([*self._staying(port, above), *under], 0)

    def eq15_eq16_earlier_calls_stand(self) -> None:
        """Each container on board is in its slot, until one port from here on lifts it."""
        for position, box in self.job.arrival.items():
            self.program.equal(self._stays(BEFORE, box.due, position, self._ports), 1)

    def pins_stand(self) -> None:
        for position, box in self.job.pins.items():
            terms = self._stays(self.job.port, box.due, position, self._ports[1:])
            if self.job.arrival.get(position) == box:
                terms += self._stays(BEFORE, box.due, position, self._ports[1:])
            self.program.equal(terms, 1)

    def values_of(self, stays: Iterable[Stay]) -> dict[int, int]:
        values = {}
        for stay in stays:
            values[self.s[stay]] = 1
            ports = (port for port in self._ports if stay.load <= port < stay.off)
            values.update((self.y[port, stay.position], 1) for port in ports)
        return values

    def stays_of(self, values: Mapping[int, int]) -> list[Stay]:
        return [stay for stay, s in self.s.items() if s in values]

    def _add_stays(self, load: int, due: int, positions: list[str]) -> None:
        for off in (port for port in self._ports if load < port <= due):
            for at in positions:
                s = self.s[Stay(load, due, off, at)] = self.program.variable(cost=int(off < due))
                self._put_down[load, at].append(s)
                self._lifted[off, at].append(s)

    def _stays(self, load: int, due: int, at: str, offs: list[int]) -> list[tuple[int, int]]:
        return [(self.s[Stay(load, due, off, at)], 1) for off in offs if off <= due]

    def _staying(self, port: int, at: str) -> list[tuple[int, int]]:
        """1 if the slot's container comes in with the ship and is not lifted at `port`."""
        return [(self.y[port, at], 1), *((s, -1) for s in self._put_down[port, at])]

    def _neighbours(self) -> Iterable[tuple[int, str, str]]:
        pairs = [pair for stack in self.job.stacks for pair in pairwise(stack)]
        return ((port, *pair) for port in self._ports[:-1] for pair in pairs)
