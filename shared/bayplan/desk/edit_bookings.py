"""A planner's changes to a call's cutoff: its containers, questions, fuel, cranes and rotation."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from bayplan.desk.edit_facts import check_weight, doubts_of
from bayplan.desk.operations import BOOKINGS, Edit, Refused
from bayplan.desk.wording import changed_booking, said_of, stocks
from bayplan.formats.json.consistency import forecast_problems
from bayplan.formats.terminal.numbers import container_number
from bayplan.model import Call, Cutoff, Forecast, InputError, Problem
from bayplan.model.question import answered


@dataclass(frozen=True)
class Rebooked:
    cutoff: Cutoff
    steps: tuple[str, ...]
    answers: Mapping[str, str]  # in words, by question


def rebooked(call: Call, cutoff: Cutoff, edits: Iterable[Edit]) -> Rebooked | None:
    """What those of the edits that are BOOKINGS make of the cutoff, if there are any."""
    desk, steps, problems = _Bookings(call, cutoff), [], []
    for at, edit in enumerate(edits):
        try:
            steps += [getattr(desk, edit.op)(edit)] if edit.op in BOOKINGS else []
        except Refused as refusal:
            problems.append(Problem(f"edits[{at}]", str(refusal)))
    if problems:
        raise InputError(*problems)
    still_open = tuple(each for each in desk.questions if each.id not in desk.answers)
    cutoff = replace(desk.news, containers=tuple(desk.load.values()), questions=still_open)
    return Rebooked(cutoff, tuple(steps), desk.answers) if steps else None


class _Bookings:
    """It has one method for each of BOOKINGS."""

    def __init__(self, call: Call, cutoff: Cutoff) -> None:
        self.call, self.news, self.ports = call, cutoff, call.route.ports
        self.load = {box.id: box for box in cutoff.containers}
        self.questions = list(cutoff.questions)
        self.answers: dict[str, str] = {}

    def add_container(self, edit: Edit) -> str:
        assert edit.facts
        box = replace(edit.facts, id=container_number(edit.facts.id) or edit.facts.id)
        if box.id in self.load:
            raise Refused(f"{box.id} is on the load list already")
        if box.id in self.call.arrival.containers:
            raise Refused(f"{box.id} is on board on arrival already")
        check_weight(box)
        asked, notes = doubts_of(box)
        self.load[box.id] = box
        self.questions += asked
        return "; ".join([f"{box.id} is added to the load list", *notes])

    def change_container(self, edit: Edit) -> str:
        assert edit.facts
        box = edit.facts
        self._check_booked(box.id)
        old, self.load[box.id] = self.load[box.id], box
        if (old.weight_kg, old.size_type) != (box.weight_kg, box.size_type):
            check_weight(box)
        before, after = ({each.message: each for each in doubts_of(one)[0]} for one in (old, box))
        mended = {before[message].id for message in before.keys() - after.keys()}
        self.questions = [each for each in self.questions if each.id not in mended]
        self.questions += (each for message, each in after.items() if message not in before)
        facts = ", ".join(f"{now}, not {was}" for was, now in changed_booking(old, box))
        return f"{box.id} has {facts}" if facts else f"{box.id} is corrected"

    def cancel_container(self, edit: Edit) -> str:
        for name in edit.names:
            self._check_booked(name)
            del self.load[name]
        gone = set(edit.names)
        self.questions = [q for q in self.questions if not q.containers or set(q.containers) - gone]
        return f"{said_of(edit.names, 'is', 'are')} cancelled"

    def set_fuel(self, edit: Edit) -> str:
        assert edit.consumables
        self.news = replace(self.news, consumables=edit.consumables)
        given = [f"{name} {t}" for name, t in stocks(edit.consumables).items()]
        return f"set: {', '.join(given)}" if given else "she has no fuel, water or stores"

    def set_cranes(self, edit: Edit) -> str:
        for key in edit.terminals:
            if key.partition("#")[0] not in self.ports[self.call.index :]:
                raise Refused(f"the ship has no call at {key} from {self.call.port} on")
        self.news = replace(self.news, terminals={**self.news.terminals, **edit.terminals})
        return f"the cranes of {said_of(list(edit.terminals), 'are', 'are', 'ports')} set"

    def set_rotation(self, edit: Edit) -> str:
        heirs, news = edit.dropped_ports, self.news
        self.ports = (*self.ports[: self.call.index + 1], *edit.ports)
        for name, box in self.load.items():
            if box.pod in heirs:
                self.load[name] = replace(box, pod=heirs[box.pod])
        earlier = {p: heirs.get(to, to) for p, to in news.dropped_ports.items()}
        self.news = replace(
            news,
            ports=(self.call.port, *edit.ports),
            forecast=self._forecast_after(heirs),
            prestow=tuple(replace(s, pod=heirs.get(s.pod, s.pod)) for s in news.prestow),
            new_pods={name: heirs.get(pod, pod) for name, pod in news.new_pods.items()},
            dropped_ports={p: to for p, to in earlier.items() if p not in edit.ports} | {**heirs},
        )
        moved = "".join(f"; the cargo for {port} goes to {to}" for port, to in heirs.items())
        return f"after {self.call.port} she calls at {', '.join(edit.ports)}{moved}"

    def answer(self, edit: Edit) -> str:
        question = next((each for each in self.call.questions if each.id == edit.question), None)
        if not question or question.id in self.answers:
            raise Refused(f"there is no open question {edit.question}")
        self.load = {box.id: box for box in answered(self.load.values(), question, edit.reading)}
        words = f"{question.where}: {question.readings[edit.reading].text}"
        self.answers[question.id] = words
        return f"answered for {words}"

    def _forecast_after(self, heirs: Mapping[str, str]) -> tuple[Forecast, ...] | None:
        """A dropped port's cargo goes to its heir, and what the rotation cannot carry is gone."""
        given = self.call.forecast if self.news.forecast is None else self.news.forecast
        route = replace(self.call.route, ports=self.ports)
        moved = (replace(entry, pod=heirs.get(entry.pod, entry.pod)) for entry in given)
        kept = tuple(entry for entry in moved if not any(forecast_problems([entry], route, "")))
        return self.news.forecast if kept == given else kept

    def _check_booked(self, name: str) -> None:
        if name in self.call.arrival.containers:
            raise Refused(f"{name} is on board on arrival, and not on this call's load list")
        if name not in self.load:
            raise Refused(f"{name} is not on the load list of {self.call.port}")
