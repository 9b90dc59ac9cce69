"""Load lists and forecasts from the sheets of a table."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from bayplan.formats.limits import MAX_CALLS, MAX_FORECAST_COUNT
from bayplan.formats.terminal import values
from bayplan.formats.terminal.doubts import BY_ITS_CELLS, LEAVE_OUT, LOAD, Doubt, is_held, otherwise
from bayplan.formats.terminal.file import (
    NOT_READ,
    Findings,
    Header,
    Move,
    Named,
    Row,
    TerminalFile,
    quoted,
)
from bayplan.formats.terminal.plannable import LIVE, NO_PLUG, TARES_KG, too_heavy
from bayplan.formats.terminal.sizes import can_be_planned, is_reefer_type
from bayplan.formats.terminal.tables import dangerous, gauge, words
from bayplan.formats.terminal.tables.cargo import CargoReader
from bayplan.formats.terminal.tables.choice import choose, join
from bayplan.formats.terminal.tables.columns import GUESSED, Naming
from bayplan.formats.terminal.tables.notes import ship_in, with_notes
from bayplan.formats.terminal.tables.rows import records
from bayplan.formats.terminal.tables.sheets import Sheet
from bayplan.formats.terminal.tables.table import Note, Record, Table
from bayplan.formats.terminal.tables.totals import check_totals
from bayplan.formats.terminal.tables.units import settle_units
from bayplan.formats.terminal.tables.unread import Unread
from bayplan.formats.terminal.tables.worth import Worth
from bayplan.model import Container, Forecast, InputError

_OF_DANGER = ("packing_group", "flashpoint", "dg_name")


def read_tables(
    sheets: Sequence[Sheet], unit: str | None, named: Naming, findings: Findings, forecast: bool
) -> TerminalFile:
    """With `forecast`, even a list of single containers is read as one."""
    tables, sides, notes = choose(sheets, named, findings, forecast)
    forecast = forecast or all(table.is_forecast for table in tables)
    read = []
    for table in (*tables, *sides):
        table.keep_one_column()
        settle_units(table, unit, findings)
        read.append((table, records(table, findings, side=table in sides)))
        _account(table, findings)
    remarks = {table: Unread(table, findings) for table, _ in read}
    rows: list[Row] = []
    entries: list[Forecast] = []
    for table, found in join(read[: len(tables)], read[len(tables) :], findings):
        findings.count(0 if forecast else len(found))
        read_kg, first, titled = 0.0, len(rows), _ship_of(table)
        for record, box, units in _cargo(table, found, remarks, findings):
            read_kg += box.weight_kg * units
            try:
                if forecast:
                    entries.append(_entry(table, record, box, units, findings))
                else:
                    rows += _rows(record, box, units, titled, findings)
            except InputError:  # a limit
                raise
            except ValueError as error:
                findings.error(record.label, str(error))
        doubts = [*table.doubts, *_guessed(table)]
        rows[first:] = (row.doubting(*doubts) for row in rows[first:])
        if doubt := check_totals(table, read_kg):
            findings.ask(doubt.where, doubt)
    if forecast:
        return TerminalFile("table", (), forecast=tuple(entries))
    marks: dict[str, list[str]] = {}
    for table, _ in read:
        above = table.titles
        if above and (table.first_section.ashore or table.first_section.doubt):
            above[-1] = above[-1]._replace(heads_rows=True)
        notes += (*above, *table.notes)
        for mark, places in table.marks.items():
            marks.setdefault(mark, []).extend(places)
    cancelled = {number: where for table, _ in read for number, where in table.cancelled.items()}
    rows = [_unless_cancelled(row, cancelled) for row in with_notes(rows, notes, marks, findings)]
    held = tuple(row for row in rows if is_held(row.doubts))
    rows = [row for row in rows if not is_held(row.doubts)]
    if not rows:
        findings.note("", "has a header, but no containers")
    ports = {row.box.pol for row in rows} - {None}
    header = Header(port=ports.pop() if len(ports) == 1 else None)
    return TerminalFile("table", tuple(rows), header, held=held)


def _unless_cancelled(row: Row, cancelled: Mapping[str, str]) -> Row:
    """Another row of its container is left out. That may cancel this one, or be its old self."""
    if (where := cancelled.get(row.box.id)) is None:
        return row
    message = f"is also at {where}, where it is left out"
    later = (len(where), where) > (len(row.where), row.where)
    if later:
        return row.doubting(Doubt("aboard", message, "it is not to be loaded", [LOAD]))
    return row.doubting(Doubt("aboard", message, "it is to be loaded", [LEAVE_OUT]))


def _ship_of(table: Table) -> Named | None:
    return ship_in(table.titles) or (_ship_of(table.follows) if table.follows else None)


def _guessed(table: Table) -> Iterator[Doubt]:
    for column in (each for each in table.columns if each.rank == GUESSED):
        what = "port of discharge" if column.field == "pod" else "gross weight"
        message = f"no title is known for the {what}, but the cells of one column fit"
        yield Doubt(
            "port" if column.field == "pod" else "weight",
            message,
            f"{quoted(table.title(column.place))} is the {what}",
            [otherwise("it is something else: name the columns")],
            table.sheet.where(table.header.number),
            " | ".join(filter(None, table.header.titles)),
            BY_ITS_CELLS * (column.field == "pod"),
        )


def _account(table: Table, findings: Findings) -> None:
    if unread := [each for each in table.account(findings) if each.fact == NOT_READ]:
        titles = ", ".join(
            f"{quoted(each.name)} (such as {quoted(each.example)})" for each in unread[:20]
        )
        more = f" and {len(unread) - 20} more" * (len(unread) > 20)
        message = f"columns that are not read: {titles}{more}; name any that bears on the stowage"
        findings.note(table.sheet.where(table.header.number), message, "tables with such columns")


def _cargo(
    table: Table, found: Sequence[Record], remarks: Mapping[Table, Unread], findings: Findings
) -> Iterator[tuple[Record, Container, int]]:
    reader, worth = CargoReader(found, findings), Worth(table, found, findings)
    counted = not table.header.fields.isdisjoint(("count", "teu"))
    for record in found:
        try:
            units = _units(reader, record) if counted or "count" in record.facts else 1
            if not (units or record["count"] or record["teu"] or table.header.matrix):
                findings.note(record.where, "has no count, and is skipped", "such rows")
            if units:
                box = worth.applied(record, reader.container(record))
                for each in (record, *record.more):
                    box = remarks[each.table].applied(each, box)
                box = _checked(record, box, findings)
                if "teu" in record.facts:
                    reader.check_teu(record, box, units)
                yield record, box, units
        except InputError:  # a limit
            raise
        except ValueError as error:
            if is_held(findings.doubts_of(record.where)):
                message = "is left out, and could not be read as cargo"
                findings.note(record.label, message, "rows that are left out")
            else:
                findings.error(record.label, str(error))


def _checked(record: Record, box: Container, findings: Findings) -> Container:
    """Once its remarks are read too, a container must have the facts that its row is marked for."""
    if not box.dg and dangerous.is_marked(record):
        raise ValueError("is marked as dangerous, but has no IMDG class")
    details = (record[name] for name in _OF_DANGER if record[name] and not box.dg)
    if detail := next((text for text in details if not dangerous.is_no(text)), ""):
        message = f"has no IMDG class, though {quoted(detail)} is said of dangerous goods"
        advice = otherwise("it holds dangerous goods: give their IMDG class and UN number")
        findings.ask(record.where, Doubt("danger", message, "it holds none", [advice]))
    if box.oversize or box.breakbulk or not gauge.is_marked(record):
        return box
    findings.ask(record.where, gauge.UNSIZED)
    return replace(box, top_only=True)


def _units(reader: CargoReader, record: Record) -> int:
    """A row that counts nothing and weighs nothing is for no container."""
    if record["id"] or record["count"] or record["teu"]:
        units = reader.count(record)
        if record["id"] and units != 1:
            raise ValueError(f"has one number for {units} containers")
        return units
    if "count" not in record.table.header.fields and not record.table.is_forecast:
        return 1
    if any(record[name].strip("0.,") for name in ("vgm", "gross", "weight", "total")):
        raise ValueError("has a weight, but no count")
    return 0


def _rows(
    record: Record, box: Container, units: int, titled: Named | None, findings: Findings
) -> list[Row]:
    findings.count(units - 1)
    if is_reefer_type(box.size_type) and not (box.reefer or box.empty or _is_off(record, box)):
        findings.ask(record.where, NO_PLUG)
    if box.routing and box.routing.onward_pod:
        message = f"is read as leaving at {box.pod}, to be transhipped to {box.routing.onward_pod}"
        findings.note(record.label, message, "transhipments", 1)
    old, new = record["old_position"], record["position"]
    move: Move = "load" if not old else "shift" if new else "discharge"
    try:
        position = values.position(new or old) if new or old else None
    except ValueError as error:  # such as a place in the yard
        findings.note(record.where, f"{error}, and is not used", "bad positions")
        position = None
    headings = (each.text for each in record.words if each.source == "heading")
    own = next(filter(None, map(_ship_in_heading, headings)), None)
    named = own if own and not (titled and own.quote in titled.quote) else titled
    if record["vessel"] or record["voyage"]:
        own = ship_in([Note("", f"vessel: {record['vessel']} voyage: {record['voyage']}")])
        named = Named(own.ship) if own else titled
    other = (
        values.port_code(record["ship_pod"][:64]) if record["pod"] and record["ship_pod"] else None
    )
    doubts = _fewest(findings.doubts_of(record.where, *(each.where for each in record.more)))
    return [Row(box, position, record.where, move, record.quote, doubts, named, other)] * units


def _fewest(doubts: Sequence[Doubt]) -> tuple[Doubt, ...]:
    """Two doubts of a row's power or size that take the same reading are one question."""
    found: dict[object, Doubt] = {}
    for at, doubt in enumerate(doubts):
        same = doubt.about, LIVE in doubt.others or doubt.taken
        found.setdefault(same if doubt.about in ("power", "size") else at, doubt)
    return tuple(found.values())


@lru_cache(maxsize=256)
def _ship_in_heading(text: str) -> Named | None:
    return ship_in([Note(f"the heading {quoted(text)}", text)])


def _is_off(record: Record, box: Container) -> bool:
    """Whether a row says that its reefer is not running, or weighs no more than an empty one."""
    said = record["reefer"] or record["temperature"] or box.weight_kg <= TARES_KG[1]
    texts = (*record.cells, *(each.text for each in record.words))
    ticked = any(c.field == "reefer" and record.table.ticks(c.place) for c in record.table.columns)
    return bool(said) or ticked or any(words.says_off(t.replace("0NOR", "0 NOR")) for t in texts)


def _entry(
    table: Table, record: Record, box: Container, units: int, findings: Findings
) -> Forecast:
    if not box.pol:
        raise ValueError("has no port of loading (POL), which a forecast needs")
    if not can_be_planned(box.size_type):
        raise ValueError(f"size {box.size_type} cannot be planned: only 20, 40 and 45 ft can")
    if units > MAX_FORECAST_COUNT:
        raise ValueError(f"the count is {units:,}; the limit is {MAX_FORECAST_COUNT:,}")
    if cause := too_heavy(box):
        raise ValueError(cause)
    call = record["call"]
    if call and not (re.fullmatch("[0-9]{1,3}", call) and int(call) <= MAX_CALLS):
        raise ValueError(f"{quoted(call)} is not the number of a call, counted from 0")
    reefer = box.reefer
    if is_reefer_type(box.size_type) and not {"reefer", "temperature"} & table.header.fields:
        reefer = not box.empty
        message = "reefers count as live unless they are empty; a column Reefer can say otherwise"
        findings.note(record.where, message, "rows of reefers", 1)
    elif is_reefer_type(box.size_type) and not (reefer or box.empty):
        reefer = not _is_off(record, box)  # an empty cell is as no column
    at = int(call) if call else None
    return Forecast(
        box.pol, box.pod, box.size_type, box.weight_kg, units, reefer, at, box.value, box.operator
    )
