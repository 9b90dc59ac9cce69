"""A terminal file as a port's cutoff."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace

from bayplan.formats.plain import plain
from bayplan.formats.terminal.doubts import (
    LEAVE_OUT,
    Choice,
    Doubt,
    gravest_first,
    is_held,
    notes_in,
    otherwise,
    questions,
)
from bayplan.formats.terminal.file import Findings, Row, TerminalFile, Warnings, refusal
from bayplan.formats.terminal.identity import Identity
from bayplan.formats.terminal.loads import as_load, loaded_rows
from bayplan.formats.terminal.numbers import is_stand_in, with_stand_ins
from bayplan.formats.terminal.plannable import check_plannable, lightest_kg, too_heavy
from bayplan.formats.terminal.ports import Ports
from bayplan.formats.terminal.prestows import OF_THE_PRESTOW, with_prestow
from bayplan.formats.terminal.sizes import can_be_planned
from bayplan.formats.terminal.values import KG_PER_POUND, figure
from bayplan.model import Container, Cutoff, Question
from bayplan.model.container import LENGTH_FT


def to_cutoff(
    file: TerminalFile,
    port: str,
    current: Cutoff | None = None,
    *,
    call: int = 0,
    aboard: Collection[str] = (),
    ports: Collection[str] = (),
    aliases: Mapping[str, str] | None = None,
    identity: Identity | None = None,
    prestow: bool = False,
) -> tuple[Cutoff, Warnings]:
    """The cutoff of call number `call`, once `file` is applied to `current`.

    `aboard` are the numbers on board on arrival, and `ports` is the route. With `identity`, a file
    for another ship is a question. The warnings are the file's questions, which the cutoff keeps
    too, and then its notes. With `prestow`, the file gives the slots to be filled, and no list.
    """
    cutoff = current or Cutoff(port)
    route = Ports(ports if port in ports else [port, *ports], aliases)
    if prestow:
        return with_prestow(file, cutoff, route, call, aboard, identity)
    if file.kind == "coarri":
        raise refusal("is a COARRI, which says what has been loaded: give it as the departure")
    if file.forecast is not None:
        findings = Findings()
        findings.note("", "counts containers by port of loading, so it is taken as the forecast")
        forecast = route.forecast(file.forecast)
        return replace(cutoff, forecast=forecast), file.warnings + findings.close()
    booking = _Booking(cutoff, f"{call} {port}")
    held = [route.row(row, Findings(), call) for row in file.held]
    for part in file.parts or (file,):
        rows = list(part.rows)
        if part.kind != "vermas":
            rows = loaded_rows(part, port, call, aboard, route, booking.findings)
        if part.kind == "movins" and any(row.position for row in rows):
            advice = "give it as a pre-stow to have them filled"
            booking.findings.note("", f"its slots are not used: {advice}")
        rows = identity.doubted(part, rows) if identity else rows
        held += (row for row in rows if is_held(row.doubts))
        booking.apply(part, [row for row in rows if not is_held(row.doubts)])
        if part.news:
            news = {key: getattr(part.news, key) for key in plain(part.news).keys() - {"port"}}
            cutoff = replace(cutoff, **news)
    held = with_stand_ins([as_load(row, port) for row in held], f"{call} {port} held")
    containers, still_open = booking.close()
    asked = questions(booking.rows.values(), held, (*file.doubts, *booking.findings.loose_doubts()))
    brought = (each for part in file.parts or (file,) if part.news for each in part.news.questions)
    cutoff = replace(
        cutoff, containers=containers, questions=gravest_first((*still_open, *brought, *asked))
    )
    return cutoff, asked + notes_in(file.warnings) + booking.findings.close()


class _Booking:
    """A load list while a file's messages are applied to it."""

    def __init__(self, cutoff: Cutoff, scope: str) -> None:
        self.findings = Findings()
        self.scope = scope
        self.before = {box.id: box for box in cutoff.containers}
        self.boxes = dict(self.before)
        self.asked = cutoff.questions
        self.rows: dict[str, Row] = {}  # by number, those that this file gives or weighs
        self.listed: list[Row] = []  # by this file's whole lists, which add up
        self.stems: Counter[str] = Counter()
        self.weighed: set[str] = set()  # those of which it gives no more than the weight
        self.last: str | None = None

    def apply(self, part: TerminalFile, rows: list[Row]) -> None:
        function = part.function
        if function in ("original", "replace"):
            self._list(rows, function)
        elif function == "cancel":
            self._start_again()
        elif function == "delete":
            self._delete(rows)
        elif function in ("weigh", "unweigh"):
            self._weigh(rows, function == "weigh")
        else:
            self._update(rows, part)
        self.last = function

    def close(self) -> tuple[tuple[Container, ...], list[Question]]:
        """The list, and the earlier questions that this file leaves open."""
        check_plannable(self.listed, self.findings)
        if gone := [number for number in self.before if number not in self.boxes]:
            some = ", ".join(gone[:10]) + (", …" if len(gone) > 10 else "")
            message = f"takes {len(gone)} of {len(self.before)} containers off the list: {some}"
            self.findings.note("", message)
        still_open = [each for question in self.asked if (each := self._open(question))]
        return tuple(self.boxes.values()), still_open

    def _open(self, question: Question) -> Question | None:
        def settled(number: str) -> bool:
            if number not in self.boxes or number not in self.rows:
                return number not in self.boxes
            return number not in self.weighed or question.about == "weight"

        left = tuple(number for number in question.containers if not settled(number))
        gone = set(question.containers) - set(left)
        readings = (
            replace(each, containers=tuple(box for box in each.containers if box.id not in gone))
            for each in question.readings
        )
        kept = replace(question, containers=left, readings=tuple(readings))
        return kept if left or not question.containers else None

    def _start_again(self) -> None:
        self.boxes, self.listed, self.stems = {}, [], Counter()
        self.rows = {}
        self.asked = tuple(each for each in self.asked if each.where.startswith(OF_THE_PRESTOW))

    def _list(self, rows: list[Row], function: str) -> None:
        # One list may come in several messages; but one that replaces, and is no such sequel, does.
        again = self.last != "replace" or any(row.box.id in self.boxes for row in rows)
        if self.last is None or (function == "replace" and again):
            self._start_again()
        rows = with_stand_ins(rows, self.scope, self.stems)
        self.listed += rows
        self.boxes.update((row.box.id, row.box) for row in rows)
        self.rows.update((row.box.id, row) for row in rows)

    def _update(self, rows: list[Row], part: TerminalFile) -> None:
        if part.function == "change" and (blank := [row for row in rows if not row.box.id]):
            self.findings.error(blank[0].where, "a container without a number cannot be changed")
        # With the message's own number in them, stand-ins add up, but not when it is sent twice.
        rows = with_stand_ins(rows, f"{self.scope} {part.header.reference}")
        check_plannable(rows, self.findings)
        for row in rows:
            known = self.boxes.get(row.box.id)
            if part.function == "add" and known not in (None, row.box):
                self.findings.note(row.label, "is on the list already; its new facts count", "such")
            elif part.function == "change" and not known:
                self.findings.note(row.label, "was not on the list, and is added", "added")
            self.boxes[row.box.id], self.rows[row.box.id] = row.box, row

    def _weigh(self, rows: list[Row], verified: bool) -> None:
        """A VERMAS gives verified weights, or takes them back."""
        for row in rows:
            number, kg = row.box.id, row.box.weight_kg
            if not (known := self.boxes.get(number)):
                wrong = otherwise("its number is wrong, or the list lacks it")
                doubt = Doubt(
                    "weight",
                    "is weighed, but is not on the list",
                    "it is not for this call",
                    [wrong],
                    quote=row.quote,
                )
                self.findings.ask(row.label, doubt)
                continue
            if verified and not kg:
                self.findings.error(row.label, "has no verified gross mass (MEA+AAE+VGM)")
            box = replace(known, weight_kg=kg if verified else known.weight_kg, vgm=verified)
            own = [each for each in row.doubts if each.about != "weight"]
            earlier = self.rows[number].doubts if number in self.rows else ()
            own += (each for each in earlier if each.about != "weight")
            if number not in self.rows:
                self.weighed.add(number)
            self.boxes[number] = box
            self.rows[number] = replace(row, box=box, text=row.quote, doubts=tuple(own)).doubting(
                _weighing_doubt(known, box, row.box.size_type)
            )
            if box.weight_kg != known.weight_kg:
                message = f"now weighs {figure(box.weight_kg)} kg, not {figure(known.weight_kg)}"
                self.findings.note(row.label, message, "revised weights")

    def _delete(self, rows: list[Row]) -> None:
        unnumbered: dict[tuple[str, str], list[Container]] = {}
        for box in self.boxes.values():
            if is_stand_in(box.id):
                unnumbered.setdefault((box.pod, box.size_type), []).append(box)
        for row in rows:
            number, like = row.box.id, unnumbered.get((row.box.pod, row.box.size_type))
            if not number and like:
                same = (at for at, box in enumerate(like) if box.weight_kg == row.box.weight_kg)
                number = like.pop(next(same, -1)).id
            self.rows.pop(number, None)
            if not self.boxes.pop(number, None):
                self.findings.note(row.label, "is to be deleted, but is not on the list", "absent")
        self.listed = [row for row in self.listed if row.box.id in self.boxes]


def _weighing_doubt(booked: Container, box: Container, size: str) -> Doubt | None:
    taken = f"it weighs {figure(box.weight_kg)} kg"
    if not box.vgm:
        return Doubt("weight", "its verified weight is withdrawn", taken, [LEAVE_OUT])
    cause = too_heavy(box)
    if box.weight_kg < lightest_kg(box.size_type) and not box.breakbulk:
        cause = f"{figure(box.weight_kg)} kg is less than an empty container weighs"
    if cause:
        facts = {"weight_kg": booked.weight_kg, "vgm": booked.vgm}
        pounds = {"weight_kg": round(box.weight_kg * KG_PER_POUND, 3)}
        others = [Choice("it weighs what was booked", facts)]
        others += [Choice("the figure is in pounds", pounds)] * cause.endswith("pounds?")
        return Doubt("weight", cause, taken, others)
    if can_be_planned(size) and LENGTH_FT[size[0]] != box.length_ft:
        message = f"is weighed as a {size}, but booked as a {box.size_type}"
        other = Choice(f"it is a {size}", {"size_type": size})
        return Doubt("size", message, f"it is a {box.size_type}", [other])
    return None
