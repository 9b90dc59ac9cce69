"""A sheet's header, and the rows under it by field."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from bayplan.formats.terminal.file import Findings, quoted, refusal
from bayplan.formats.terminal.limits import MAX_TITLE_ROWS
from bayplan.formats.terminal.numbers import container_number, is_iso_number
from bayplan.formats.terminal.tables.columns import Column, known_columns, unit_of
from bayplan.formats.terminal.tables.sheets import Line, Sheet
from bayplan.model import InputError

_NEEDED = {
    "the port of discharge (such as POD)": {"pod"},
    "the size and type (such as ISO or Size/Type)": {"iso", "size", "type"},
    "the weight (such as Gross weight or VGM)": {"weight", "vgm", "total"},
}
NOTHING = {"", "-", "--", "/", "–", "—", "N/A", "NA", "N.A.", "NIL", "NONE", "NULL", "NAN"}
_FOOTER = re.compile(r"(?:grand |sub ?-?)?total|sum\b|summe|gesamt|count\b|page\b|end\b|合计", re.I)


@dataclass(frozen=True, slots=True)
class Record:
    where: str
    cells: list[str]
    columns: dict[str, list[Column]]

    def given(self, field: str) -> Iterator[tuple[str, Column]]:
        """What the field's columns say, the surest first."""
        for column in self.columns.get(field, ()):
            text = self.cells[column.place] if column.place < len(self.cells) else ""
            if text.upper() not in NOTHING:
                yield text, column

    def __getitem__(self, field: str) -> str:
        return next(self.given(field), ("",))[0] if field in self.columns else ""


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: Line
    columns: dict[str, list[Column]]
    lines: list[Line]

    @property
    def lacks(self) -> list[str]:
        return [what for what, fields in _NEEDED.items() if fields.isdisjoint(self.columns)]

    @property
    def is_forecast(self) -> bool:
        return {"count", "pol"} <= self.columns.keys() and "id" not in self.columns

    def records(self, findings: Findings) -> Iterator[Record]:
        titles = self.header[1]
        for number, cells in self.lines:
            record = Record(self.sheet.where(number), cells, self.columns)
            if cells == titles:
                continue
            if _is_remark(record):
                text = quoted(" ".join(filter(None, cells)))
                findings.warn(record.where, f"{text} is not cargo, and is skipped", "skipped rows")
            elif not self.sheet.name and any(cells[len(titles) :]):
                cause = f"has {len(cells)} cells, and the header {len(titles)}"
                findings.error(record.where, f"{cause}: put quotes round a cell with a separator")
            else:
                yield record


def find_table(sheet: Sheet) -> Table | None:
    """The table under the row that is most like a header. It may lack columns."""
    best: Table | None = None
    for at, line in enumerate(sheet.lines[:MAX_TITLE_ROWS]):
        table = Table(sheet, line, known_columns(line[1]), [])
        if len(table.columns) > 1 and (not best or len(table.lacks) < len(best.lacks)):
            best = _with_lines(table, list(sheet.lines[at + 1 :]))
            if not best.lacks:
                break
    return best


def no_table(best: Table | None) -> InputError:
    if not best:
        return refusal(
            "is not a BAPLIE, COPRAR, MOVINS or JSON file, and no row of it is a table's header: "
            "a list needs columns such as Container, POD, ISO and Weight"
        )
    titles = ", ".join(quoted(title) for title in best.header[1][:40] if title)
    cause = f"no column gives {' or '.join(best.lacks)}; the columns are {titles}"
    return refusal(cause, best.sheet.where(best.header[0]))


def _with_lines(table: Table, lines: list[Line]) -> Table:
    columns = _by_content(table.columns, lines[:50])
    if "id" not in columns and (numbers := _numbers_column(columns, lines[:50])):
        columns["id"] = [numbers]
    if lines and all(map(unit_of, filter(None, lines[0][1]))):  # a second header row, of units
        units = dict(enumerate(map(unit_of, lines.pop(0)[1])))
        columns = {
            field: [column._replace(unit=column.unit or units.get(column.place)) for column in each]
            for field, each in columns.items()
        }
    # A blank POD must not be filled from a column such as Destination.
    for field in ("id", "pod", "pol", "weight", "count", "position", "operator"):
        if len(each := columns.get(field, [])) > 1:
            if each[0][:3] == each[1][:3] and field in ("pod", "weight", "id"):
                title = quoted(table.header[1][each[0].place])
                where = table.sheet.where(table.header[0])
                raise refusal(f"two columns are called {title}: rename or remove one", where)
            columns[field] = each[:1]
    return Table(table.sheet, table.header, columns, lines)


def _by_content(named: dict[str, list[Column]], lines: list[Line]) -> dict[str, list[Column]]:
    """Unit, Units, Containers and Line each mean two things; what stands under them decides."""
    columns: dict[str, list[Column]] = {}
    for field, each in named.items():
        for column in each:
            texts = [text for _, cells in lines for text in cells[column.place :][:1] if text]
            meant = field
            if texts and field in ("id", "count"):
                if all(unit_of(text) in ("kg", "t", "lb") for text in texts):
                    meant = "unit"
                elif is_iso_number(container_number(texts[0])):
                    meant = "id"
            if not (field == "operator" and texts and all(map(str.isdigit, texts))):
                columns.setdefault(meant, []).append(column)
    return columns


def _numbers_column(named: dict[str, list[Column]], lines: list[Line]) -> Column | None:
    """Container numbers show what they are, under any title."""
    taken = {column.place for each in named.values() for column in each}
    places = Counter(
        place
        for _, cells in lines
        for place, text in enumerate(cells)
        if text and place not in taken and is_iso_number(container_number(text))
    )
    return next(
        (Column("id", 0, None, at) for at, n in places.most_common(1) if 2 * n >= len(lines)), None
    )


def _is_remark(record: Record) -> bool:
    """A total, a page number or a note. A row that may be a container is never one."""
    texts = [text for text in record.cells if text]
    sized = record["iso"] or record["size"] or record["type"]
    if (sized and record["pod"]) or any(is_iso_number(container_number(text)) for text in texts):
        return False
    if _FOOTER.match(texts[0]):
        return True
    if len(texts) == 1:
        return not (sized or record["pod"]) or " " in texts[0]
    return not (record["id"] or record["pod"] or sized)
