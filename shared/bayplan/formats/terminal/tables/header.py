"""A table's header, of one row or two, and what the cells under it show of each column."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from bayplan.formats.terminal import sizes
from bayplan.formats.terminal.file import HARMLESS
from bayplan.formats.terminal.numbers import container_number, is_iso_number
from bayplan.formats.terminal.ports import names_of
from bayplan.formats.terminal.tables import words
from bayplan.formats.terminal.tables.columns import (
    UNITS_OF,
    Column,
    Naming,
    column_of,
    is_plain_value,
    known_columns,
    resembled,
    title_key,
)
from bayplan.formats.terminal.tables.sheets import Line, Sheet

SIZES = frozenset(("iso", "size", "type"))
GROSS = frozenset(("vgm", "gross", "average", "weight", "total"))

_PER_HEADING = ("count", "teu", *GROSS)


class Heading(NamedTuple):
    """A forecast matrix's column: the size or port that it is for, and what it counts or weighs."""

    field: str
    text: str
    column: Column


@dataclass
class Header:
    number: int
    titles: list[str]
    columns: dict[int, Column]  # by place
    rows: list[list[str]] = field(default_factory=list)
    matrix: list[Heading] = field(default_factory=list)
    number_parts: range = range(0)  # the places of a container's prefix, serial and check digit

    @property
    def fields(self) -> set[str]:
        counted = {name for each in self.matrix for name in (each.field, each.column.field)}
        return ({column.field for column in self.columns.values()} | counted) - {HARMLESS}


def header_at(sheet: Sheet, at: int, named: Naming) -> Header | None:
    """The header that starts with this line, if it has known titles or stands over containers."""
    number, cells = sheet.lines[at]
    if any(map(is_number, cells)):
        return None
    header = _with_matrix(Header(number, cells, known_columns(cells, named), [cells]))
    if (below := sheet.lines[at + 1 : at + 2]) and sum(map(bool, cells)) > 1:
        double = _of_two_rows(sheet, sheet.lines[at], below[0], named)
        if double and _worth(double) >= _worth(header) and len(double.fields) > 1:
            return double
    # With titles that are only like known ones, the cells will decide.
    alike = sum(bool(resembled(text[:80])) for text in cells if 1 < len(text) < 50)
    over_cargo = any(is_number(text) for _, row in sheet.lines[at + 1 : at + 3] for text in row)
    wide = len(cells) - cells.count("") > 2
    return header if len(header.fields) > 1 or (wide and (alike > 2 or over_cargo)) else None


def names_the_ship(title: str) -> bool:
    column = column_of(title[:80]) if title else None
    return bool(column and column.field in ("vessel", "voyage"))


def is_number(text: str) -> bool:
    return len(text) >= 11 and is_iso_number(container_number(text))


def _worth(header: Header) -> int:
    return len(header.columns) + len(header.matrix)


def _of_two_rows(sheet: Sheet, upper: Line, lower: Line, named: Naming) -> Header | None:
    """Groups over their parts ("Weight" over "Gross" and "Tare"), or titles over their units."""
    (number, above), (_, below) = upper, lower
    parts = [text for text in below if text]
    if lower[0] != number + 1 or any(text.endswith(":") for text in above):
        return None
    if any(names_the_ship(text) and cell(below, at) for at, text in enumerate(above)):
        return None  # Vessel, GREY HERON
    if len(parts) == 1 and below[0] and is_size(parts[0], bare=True):  # a heading over the rows
        return None
    if any(is_number(text) or re.fullmatch(r"[-+0-9.,]{3,}|[0-9]", text) for text in parts):
        return None
    spans = {c: span.left for span in sheet.merged if span.top == number for c in span.columns}
    titles, columns, group, hits = [], {}, "", 0
    for place in range(max(len(above), len(below))):
        top, part = cell(above, spans.get(place, place)), cell(below, place)
        # Saved as CSV, a group stands over the first of its parts alone.
        inherited = not top and bool(part) and not spans
        group = group if inherited else top if part else ""
        both = f"{group if inherited else top} {part}".strip()
        tries = [both, f"{part} {group}", *[part] * (not words.unit_of(part) or not group)]
        if not part or words.unit_of(part):
            tries.append(top)
        if (
            group and is_plain_value(part) and not is_plain_value(group)
        ):  # of the cargo, say, or for customs
            tries = [both]
        found = (
            named.get(title_key(each)) or column_of(each[:80]) for each in tries if each.strip()
        )
        if column := next(filter(None, found), None):
            unit = column.unit or words.unit_of(part) or _unit_in(group)
            unit = unit if unit in UNITS_OF.get(column.field, ()) else None
            columns[place] = column._replace(place=place, unit=unit)
        hits += bool(part and (column or _heading(both, place) or _heading(part, place)))
        titles.append(part if inherited and column and not column_of(both[:80]) else both)
    if 2 * hits <= len(parts):
        return None
    header = _with_matrix(Header(number, titles, columns, [above, below]), below)
    # A whole header under a line of facts such as "Vessel:" and "Voyage:" stands alone.
    alone = _with_matrix(Header(number, below, known_columns(below, named)))
    adds = any(column != alone.columns.get(place) for place, column in columns.items())
    return header if adds or len(header.matrix) > len(alone.matrix) else None


def cell(cells: Sequence[str], place: int) -> str:
    return cells[place] if place < len(cells) else ""


def _unit_in(title: str) -> str | None:
    return next(map(words.unit_of, re.findall(r"[^\W\d_]+", title)[1:][-1:]), None)


def _with_matrix(header: Header, parts: Sequence[str] = ()) -> Header:
    """Take titles that are sizes or ports as headings, if no column gives that fact."""
    given = header.fields
    found = [
        heading
        for place, title in enumerate(header.titles)
        if title and (place not in header.columns or parts) and len(title) <= 40
        if (heading := _heading(title, place) or _heading(cell(parts, place), place))
        if given.isdisjoint(SIZES if heading.field == "iso" else ["pod", "ship_pod"])
    ]
    kind = "iso" if any(each.field == "iso" for each in found) else "pod"
    found = [each for each in found if each.field == kind]
    if ("id" not in given or len(found) > 1) and any(
        each.column.field in ("count", "teu") for each in found
    ):
        header.matrix = found
        for each in found:
            header.columns.pop(each.column.place, None)
    return header


def _heading(title: str, place: int) -> Heading | None:
    """From "40HC", "40HC weight (t)", "TEU 40HC" or "DEHAM"."""
    parts = title.split()
    splits = [(parts[:at], parts[at:]) for at in range(len(parts) - 1, 0, -1)]
    for own, rest in (*splits, *((b, a) for a, b in splits), (parts, [])):
        text = " ".join(own)
        column = column_of(" ".join(rest)) if rest else Column("count", 0, None)
        kind = (
            "pod"
            if len(text) == 5 and text.isupper() and names_of(text)
            else "iso"
            if is_size(text, bare=True)
            else None
        )
        if kind and column and column.field in _PER_HEADING:
            return Heading(kind, text, column._replace(place=place))
    return None


def is_size(text: str, bare: bool = False) -> bool:
    if re.match(r"[-+−]|[0-9]+[.,][0-9]", text):  # a temperature
        return False
    text = re.sub(r"^[0-9]{1,3} ?[xX×*] ?(?=20|40|45)", "", text)  # 4 x 40HC
    try:
        return sizes.can_be_planned(sizes.size_type(text)) and (bare or not text.isdigit())
    except ValueError:
        return False
