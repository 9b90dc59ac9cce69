"""Lists of containers as CSV and XLSX, in columns that are read back."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence

from bayplan.formats.terminal.moves import Lift
from bayplan.formats.terminal.numbers import outgoing_number
from bayplan.formats.terminal.tables import money
from bayplan.formats.terminal.tables.columns import OF_THE_LAST_SHIP
from bayplan.formats.terminal.values import figure
from bayplan.model import Container, DangerousGoods

Cell = str | float | None
Grid = Sequence[Sequence[Cell]]


def _each(
    text: Callable[[DangerousGoods], str | None], between: str = "; "
) -> Callable[[Container], Cell]:
    def cell(box: Container) -> Cell:
        texts = [text(entry) or "" for entry in box.dg]
        return between.join(texts) if any(texts) else None

    return cell


def _over(side: str) -> Callable[[Container], Cell]:
    return lambda box: getattr(box.oversize, side, None) or None


def _dimensions(box: Container) -> Cell:
    if not (piece := box.breakbulk):
        return None
    return " x ".join(map(figure, (piece.length_cm, piece.width_cm, piece.height_cm)))


def _stow(box: Container) -> Cell:
    side = {None: "", "deck": "on deck", "hold": "under deck"}[box.stow]
    return "; ".join(filter(None, (side, *box.handling)))


_COLUMNS: Mapping[str, Callable[[Container], Cell]] = {
    "POL": lambda box: box.pol,
    "POD": lambda box: box.pod,
    "Size type": lambda box: "BB" if box.breakbulk else box.size_type,
    "Weight (kg)": lambda box: box.weight_kg or None,
    "VGM": lambda box: "yes" if box.vgm else None,
    "Full/empty": lambda box: {None: None, True: "empty", False: "full"}[box.empty],
    "Operator": lambda box: box.operator,
    "Reefer": lambda box: "yes" if box.reefer else None,
    "Temperature (C)": lambda box: box.temperature_c if box.reefer else None,
    "IMDG class": _each(lambda dg: dg.imdg_class + "".join(f"({s})" for s in dg.subsidiary)),
    "UN number": _each(lambda dg: dg.un_number),
    "Packing group": _each(lambda dg: dg.packing_group),
    "Flashpoint (C)": _each(lambda dg: "" if dg.flashpoint_c is None else figure(dg.flashpoint_c)),
    "Proper shipping name": _each(lambda dg: dg.name, " | "),
    "Over height (cm)": _over("top_cm"),
    **{f"Over {side} (cm)": _over(f"{side}_cm") for side in ("left", "right", "front", "back")},
    "Stow": _stow,
    "Top only": lambda box: "yes" if box.top_only else None,
    "Booking": lambda box: box.booking,
    "Place of delivery": lambda box: box.delivery,
    "Attached units": lambda box: "; ".join(box.attached),
    "Min temp (C)": lambda box: min(box.temperature_range_c, default=None),
    "Max temp (C)": lambda box: max(box.temperature_range_c, default=None),
    "Limited quantity": _each(lambda dg: "yes" if dg.limited_quantity else None),
    "Dimensions (cm)": _dimensions,
}
# Only in a list that has a container with one.
_RANKING: Mapping[str, Callable[[Container], Cell]] = {
    "Value": lambda box: None if box.value is None else money.spelled(box.value),
    "Must go": lambda box: "yes" if box.must_go else None,
    "Priority": lambda box: box.priority,
    "Rolled before": lambda box: "yes" if box.rolled else None,
    "Transhipment cargo": lambda box: "yes" if box.transhipment else None,
}


def container_grid(placed: Iterable[tuple[Container, str | None]]) -> Grid:
    return _grid(["Position"], list(placed))


def shift_grid(lifts: Iterable[Lift]) -> Grid:
    return _grid(["From position", "To position", "Reason"], list(lifts))


def rolled_grid(ashore: Sequence[tuple[Container, float | None, str, str]]) -> Grid:
    """Each with its cost, its reason and what it gave way to."""
    return _grid(OF_THE_LAST_SHIP, ashore)


def _grid(titles: Sequence[str], rows: Sequence[tuple[Container, *tuple[Cell, ...]]]) -> Grid:
    columns = dict(_COLUMNS)
    for title, fact in _RANKING.items():
        if any(fact(row[0]) is not None for row in rows):
            columns[title] = fact
    cells = (
        [outgoing_number(box), *own, *(fact(box) for fact in columns.values())]
        for box, *own in rows
    )
    return [["Container", *titles, *columns], *cells]


def to_csv(grid: Grid) -> bytes:
    out = io.StringIO()
    csv.writer(out).writerows([_csv_cell(cell) for cell in row] for row in grid)
    text = out.getvalue()
    # Without the mark, Excel reads UTF-8 as its own code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def _csv_cell(cell: Cell) -> str:
    if not isinstance(cell, str):
        return "" if cell is None else figure(cell)
    return f"'{cell}" if re.match(r"[\s']*[-=+@]", cell) else cell


def to_xlsx(grids: Mapping[str, Grid]) -> bytes:
    """One sheet for each grid, with its first row as the header."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    for title, grid in grids.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for place in range(len(grid[0])):
            longest = max(len(str(row[place] or "")) for row in grid[:200] if place < len(row))
            sheet.column_dimensions[get_column_letter(place + 1)].width = min(longest, 120) + 3
        for number, row in enumerate(grid):
            cells: list[object] = []
            for value in row:
                if not value or not isinstance(value, str):
                    cells.append(None if value == "" else value)
                    continue
                cell = WriteOnlyCell(
                    sheet, re.sub("[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", value)
                )
                cell.data_type = "s"  # never a formula
                cell.number_format = "@"  # nor, once edited, a date or a number
                if not number:
                    cell.font = Font(bold=True)
                cells.append(cell)
            sheet.append(cells)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
