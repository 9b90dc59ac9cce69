"""The tables of a sheet, and their rows by field."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, takewhile
from typing import NamedTuple

from bayplan.formats.terminal import free_text
from bayplan.formats.terminal.doubts import Doubt
from bayplan.formats.terminal.file import HARMLESS, NOT_READ, Findings, Source, quoted, refusal
from bayplan.formats.terminal.limits import MAX_TABLES, MAX_TITLE_ROWS, MAX_WORDED_ROWS
from bayplan.formats.terminal.numbers import numbers_in
from bayplan.formats.terminal.sizes import known_size
from bayplan.formats.terminal.tables import words
from bayplan.formats.terminal.tables.columns import NAMED, Column, Naming, known_columns
from bayplan.formats.terminal.tables.contents import settle
from bayplan.formats.terminal.tables.header import (
    GROSS,
    SIZES,
    Header,
    cell,
    header_at,
    is_number,
    names_the_ship,
)
from bayplan.formats.terminal.tables.remarks import Words
from bayplan.formats.terminal.tables.sections import Section, loaded_in, port_in
from bayplan.formats.terminal.tables.sheets import Line, Sheet
from bayplan.model import InputError

Given = tuple[str, Column]

# A blank POD must not be filled from a column such as Destination.
_ONE_COLUMN = (
    "id", "pod", "pol", "gross", "weight", "count", "position", "operator", "value", "priority",
)  # fmt: skip
STATED = Column("", 0, None, -1)  # a fact from a title line, and not from a cell
_FIGURE = re.compile("^[0-9]|[0-9]{4}", re.MULTILINE)


class Note(NamedTuple):
    """A line that is no row: a title, a heading, a total or a footnote."""

    where: str
    text: str
    heads_rows: bool = False  # it has been read as a heading, and says no more than that
    under: str = ""  # the name of its sheet, if that is no list


@dataclass(slots=True)
class Record:
    """A row. `facts` has what each field's columns say, the surest first."""

    table: Table
    where: str
    cells: list[str]
    facts: dict[str, list[Given]]
    more: list[Record] = field(default_factory=list)  # rows that say more of the same container
    beside: Sequence[Record] = ()  # those made of one row of a matrix
    words: list[Words] = field(default_factory=list)  # what is said of it outside its cells

    def given(self, name: str) -> Sequence[Given]:
        return self.facts.get(name, ())

    def __getitem__(self, name: str) -> str:
        return self.facts[name][0][0] if name in self.facts else ""

    @property
    def quote(self) -> str:
        """Its cells, for a question. A terminal reads those too, so its value is held back."""
        private = {column.place for _, column in self.given("value")}
        return " | ".join("…" if at in private else c for at, c in enumerate(self.cells) if c)

    @property
    def label(self) -> str:
        number = self["id"][:64]
        return f"{self.where} ({number})" if number and number.isprintable() else self.where


@dataclass(eq=False)
class Table:
    sheet: Sheet
    header: Header
    lines: Sequence[Line]
    above: Sequence[Line]  # its title lines
    follows: Table | None = None  # the table that stands above it
    totals: list[Record] = field(default_factory=list)  # its lines of totals
    notes: list[Note] = field(default_factory=list)  # all its lines that are no rows
    cancelled: dict[str, str] = field(default_factory=dict)  # by number, where it is left out
    marks: dict[str, list[str]] = field(default_factory=dict)  # the rows that point to a footnote
    doubts: list[Doubt] = field(default_factory=list)  # those of all its rows
    _mixed: dict[int, bool] = field(default_factory=dict)
    _ticked: dict[int, bool] = field(default_factory=dict)

    @property
    def columns(self) -> list[Column]:
        """Those that are read, the surest first."""
        read = (each for each in self.header.columns.values() if each.field != HARMLESS)
        return sorted(read, key=lambda column: (column.rank, column.place))

    @property
    def titles(self) -> list[Note]:
        """Its title lines. A label such as Vessel gets the value beside it, or under it."""
        notes = []
        for (number, cells), (_, below) in pairwise((*self.above, (0, []))):
            labels = [at for at, text in enumerate(cells) if names_the_ship(text)]
            across = len(known_columns(cells, {})) == sum(map(bool, cells)) and bool(labels)
            texts = [
                f"{text.rstrip(':')}: {cell(below, at) * across}".strip() if at in labels else text
                for at, text in enumerate(cells)
                if at in labels or not across
            ]
            notes.append(Note(self.sheet.where(number), _joined(texts)))
        return notes

    @cached_property
    def first_section(self) -> Section:
        """What its sheet's name and its title lines say of its rows."""
        name, where = self.sheet.name, f"sheet {self.sheet.name}"
        section = Section(port=port_in(name), empty=words.says_empty(name))
        if name and not section.port:
            doubt = (
                section.then(name, where).doubt if free_text.held_back(name) == "maybe" else None
            )
            section = section._replace(heading=name, where=where, doubt=doubt)
        if section.empty is None and self.above:
            title = _joined(self.above[0][1])
            section = section._replace(
                empty=(words.says_empty(title) and not re.search("[0-9]", title)) or None
            )
        if self.follows:
            section = section._replace(port=self.follows.first_section.port)
        for _, cells in self.above:
            texts = [text for text in cells if text]
            for text, after in zip(texts, (*texts[1:], ""), strict=False):
                # A bare name up here is more likely the port of loading.
                section = section._replace(pol=loaded_in(f"{text} {after}") or section.pol)
                if ":" in text or re.match(r"(?i)\W*(?:pod|disch)", text):
                    stated = port_in(f"{text} {after}" if text.endswith(":") else text)
                    section = section._replace(port=stated or section.port)
        if not self.above or numbers_in(text := _joined(self.above[-1][1])):
            return section
        if not _is_heading(self.above[-1][1]):  # such as a summary's last row
            return section
        own = section._replace(doubt=None).then(
            text, self.sheet.where(self.above[-1][0]), of_a_sheet=not self.follows
        )
        empty = section.empty if own.empty is None else own.empty
        return own._replace(
            doubt=own.doubt or section.doubt,
            empty=empty,
            port=own.port if self.follows else section.port or own.port,
        )

    @property
    def lacks(self) -> list[str]:
        fields, first = self.header.fields, self.first_section
        headings = [_joined(cells) for _, cells in self.lines[:2] if sum(map(bool, cells)) < 3]
        for heading in headings:
            first = first.then(heading, "")
        fields |= {*["pod"] * bool(first.port), *["iso"] * bool(first.size)}
        numbered = (text for _, cells in self.lines[:3] for text in cells if numbers_in(text[:40]))
        fields |= {"iso" for text in numbered if known_size(words.without_numbers(text))}
        if first.empty or "tare" in fields or ("net" in fields and "id" in fields):
            fields.add("weight")
        needed = {
            "the port of discharge (such as POD)": fields
            & {"pod", "ship_pod", "transhipment", "leg"},
            "the size and type (such as ISO or Size/Type)": fields & {*SIZES, "line_size"},
            "the weight (such as Gross weight or VGM)": fields & GROSS or fields >= {"net", "tare"},
        }
        return [what for what, given in needed.items() if not given]

    @property
    def is_forecast(self) -> bool:
        fields = self.header.fields
        teu = [each.place for each in self.header.columns.values() if each.field == "teu"]
        # A list of single containers may give each one's TEU too.
        texts = ("".join(cells[at : at + 1]) for at in teu for _, cells in self.lines[:200])
        several = any(text.isdecimal() and text not in ("1", "2") for text in texts)
        counts = "count" in fields or several or ("teu" in fields and "average" in fields)
        return not fields.isdisjoint(("pol", "leg")) and counts and "id" not in fields

    def record(self, number: int, cells: list[str], columns: Sequence[Column]) -> Record:
        facts: dict[str, list[Given]] = {}
        width = len(cells)
        where = self.sheet.where(number)
        for text in cells if not set("*†‡¹²³)").isdisjoint("".join(cells)) else ():
            if mark := words.mark_of(text):
                self.marks.setdefault(mark, []).append(where)
        for column in columns:
            text = words.unmarked(cells[column.place]) if column.place < width else ""
            if text and text.upper() not in words.NOTHING:
                facts.setdefault(column.field, []).append((text, column))
        if (parts := self.header.number_parts) and len(given := facts.get("id", [])) == len(parts):
            prefix, serial, *digit = (text for text, _ in given)
            facts["id"] = [("".join((prefix, serial.zfill(7 - len(digit)), *digit)), given[0][1])]
        for text, column in facts.pop("leg", ()):
            for name, port in zip(("pol", "pod"), words.ends_of(text), strict=False):
                facts.setdefault(name, [(port, column)])
        record = Record(self, where, cells, facts)
        if comment := self.sheet.comments.get(number):
            record.words.append(Words(comment, f"the comment {quoted(comment)}", "remark"))
        return record

    def is_mixed(self, place: int) -> bool:
        """Whether a column's cells are not all alike."""
        if place not in self._mixed:
            self._mixed[place] = len({cell(c, place) for _, c in self.lines if any(c[2:])}) > 1
        return self._mixed[place]

    def ticks(self, place: int) -> bool:
        """Whether a column has a yes in some rows, and nothing in the others."""
        if place not in self._ticked:
            said = {words.loading(text) for _, cells in self.lines if (text := cell(cells, place))}
            self._ticked[place] = True in said and False not in said
        return self._ticked[place]

    def keep_one_column(self) -> None:
        """Of several columns for a fact that has one value, only the surest is read."""
        columns = self.columns
        for name in _ONE_COLUMN[bool(self.header.number_parts) :]:
            first, *others = [each for each in columns if each.field == name] or [STATED]
            if others and first[:3] == others[0][:3] and name in ("pod", "gross", "weight", "id"):
                title = quoted(self.title(first.place))
                where = self.sheet.where(self.header.number)
                raise refusal(f"two columns are called {title}: rename or remove one", where)
            for other in others:
                del self.header.columns[other.place]
        # A user's word for one weight outranks the titles of the others.
        if any(each.rank == NAMED and each.field in GROSS for each in columns):
            for each in columns:
                if each.field in GROSS and each.rank != NAMED:
                    self.header.columns.pop(each.place, None)

    def title(self, place: int) -> str:
        titles = self.header.titles
        return (titles[place] if place < len(titles) else "") or f"column {place + 1}"

    def account(self, findings: Findings) -> list[Source]:
        """Note what each filled column gave."""
        filled: dict[int, list[str]] = {}
        for _, cells in self.lines:
            for place, text in enumerate(cells):
                if text:
                    filled.setdefault(place, []).append(text)
        read = {**{h.column.place: h.column for h in self.header.matrix}, **self.header.columns}
        sources = []
        for place, texts in sorted(filled.items()):
            column = read.get(place, STATED)
            if texts := [
                text for text in texts if len(text) > 6 or text.upper() not in words.NOTHING
            ]:
                fact = "iso" if column.field == "line_size" else column.field or NOT_READ
                named = self.sheet.name, self.title(place)[:80], fact, column.unit or ""
                sources.append(
                    Source(*named, len(texts), texts[0][:40], column.rank == NAMED, column.assumed)
                )
                findings.account(sources[-1])
        return sources


def _joined(cells: Sequence[str]) -> str:
    return " ".join(filter(None, cells))


def find_tables(sheet: Sheet, named: Naming) -> list[Table]:
    """The table under the rows most like a header, and any under it. They may lack columns."""
    best: tuple[Table, int] | None = None
    for at in range(min(len(sheet.lines), MAX_TITLE_ROWS)):
        if best and any(map(is_number, sheet.lines[at][1])):
            break
        # A summary may stand above the list of containers that it sums up.
        if words.SUMMARY.match(_joined(sheet.lines[at][1])) and _has_numbers(sheet):
            continue
        if header := header_at(sheet, at, named):
            end = at + len(header.rows)
            table = Table(sheet, header, sheet.lines[end:], sheet.lines[:at])
            settle(header, table.lines)
            if not best or _merit(table) > _merit(best[0]):
                best = table, end
            if not table.lacks:
                break
    best = best or _untitled(sheet, named)
    return list(_divided(*best, named)) if best else []


def _has_numbers(sheet: Sheet) -> bool:
    return any(is_number(text) for _, cells in sheet.lines[:MAX_TITLE_ROWS] for text in cells)


def _untitled(sheet: Sheet, named: Naming) -> tuple[Table, int] | None:
    """Containers without a header, whose cells alone show what each column is."""
    for at, (number, cells) in enumerate(sheet.lines[:MAX_TITLE_ROWS]):
        if any(map(is_number, cells)) and sum(map(bool, cells)) > 2:
            titles = [""] * max(len(cells) for _, cells in sheet.lines[at:])
            header = Header(number, titles, known_columns(titles, named))
            settle(header, sheet.lines[at:])
            return Table(sheet, header, sheet.lines[at:], sheet.lines[:at]), at
    return None


def _merit(table: Table) -> tuple[int, int]:
    return -len(table.lacks), len(table.header.fields)


def _divided(table: Table, start: int, named: Naming) -> Iterator[Table]:
    """A sheet may go on with another header, such as one for its reefers."""
    sheet, at, tables = table.sheet, start, 1
    worded = 0
    while at < len(sheet.lines):
        cells = sheet.lines[at][1]
        # Nearly every row of cargo has a cell that starts with a digit, or a long number.
        cargo = cells in table.header.rows or bool(_FIGURE.search("\n".join(cells)))
        cargo = cargo or len(cells) - cells.count("") < 3
        if (worded := worded + (not cargo)) > MAX_WORDED_ROWS:
            cause = f"has more than {MAX_WORDED_ROWS:,} rows without a figure, which is the limit"
            raise refusal(cause, sheet.where(sheet.lines[at][0]))
        header = None if cargo else header_at(sheet, at, named)
        if header and len(header.fields) > 2:
            if (tables := tables + 1) > MAX_TABLES:
                raise refusal(
                    f"has more than {MAX_TABLES} tables, which is the limit",
                    sheet.where(header.number),
                )
            table.lines = sheet.lines[start:at]
            own = takewhile(lambda line: _is_heading(line[1]), reversed(table.lines[-2:]))
            above = list(own)[::-1]
            table.lines = table.lines[: len(table.lines) - len(above)]
            yield table
            start = at = at + len(header.rows)
            table = Table(sheet, header, sheet.lines[start:], above, follows=table)
            settle(header, table.lines)
        else:
            at += 1
    yield table


def _is_heading(cells: list[str]) -> bool:
    text = _joined(cells)
    return sum(map(bool, cells)) <= 2 and not numbers_in(text) and not words.FOOTER.match(text)


def no_table(best: Table | None) -> InputError:
    if not best:
        return refusal(
            "is no EDIFACT or JSON file, and no row of it is a table's header: "
            "a list needs columns such as Container, POD, ISO and Weight, or to have its own named"
        )
    titles = ", ".join(quoted(title) for title in best.header.titles[:40] if title)
    advice = f"the columns are {titles}. If one of them does, name it"
    cause = f"no column gives {' or '.join(best.lacks)}; {advice if titles else 'add a header row'}"
    return refusal(cause, best.sheet.where(best.header.number))
