"""A row's remarks and its columns that are not read, searched for what a plan would rest on."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from bayplan.formats.terminal import free_text
from bayplan.formats.terminal.doubts import LEAVE_OUT, Choice, Doubt, otherwise
from bayplan.formats.terminal.file import HARMLESS, Findings
from bayplan.formats.terminal.plannable import LIVE
from bayplan.formats.terminal.ports import is_port
from bayplan.formats.terminal.sizes import is_open, is_reefer_type
from bayplan.formats.terminal.spelling import folded
from bayplan.formats.terminal.tables import unknown, words
from bayplan.formats.terminal.tables.columns import NAMED, WEAK, WORTH
from bayplan.formats.terminal.tables.dangerous import is_no
from bayplan.formats.terminal.tables.header import cell
from bayplan.formats.terminal.tables.money import amount_in
from bayplan.formats.terminal.tables.remarks import (
    Source,
    Words,
    by_its_form,
    is_understood,
    of_column,
    read_words,
)
from bayplan.formats.terminal.tables.table import Record, Table
from bayplan.model import Container
from bayplan.model.question import Topic
from bayplan.rules import substances

_SPOKEN = ("remarks", "stow", "empty", "load", "held", "oog", "dimensions")  # cells in own words
_OTHER = (HARMLESS, "goods", "booking", "position", "yard", "dg_name", "operator", "delivery")
_INNOCENT = re.compile("[0-9]{7}|[A-E]|FCL|LCL")  # a ship's IMO number, or a class of service
_DIVISION = re.compile(r"(?:1\.[1-6][A-S]|[24]\.[1-3]|[56]\.[12])(?:\W+[0-9]{4})?")


class _Sign(NamedTuple):
    """What a column may be about, by its title or by a cell."""

    about: Topic
    title: re.Pattern[str]
    cell: Callable[[str, Container], object]
    rare: Callable[[str, Container], object]  # in a column that most rows leave empty
    settled: Callable[[Container], object]  # whether other columns have said it
    meaning: str
    taken: str
    other: Choice


def _as_a_class(text: str, box: Container) -> bool:
    un_and_class = re.fullmatch(r"([0-9]{4})\W+([1-9](?:\.[1-6])?)", text)
    rows = substances.listed(un_and_class[1]) if un_and_class else ()
    agrees = any(substances.is_of_class(row, un_and_class[2]) for row in rows if un_and_class)
    return agrees or bool(_DIVISION.fullmatch(text))


_SIGNS = (
    _Sign(
        "danger",
        re.compile(
            r"\b(?:imo|imdg|imco|dgs?|un|unno|onu|adr|ems|flash\w*|[ck]lass?e?|risk|label|placard)\b"
            rf"|pollutant|{free_text.DANGER}"
        ),
        _as_a_class,
        lambda text, _: text in ("3", "8", "9") or (len(text) == 4 and substances.listed(text)),
        lambda box: box.dg,
        "dangerous goods",
        "it holds none",
        otherwise("it holds dangerous goods: name the column, or give IMDG class and UN number"),
    ),
    _Sign(
        "power",
        re.compile(r"\b(?:temp\w*|tmp|reefer|plug\w*|power|genset|cool\w*|°)|set ?point|温"),
        lambda text, box: is_reefer_type(box.size_type) and re.fullmatch(r"-[0-9.,]{1,4}", text),
        lambda text, box: is_reefer_type(box.size_type) and words.flag(text),
        lambda box: box.reefer or box.empty,
        "that it needs power",
        "it needs none",
        LIVE,
    ),
    _Sign(
        "size",
        re.compile(
            r"\boog\b|\bo/?[hwl]\b|(?<!in )gauge|\bover ?(?:wi|len|long|h|dim|siz)"
            r"|excess|protru|awk|odc"
        ),
        lambda text, box: (
            is_open(box.size_type) and re.fullmatch(r"[0-9]+(?: ?/ ?[0-9]+){2,4}", text)
        ),
        lambda text, box: is_open(box.size_type) and re.match("[1-9][0-9]{0,2}(?![0-9])", text),
        lambda box: box.oversize or box.breakbulk,
        "that it is out of gauge",
        "it is in gauge",
        otherwise("it stands out: name the column, or give Over height, Over left and so on"),
    ),
)
_OF_LOADING = re.compile(
    r"load|\bship\b|sail|releas|clear|confirm|approv|accept|\bok\b|\bgo\b|activ|valid|includ|final"
    r"|arriv|gate|in yard|ready|custom|zoll|douane|aduana|freigabe"
)
_OF_HOLDING = re.compile(r"hold|block|stop|cancel|\broll|shut|delet|exclu|void|sperr|standby")
_OF_CARGO = re.compile(r"full|empt|laden|unit|box|cont|cntr|reef|dry|[24]0|qty|pcs")
_PARTY = re.compile("(?i)shipper|consignee|customer|forwarder|haulier|client|agent")
_OF_AIR = re.compile("vent|hum|luft|o2|air|cbm")
_OF_WEIGHT = re.compile(r"weigh|\bwg?t\b|vgm|mass|gewicht|poids|peso|\bkgs?\b")
_OF_CHANGE = re.compile(r"new|revis|amend|correct|updat|actual|final|re-?weigh|scale|\bcod\b")


class Unread:
    """The columns of one table that no reader of a fact looks at, or not for everything."""

    def __init__(self, table: Table, findings: Findings) -> None:
        self.findings = findings
        header = table.header
        counted = {each.column.place for each in header.matrix}
        self.columns: list[tuple[int, str, Source, bool]] = []
        for place in range(max((len(cells) for _, cells in table.lines), default=0)):
            column, title = header.columns.get(place), table.title(place)
            field = column.field if column else None
            if place in counted or (field == HARMLESS and _PARTY.search(title)):
                continue
            if field == HARMLESS and column and column.rank == NAMED:
                continue
            # Words to the right of the last title are a remark.
            beside = not column and not cell(header.titles, place)
            if beside or field in (None, *_SPOKEN, *_OTHER, *WORTH):
                source: Source = "remark" if beside or field in _SPOKEN else "other"
                self.columns.append((place, title, source, not column))
        self.forms = {
            place: unknown.Column(
                title, [_said(cell(cells, place)) for _, cells in table.lines], source == "remark"
            )
            for place, title, source, unread in self.columns
            if unread or header.columns[place].field == "remarks"
        }
        # Beside a title that says gross or verified, other figures do not matter.
        sure = (c.field in ("vgm", "gross") and c.rank < WEAK for c in header.columns.values())
        self.weighed = any(sure) or "tare" in header.fields
        self.priced = {c.place for c in header.columns.values() if c.field == "value"}
        self.counted = "id" not in header.fields

    def applied(self, record: Record, box: Container) -> Container:
        for given in record.words:
            box, _ = self._read(record, box, given)
        for place, title, source, unread in self.columns:
            if not (text := _said(cell(record.cells, place))) or words.must_go(text):
                continue
            if place in self.priced and amount_in(text):  # -35 is no temperature here
                continue
            given = Words(text, of_column(title, text), source)
            form = self.forms.get(place)
            plain = form and not is_understood(text)
            own = bool(form and form.sparse and not _OF_AIR.search(folded(title)))
            if form and plain and (found := by_its_form(box, text, given.said, own)):
                self.findings.ask(record.where, found.doubt)
                box = found.box
                continue
            box, understood = self._read(record, box, given)
            if form:
                doubts = list(_doubts(title, text, box, form.sparse)) if unread else []
                if unread and not self.weighed:
                    doubts += filter(None, [form.weight_doubt(text, given.said, box)])
                if unread and self.counted and _may_count(title, text):
                    count = otherwise("it does: give them a row, and its column as count")
                    message = f"{given.said} is not read, and may count containers"
                    doubts.append(Doubt("aboard", message, "it does not", [count]))
                if not (doubts or understood or free_text.held_back(text)):
                    doubts += filter(None, [form.doubt(text, given.said, box)])
                self.findings.ask(record.where, *doubts)
        return box

    def _read(self, record: Record, box: Container, given: Words) -> tuple[Container, bool]:
        """The container with what the words say, and whether they say anything that is known."""
        understood = is_understood(given.text)
        for read, doubt, note in read_words(box, given):
            understood = True
            self.findings.ask(record.where, doubt)
            if note and not (given.text == record["stow"] and "Stow" in note):
                kind = f"remarks {read.dg != box.dg} {read.reefer != box.reefer} {read == box}"
                self.findings.note(record.label, note, kind, 10)
            box = read
        return box, understood


def _said(text: str) -> str:
    return "" if text.upper() in words.NOTHING else text


def _may_count(title: str, text: str) -> bool:
    return bool(re.fullmatch("[1-9][0-9]?", text) and _OF_CARGO.search(folded(title)))


def _doubts(title: str, text: str, box: Container, sparse: bool) -> Iterator[Doubt]:
    plain, said = folded(title).replace("_", " "), of_column(title, text)
    for sign in _SIGNS:
        titled = sign.title.search(plain) and not is_no(text) and not _INNOCENT.fullmatch(text)
        if (
            titled or sign.cell(text, box) or (sparse and sign.rare(text, box))
        ) and not sign.settled(box):
            message = f"{said} is not read, and may mean {sign.meaning}"
            yield Doubt(sign.about, message, sign.taken, [sign.other])
    flag = words.flag(text)
    holds = bool(_OF_HOLDING.search(plain))
    if flag is holds and (holds or _OF_LOADING.search(plain)):
        message = f"{said} may mean that it is not to be loaded"
        yield Doubt("aboard", message, "it is to be loaded", [LEAVE_OUT])
    if _OF_CHANGE.search(plain) and is_port(text) and text != box.pod:
        other = otherwise("that is its port of discharge: name the column")
        if not re.search("final|dest|deliv", plain) or re.search("new|revis|amend", plain):
            yield Doubt("port", f"{said} is not read", f"it is for {box.pod}", [other])
    if flag is not None and re.search(r"incl\w*\W+tare|tare incl", plain) and not flag:
        tare = otherwise("it does not: give the gross weight")
        yield Doubt("weight", f"{said} is not read", "its weight includes the tare", [tare])
    if _OF_WEIGHT.search(plain) and not re.search("dg|net|cargo|max|tare|method|date", plain):
        for found in read_words(box, Words(f"weight {text}", said, "remark")):
            yield from filter(None, [found.doubt])
