"""Whether a row is cargo for this ship, by its own cells and the heading over it."""

from __future__ import annotations

import re
from collections.abc import Iterator

from bayplan.formats.terminal import free_text
from bayplan.formats.terminal.doubts import LEAVE_OUT, LOAD, Doubt
from bayplan.formats.terminal.file import HARMLESS, Findings, quoted
from bayplan.formats.terminal.spelling import folded
from bayplan.formats.terminal.tables import words
from bayplan.formats.terminal.tables.columns import NAMED, WEAK
from bayplan.formats.terminal.tables.header import is_number
from bayplan.formats.terminal.tables.remarks import of_column
from bayplan.formats.terminal.tables.sections import Section
from bayplan.formats.terminal.tables.table import Record

_ITS_STATE = ("empty", "load", "held")
_EXAMPLE = re.compile(
    r"(?i)e\.? ?g\b.*|z\.? ?b\..*|\W*(?:example|sample row|beispiel).*|ABC[DU] ?1234567"
)
_NOT = {True: False, False: True, None: None}
_GOOD = re.compile(
    r"\b(?:ok|conf|firm|book|releas|clear|gate|in\b|yard|ready|load|activ|export|new|add|final|arriv"
    r"|receiv|accept|approv|vgm|tran|soc|coc|live|plan|late|amend|best|gebucht|frei|bevestig)"
)
_NAMES = (HARMLESS, "goods", "dg_name", "operator", "vessel")  # where such a word may be innocent


def left_out(record: Record, number: int, section: Section, findings: Findings) -> str:
    """Why the row is surely not to be loaded, if it is not. Anything less is asked."""
    if section.ashore:
        return f"stands under {quoted(section.heading)}"
    if struck := record.table.sheet.struck.get(number):
        numbers = {column.place for _, column in record.given("id")}
        if (numbers or {at for at, text in enumerate(record.cells) if text}) <= struck:
            return "is struck through"
    doubts = [section.doubt]
    for said, verdict in _verdicts(record):
        if verdict == "sure":
            return f"says {said}"
        message = f"{said} may mean that it is not to be loaded"
        doubts.append(
            Doubt("aboard", message, "it is not to be loaded", [LOAD])
            if verdict == "likely"
            else Doubt("aboard", message, "it is to be loaded", [LEAVE_OUT])
        )
    # One question settles it, so the likeliest is asked.
    found = sorted(filter(None, doubts), key=lambda doubt: LOAD not in doubt.others)
    findings.ask(record.where, *found[:1])
    return ""


def _verdicts(record: Record) -> Iterator[tuple[str, str]]:
    table = record.table
    if _EXAMPLE.match(record["id"]) or _EXAMPLE.fullmatch(record["remarks"]):
        yield "a row that is an example", "likely"
    for name in ("load", "held"):
        for text, column in record.given(name):
            loads = words.loading(text) if name == "load" else _NOT[words.flag(text)]
            said = of_column(table.title(column.place), text)
            if loads is False:
                yield (
                    said,
                    "sure"
                    if column.rank < WEAK
                    else "maybe"
                    if "hold" in said.lower()
                    else "likely",
                )
            elif loads is None:
                yield said, "maybe"
    for column in (each for each in table.header.columns.values() if each.field == "load"):
        if not record["load"] and table.ticks(column.place):
            yield f"the empty cell in column {quoted(table.title(column.place))}", "maybe"
    for place, text in enumerate(record.cells):
        own = table.header.columns.get(place)
        field = own.field if own else None
        if (len(text) < 3 and text.isascii()) or is_number(text):
            continue
        if own and own.rank == NAMED and field == HARMLESS:
            continue
        if words.must_go(text) or (field == "rolled_before" and words.is_rolled(text)):
            continue
        if verdict := _verdict(text, field):
            yield (
                quoted(text) if field in _ITS_STATE else of_column(table.title(place), text),
                verdict,
            )
    for text, column in record.given("empty"):
        # A status that sets some rows apart, and is not known to be a good one.
        known = words.emptiness(text) is not None or _GOOD.search(folded(text)) or len(text) < 3
        if not known and table.is_mixed(column.place):
            yield f"the status {quoted(text)}", "maybe"
    for given in record.words:
        if verdict := _verdict(given.text, "remarks"):
            yield given.said, verdict


def _verdict(text: str, field: str | None) -> str | None:
    held = free_text.held_back(text, of_goods=field in _NAMES)
    if field == "empty" and not held and words.is_pending(text):
        return "maybe"
    if held != "surely" or (field == "stow" and text.lower() == "hold"):
        return None if field == "stow" and text.lower() == "hold" else held
    # As a remark, "rolled" alone may also mean from the ship before.
    if words.is_rolled(text) and field not in _ITS_STATE:
        return "maybe"
    own = field in (*_ITS_STATE, "remarks")
    return "sure" if own and free_text.only_held_back(text) else "likely"
