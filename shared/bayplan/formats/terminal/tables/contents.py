"""What the cells of a column show it to be.

A title that may mean two things, or that only resembles a known one, counts if its cells bear it
out. A column that a list cannot do without is found by its cells alone, and then asked about.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import permutations
from math import isclose

from bayplan.formats.terminal.file import HARMLESS
from bayplan.formats.terminal.numbers import numbers_in
from bayplan.formats.terminal.ports import is_port
from bayplan.formats.terminal.tables import words
from bayplan.formats.terminal.tables.columns import (
    GUESSED,
    NAMED,
    UNITS_OF,
    WEAK,
    WEIGHTS,
    Column,
    is_plain_value,
    resembled,
)
from bayplan.formats.terminal.tables.header import GROSS, SIZES, Header, cell, is_number, is_size
from bayplan.formats.terminal.tables.looks import (
    FEET,
    Test,
    bears_out,
    is_dangerous,
    is_flag,
    is_position,
    is_type_word,
    says_load,
)
from bayplan.formats.terminal.tables.money import amount_in
from bayplan.formats.terminal.tables.sheets import Line
from bayplan.formats.terminal.tables.weights import figures, is_figure
from bayplan.formats.terminal.tables.yard import place_in

_MOST_WEIGHTS = 8  # columns that are tried against each other
_SAMPLE = 200  # the rows that show what a column holds
_METHOD = re.compile(r"(?:S?M|METHODE?|METODO) ?[12]|[12]", re.IGNORECASE)  # of weighing
_PREFIX = re.compile("[A-Z]{3}U")
_SHIP_NUMBER = re.compile(r"(?:IMO ?)?[0-9]{7}", re.IGNORECASE)
_OLD_CODE = re.compile("(?:2[02]|4[235]|95)(?:[013567]0|32|51|6[13])")
_HEIGHT = re.compile(r"[89]\W{0,2}6\W{0,2}")
_PIECE = {"size": "piece_length", "height": "piece_height"}
_ADD_UP = ("dg", "un", "subsidiary", "remarks", "goods", "load", "held", "vgm")


def settle(header: Header, lines: Sequence[Line]) -> None:
    sample = [line for line in lines[:_SAMPLE] if _is_cargo(line[1], header)] or lines[:_SAMPLE]
    in_matrix = {each.column.place for each in header.matrix}
    filled = {
        place: texts
        for place in range(max((len(cells) for _, cells in sample), default=0))
        if place not in in_matrix and (texts := _texts(sample, place))
    }
    for place, texts in filled.items():
        column = header.columns.get(place)
        if column and column.rank == NAMED:
            continue
        if (meant := _meant(column, texts, header)) != (column.field if column else None):
            header.columns.pop(place, None)
            rank = column.rank if column and meant == "load" else WEAK
            if meant:
                header.columns[place] = Column(meant, rank, column.unit if column else None, place)
    _join_number(header, sample)
    for place, title in enumerate(header.titles):
        # Dangerous goods and temperatures may first come far down the list.
        if title and place not in header.columns and place not in in_matrix:
            _take_resembled(header, place, filled.get(place) or _texts(lines, place))
    _drop_packages(header, sample)
    if "id" not in header.fields:
        _find_number(header, sample)
    if "id" in header.fields or len(header.fields) > 1:
        _find_sum(header, sample)
        _find_needed(header, filled, len(sample))


def _texts(lines: Sequence[Line], place: int) -> list[str]:
    found = (cell(cells, place) for _, cells in lines if len(cells) - cells.count("") > 2)
    return [words.unmarked(text) for text in found if text.upper() not in words.NOTHING]


def _is_cargo(cells: list[str], header: Header) -> bool:
    texts = [text for text in cells if text]
    if len(texts) < 3 or words.FOOTER.match(texts[0]) or cells in header.rows:
        return False
    return texts[0].count(" ") < 3 or any(map(is_number, texts))  # or a sentence with commas


def _join_number(header: Header, sample: Sequence[Line]) -> None:
    """Find a container's number that is spread over two or three columns."""
    cells = next((cells for _, cells in sample if sum(map(bool, cells)) > 2), [])
    for place, text in enumerate(cells):
        if _PREFIX.fullmatch(text) and re.fullmatch("[0-9]{1,7}", cell(cells, place + 1)):
            digit = len(cells[place + 1]) < 7 and re.fullmatch("[0-9]", cell(cells, place + 2))
            parts = range(place, place + 2 + bool(digit))
            known = {header.columns[at].field for at in parts if at in header.columns}
            if known <= {"id", "operator", HARMLESS} and not any(map(is_number, cells)):
                header.number_parts = parts
                header.columns.update((at, Column("id", at - place, None, at)) for at in parts)
                return


def _drop_packages(header: Header, sample: Sequence[Line]) -> None:
    """Beside one container's number, a count is that of its packages."""
    if sample and all(any(map(is_number, cells)) for _, cells in sample):
        for place, column in list(header.columns.items()):
            counts = column.field == "count" and column.rank != NAMED
            if counts and all(cell(cells, place) not in ("", "0", "1") for _, cells in sample):
                del header.columns[place]


def _find_number(header: Header, sample: Sequence[Line]) -> None:
    found = Counter(
        place
        for _, cells in sample
        for place, text in enumerate(cells)
        if place not in header.columns and len(text) >= 11 and numbers_in(text[:16])
    )
    for place, times in found.most_common(1):
        if 2 * times >= len(sample):
            header.columns[place] = Column("id", 0, None, place)


def _take_resembled(header: Header, place: int, texts: Sequence[str]) -> None:
    for column in resembled(header.titles[place][:80]):
        is_new = column.field in _ADD_UP or column.field not in header.fields
        if texts and is_new and bears_out(column.field, texts[:_SAMPLE]):
            header.columns[place] = column._replace(place=place)
            return


def _find_sum(header: Header, sample: Sequence[Line]) -> None:
    """Of three weights that add up in every row, the sum is the gross, whatever it is called."""
    sure = (each for each in header.columns.values() if each.field in GROSS and each.rank < WEAK)
    if any(each.field != "weight" for each in sure) or not sample:
        return
    weights = {}
    for place in range(max(len(cells) for _, cells in sample)):
        column, texts = (
            header.columns.get(place),
            [cell(cells, place) or "0" for _, cells in sample],
        )
        if (not column or column.field in WEIGHTS) and all(map(is_figure, texts)):
            weights[place] = [max(figures(text)[0]) for text in texts]
    for cargo, tare, gross in permutations(list(weights)[:_MOST_WEIGHTS], 3):
        rows = list(zip(weights[cargo], weights[tare], weights[gross], strict=True))
        adds_up = (
            all(b and isclose(a + b, c, rel_tol=0.005) for a, b, c in rows if c)
            and max(weights[gross]) > 0
        )
        known = header.columns.get(gross)
        if (
            adds_up
            and (not known or known.rank >= WEAK)
            and sum(weights[cargo]) > sum(weights[tare])
        ):
            for name, place in (("net", cargo), ("tare", tare), ("gross", gross)):
                unit = header.columns[place].unit if place in header.columns else None
                header.columns[place] = Column(name, WEAK, unit, place)
            return


def _find_needed(header: Header, filled: Mapping[int, Sequence[str]], rows: int) -> None:
    needed = {"pod": {"pod", "ship_pod", "transhipment", "leg"}, "weight": {*GROSS, "net"}}
    for name, fields in needed.items():
        fitting = [
            place
            for place, texts in filled.items()
            if place not in header.columns and 2 * len(texts) > rows and bears_out(name, texts)
            if name == "pod" or not _counts_up(texts)
        ]
        # Of several weights, the heaviest is the likeliest to be the gross.
        if header.fields.isdisjoint(fields) and fitting and (name == "weight" or not fitting[1:]):
            place = max(fitting, key=lambda at: _heft(filled[at]) if fitting[1:] else 0)
            said = map(words.unit_of, re.findall(r"[^\W\d_]+", cell(header.titles, place))[1:])
            unit = next((each for each in said if each in UNITS_OF.get(name, ())), None)
            header.columns[place] = Column(name, GUESSED, unit, place)


def _heft(texts: Sequence[str]) -> float:
    return sum(max(figures(text)[0]) for text in texts if is_figure(text))


def _counts_up(texts: Sequence[str]) -> bool:
    return all(text.isdecimal() and len(text) < 3 for text in texts)


def _meant(column: Column | None, texts: Sequence[str], header: Header) -> str | None:
    """A column's field, by what stands in it. None is a column that is not read."""

    def all_are(test: Test) -> bool:
        return all(map(test, texts))

    name, fields = column.field if column else None, header.fields
    weak = bool(column and column.rank >= WEAK)
    if (
        name in (None, HARMLESS, "count", "unit")
        and numbers_in(texts[0][:13])
        and "id" not in fields
    ):
        return "id"
    if name not in ("remarks", "attached") and "id" not in fields and all_are(numbers_in):
        return "id"  # whatever its title, such as Van no or Container / Type
    if (
        name in (None, "dimensions")
        and not header.matrix
        and fields.isdisjoint(("size", "iso"))
        and all_are(FEET.fullmatch)
    ):
        return "size"
    if name in ("id", "count", "unit", None):
        units = {words.unit_of(text) for text in texts}
        if units <= set(UNITS_OF["weight"]) and (name or "t" not in units):
            return "unit"
        if name and units <= set(UNITS_OF["temperature"]):
            return "temperature_unit"
    may_be_size = name in (None, "operator", "id", "count") or (name == "dg" and weak)
    if may_be_size and not header.matrix and all_are(is_size):
        return "line_size"
    if not name and not header.matrix and fields.isdisjoint(("iso", "line_size")):
        if fields.isdisjoint(SIZES) and all_are(_OLD_CODE.fullmatch):
            return "iso"
        if "size" in fields and "height" not in fields and all_are(_HEIGHT.fullmatch):
            return "height"
        if "type" not in fields and "size" in fields and all_are(is_type_word):
            return "type"
    if name in ("id", "operator", "position") and all_are(lambda t: t.isdigit() and len(t) < 5):
        others = any(each.field == "id" and each is not column for each in header.columns.values())
        return HARMLESS if name != "id" or others else name  # a line's number
    if column and name == "value":
        return name if _are_values(column, texts, header) else None
    return _of_two(name, texts, header) if not weak else _weakly_meant(name or "", texts, header)


def _are_values(column: Column, texts: Sequence[str], header: Header) -> bool:
    """Whether a column is the cost of rolling one container."""
    amounts = list(filter(None, map(amount_in, texts)))
    if column.rank >= WEAK:  # the freight of a row that counts may be that of all
        return 2 * len(amounts) > len(texts) and header.fields.isdisjoint(("count", "teu"))
    if is_plain_value(cell(header.titles, column.place)):  # in a currency, it is the goods'
        return bool(amounts) and not any(each.currency for each in amounts)
    return True


def _of_two(name: str | None, texts: Sequence[str], header: Header) -> str | None:
    """Titles that are sure enough, but that clerks also use for something else."""

    def all_are(test: Test) -> bool:
        return all(map(test, texts))

    if name in ("pol", "vessel") and all_are(says_load):
        return "load"
    if name in ("transhipment", "pod", "ship_pod") and all_are(is_flag):
        return "is_transhipment" if name == "transhipment" else None
    if name in ("must_go", "is_transhipment") and all_are(is_port):
        return None
    if name == "load" and not any(map(says_load, texts)):
        return "remarks"
    if name == "dg" and all_are(_SHIP_NUMBER.fullmatch):
        return HARMLESS  # the ship's IMO number
    if name == "dg" and all_are(lambda text: re.fullmatch("[A-E]|FCL|LCL", text)):
        return None  # a class of something else
    if name == "position" and "yard" not in header.fields and not any(map(is_position, texts)):
        return "yard" if any(map(place_in, texts)) else name
    if name == "yard_block" and all_are(is_flag) and "yard_tier" not in header.fields:
        return "held"
    if name == "stow" and all_are(is_position):
        return "position"
    if name in _PIECE and "piece_width" in header.fields and not any(map(FEET.fullmatch, texts)):
        return _PIECE[name] if all_are(lambda text: re.match("[0-9][^']*$", text)) else name
    if name == "vgm" and len(header.fields & {*GROSS, "net"}) > 1 and set(texts) != {"1"}:
        return HARMLESS if all_are(_METHOD.fullmatch) else name
    if name == "goods" and header.fields.isdisjoint(SIZES) and all_are(is_size):
        return "line_size"
    return name


def _weakly_meant(name: str, texts: Sequence[str], header: Header) -> str | None:
    if name == "leg":
        return name if all(map(words.ends_of, texts)) and "pod" not in header.fields else None
    if name == "net" and not re.match("[0-9]", texts[0]):
        return "goods"  # "Cargo" says what is in it
    if name == "total" and header.matrix:
        return HARMLESS  # of the counts
    if name == "total" and len(header.fields & GROSS) > 1 and "tare" not in header.fields:
        return None
    if name in ("dg", "subsidiary") and not any(
        is_dangerous(text) or words.flag(text) for text in texts
    ):
        return None
    if name == "transhipment" and all(map(is_flag, texts)):
        return "is_transhipment"
    if name == "pol" and all(map(is_figure, texts)):
        return None
    if name == "transhipment" and not any(map(is_port, texts)):
        return None
    if name == "load" and not all(map(says_load, texts)):
        return HARMLESS if not any(map(says_load, texts)) else "remarks"
    return name
