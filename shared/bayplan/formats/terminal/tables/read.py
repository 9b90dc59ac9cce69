"""Load lists and forecasts from the sheets of a table."""

from __future__ import annotations

import re
from collections.abc import Sequence

from bayplan.formats.limits import MAX_CALLS, MAX_FORECAST_COUNT
from bayplan.formats.terminal import values
from bayplan.formats.terminal.file import Findings, Header, Move, Row, TerminalFile, quoted
from bayplan.formats.terminal.sizes import can_be_planned, is_reefer_type
from bayplan.formats.terminal.tables.cargo import CargoReader, count
from bayplan.formats.terminal.tables.sheets import Sheet
from bayplan.formats.terminal.tables.table import Record, Table, find_table, no_table
from bayplan.formats.terminal.tables.unread import warn_of_unread
from bayplan.model import Container, Forecast, InputError

_NOT_LOADS = re.compile(r"disch|shift|restow|forecast", re.IGNORECASE)


def read_tables(
    sheets: Sequence[Sheet], unit: str | None, findings: Findings, forecast: bool = False
) -> TerminalFile:
    """With `forecast`, even a list of single containers is read as one."""
    tables = _choose(sheets, findings, forecast)
    forecast = forecast or all(table.is_forecast for table in tables)
    rows: list[Row] = []
    entries: list[Forecast] = []
    for table in tables:
        records = list(table.records(findings))
        findings.count(0 if forecast else len(records))
        reader = CargoReader(records, unit, findings)
        cargo: list[tuple[Record, Container]] = []
        for record in records:
            try:
                box, units = reader.container(record), count(record)
                if forecast:
                    entries.append(_entry(record, box, units, findings))
                else:
                    rows += _rows(record, box, units, findings)
                    cargo.append((record, box))
            except InputError:  # a limit
                raise
            except ValueError as error:
                named = (
                    f" ({record['id'][:64]})" if record["id"].isprintable() and record["id"] else ""
                )
                findings.error(record.where + named, str(error))
        warn_of_unread(table, cargo, findings)
    if forecast:
        return TerminalFile("table", (), forecast=tuple(entries))
    if not rows:
        findings.warn("", "has a header, but no containers")
    ports = {row.box.pol for row in rows} - {None}
    return TerminalFile("table", tuple(rows), Header(port=ports.pop() if len(ports) == 1 else None))


def _choose(sheets: Sequence[Sheet], findings: Findings, forecast: bool) -> list[Table]:
    found = [table for table in map(find_table, sheets) if table]
    whole = [table for table in found if not table.lacks]
    if not whole:
        raise no_table(min(found, key=lambda table: len(table.lacks), default=None))
    if forecast:
        wanted = [table for table in whole if "count" in table.columns]
    else:
        wanted = [t for t in whole if not t.is_forecast and not _NOT_LOADS.search(t.sheet.name)]
    tables = wanted or whole
    read = {id(table.sheet) for table in tables}
    for sheet in sheets:
        if len(sheet.lines) > 1 and id(sheet) not in read:
            kind = "forecast" if forecast else "load list"
            findings.warn(f"sheet {sheet.name}", f"is no {kind}, and is skipped", "skipped sheets")
    return tables


def _rows(record: Record, box: Container, units: int, findings: Findings) -> list[Row]:
    if box.id and units != 1:
        raise ValueError(f"has one number for {units} containers")
    findings.count(units - 1)
    old, new = record["old_position"], record["position"]
    move: Move = "load" if not old else "shift" if new else "discharge"
    try:
        position = values.position(new or old)
    except ValueError as error:  # such as a place in the yard
        findings.warn(record.where, f"{error}; it is left out", "bad positions", 3)
        position = None
    return [Row(box, position, record.where, move)] * units


def _entry(record: Record, box: Container, units: int, findings: Findings) -> Forecast:
    if not box.pol:
        raise ValueError("has no port of loading (POL), which a forecast needs")
    if not can_be_planned(box.size_type):
        raise ValueError(f"size {box.size_type} cannot be planned: only 20, 40 and 45 ft can")
    if units > MAX_FORECAST_COUNT:
        raise ValueError(f"the count is {units:,}; the limit is {MAX_FORECAST_COUNT:,}")
    call = record["call"]
    if call and not (re.fullmatch("[0-9]{1,3}", call) and int(call) <= MAX_CALLS):
        raise ValueError(f"{quoted(call)} is not the number of a call, counted from 0")
    reefer = box.reefer
    if is_reefer_type(box.size_type) and not {"reefer", "temperature"} & record.columns.keys():
        reefer = not box.empty
        message = "reefers count as live unless they are empty; a column Reefer can say otherwise"
        findings.warn(record.where, message, "rows of reefers", 1)
    at = int(call) if call else None
    return Forecast(box.pol, box.pod, box.size_type, box.weight_kg, units, reefer, at)
