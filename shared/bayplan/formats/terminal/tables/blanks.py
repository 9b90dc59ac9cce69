"""A blank load list and forecast, whose titles and choices are read without a doubt."""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from bayplan.formats.json.cargo import MAX_VALUE
from bayplan.formats.terminal.file import Source

CHOICES = "Choices"  # the hidden sheet that the lists are taken from

_ROWS = 5_000  # that have lists to choose from
_PORTS, _SIZES, _CLASSES = "Ports", "Sizes", "Classes"
_LISTS = {
    _SIZES: [
        "20DV",
        "40DV",
        "40HC",
        "45HC",
        "20RF",
        "40RH",
        "20OT",
        "40OT",
        "20FR",
        "40FR",
        "20TK",
        "20HC",
        "40PW",
    ],
    _CLASSES: [
        "1.1",
        "1.2",
        "1.3",
        "1.4",
        "1.4S",
        "1.5",
        "1.6",
        "2.1",
        "2.2",
        "2.3",
        "3",
        "4.1",
        "4.2",
        "4.3",
        "5.1",
        "5.2",
        "6.1",
        "6.2",
        "7",
        "8",
        "9",
    ],
    "States": ["full", "empty"],
    "Answers": ["yes", "no"],
    "Groups": ["I", "II", "III"],
    "Orders": ["on deck", "under deck"],
}
_WEIGHT_KG, _DEGREES_C, _OVERHANG_CM = (1_500, 65_000), (-70, 35), (0, 600)


class _Column(NamedTuple):
    title: str
    hint: str
    choices: str | None = None
    span: tuple[int, int] | None = None  # of a figure
    others: bool = False  # more than the choices may be typed


_SIZE = _Column("Size/Type", "Choose one, or type an ISO 6346 code.", _SIZES, others=True)
_POD = _Column("POD", "The port where this ship discharges it.", _PORTS)
_VALUE = _Column("Value", "The cost of rolling one, not its goods' worth.", span=(0, MAX_VALUE))
BLANKS: Mapping[str, Sequence[_Column]] = {
    "load-list": (
        _Column("Container", "Its number, such as BPLU0001019. Leave it empty if not known."),
        _POD,
        _SIZE,
        _Column("Gross weight (kg)", "With the container's own tare.", span=_WEIGHT_KG),
        _Column("VGM", "Whether that weight is verified.", "Answers"),
        _Column("Full/empty", "An empty reefer gets no plug.", "States"),
        _Column("Live reefer", "For a reefer: whether it needs a plug.", "Answers"),
        _Column("Temperature (C)", "A live reefer's setting.", span=_DEGREES_C),
        _Column("IMDG class", "For several substances, type 3; 8.", _CLASSES, others=True),
        _Column("UN number", "For several substances, type 1263; 1760."),
        _Column("Packing group", "For several substances, type II; III.", "Groups", others=True),
        _Column("Flashpoint (C)", "Of a flammable liquid."),
        _Column("Limited quantity", "Whether the goods are in limited quantities.", "Answers"),
        *(
            _Column(f"Over {side} (cm)", "How far the cargo stands out.", span=_OVERHANG_CM)
            for side in ("height", "left", "right", "front", "back")
        ),
        _Column("Stow", "Only if it must stand there.", "Orders"),
        _Column("Top only", "Whether nothing may stand on it.", "Answers"),
        _Column("Operator", "The line's code."),
        _Column("Yard position", "Block, bay, row and tier, such as A-12-3-2."),
        _Column("Booking", "The booking's number."),
        _VALUE,
        _Column("Must go", "Whether it is to sail whatever else is rolled.", "Answers"),
        _Column("Priority", "From 1, the last to be rolled, to 5. Usual cargo is 3.", span=(1, 5)),
        _Column("Rolled before", "Whether an earlier ship left it ashore.", "Answers"),
        _Column("Transhipment cargo", "Whether it connects with another ship.", "Answers"),
    ),
    "forecast": (
        _Column("POL", "The port of loading.", _PORTS),
        _POD,
        _SIZE,
        _Column("Count", "Containers, not TEU.", span=(0, 100_000)),
        _Column("Average weight (kg)", "Of one container, with its tare.", span=_WEIGHT_KG),
        _Column("Live reefer", "Whether they need plugs.", "Answers"),
        _Column("Operator", "The line's code."),
        _VALUE,
    ),
}


def is_our_form(sources: Sequence[Source]) -> bool:
    titles = {column.title for column in BLANKS["load-list"]}
    return bool(sources) and all(s.place == "Load list" and s.name in titles for s in sources)


def blank_workbook(name: str, ports: Sequence[str] = ()) -> bytes:
    """One of `BLANKS`. Without `ports`, any port may be typed."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    sheet, choices = book.worksheets[0], book.create_sheet(CHOICES)
    sheet.title, sheet.freeze_panes = name.replace("-", " ").capitalize(), "A2"
    choices.sheet_state = "hidden"
    ranges = {}
    for place, (title, texts) in enumerate({_PORTS: dict.fromkeys(ports), **_LISTS}.items(), 1):
        for row, text in enumerate((title, *texts), 1):
            choices.cell(row, place, text).data_type = "s"  # never a formula
        letter = get_column_letter(place)
        ranges[title] = f"{CHOICES}!${letter}$2:${letter}${len(texts) + 1}" if texts else None
    for place, column in enumerate(BLANKS[name], 1):
        letter = get_column_letter(place)
        sheet.cell(1, place, column.title).font = Font(bold=True)
        sheet.column_dimensions[letter].width = max(len(column.title), 11) + 3
        if not column.span:  # so that 5.1 does not become a date
            sheet.column_dimensions[letter].number_format = "@"
        rule = _rule(column, ranges.get(column.choices or ""))
        rule.add(f"{letter}2:{letter}{_ROWS}")
        sheet.add_data_validation(rule)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _rule(column: _Column, choices: str | None) -> Any:
    from openpyxl.worksheet.datavalidation import DataValidation

    rule = DataValidation(allow_blank=True, showInputMessage=True, prompt=column.hint)
    if choices:
        rule.type, rule.formula1, rule.showErrorMessage = "list", choices, not column.others
    elif column.span:
        low, high = column.span
        rule.type, rule.operator, rule.formula1, rule.formula2 = "decimal", "between", low, high
        rule.showErrorMessage, rule.error = True, f"Give a figure from {low:,} to {high:,}."
    return rule
