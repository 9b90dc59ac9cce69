"""Which of a file's rows a port loads, and what only the port and the route can doubt of them."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from bayplan.formats.terminal.doubts import (
    BY_ITS_CELLS,
    LEAVE_OUT,
    Choice,
    Doubt,
    otherwise,
)
from bayplan.formats.terminal.file import Findings, Row, TerminalFile, quoted, refusal
from bayplan.formats.terminal.numbers import is_iso_number, unranked
from bayplan.formats.terminal.plannable import too_heavy
from bayplan.formats.terminal.ports import Ports
from bayplan.formats.terminal.tables.weights import is_figure
from bayplan.formats.terminal.values import KG_PER_POUND
from bayplan.model import Container


def loaded_rows(
    part: TerminalFile,
    port: str,
    call: int,
    aboard: Collection[str],
    ports: Ports,
    findings: Findings,
) -> list[Row]:
    """The rows that `port` loads."""
    stated = part.header.port and ports.spelled(part.header.port)
    # An arrival BAPLIE names the port before, and a table may name where its cargo came from.
    binding = part.kind != "baplie" and (part.kind != "table" or stated in ports.route)
    if stated and stated != port and binding:
        raise refusal(f"is for {stated}, not for {port}")
    after = call if ports.route[call : call + 1] == [port] else ports.route.index(port)
    came_from = ports.spelled(part.header.next_port or "") == port
    if stated != port and stated in ports.route[after + 1 :] and not came_from:
        raise refusal(f"is her departure from {stated}, and no load list for {port}")
    rows = [ports.row(row, findings, after) for row in part.rows if row.move == "load"]
    if part.kind == "baplie":
        rows = [
            row
            for row in rows
            if row.box.id not in aboard
            and (not row.position or (row.box.pol in (None, port) and row.box.pod != port))
        ]
    if part.kind == "table" and port not in ports.route[after + 1 :]:
        for row in (row for row in rows if row.box.pod == port and row.box.pol not in (None, port)):
            wrong = otherwise("it is to be loaded: correct its ports")
            message = f"is from {row.box.pol} for {port} itself"
            doubt = Doubt("aboard", message, "it is discharged here", [wrong], row.label, row.quote)
            findings.ask(row.label, doubt)
        rows = [row for row in rows if row.box.pod != port or row.box.pol in (None, port)]
    if part.rows and not rows:
        raise refusal(f"none of its {len(part.rows):,} containers is to be loaded at {port}")
    # A MOVINS lists its discharges and restows as a matter of course.
    listed = sum(row.move == "load" or part.kind != "movins" for row in part.rows)
    if others := listed - len(rows):
        findings.note("", f"{others:,} containers are not loaded at {port}, and are left out")
    for row in rows:
        if part.kind == "table" and (cause := too_heavy(row.box)):
            findings.error(row.label, cause)
    rows = [row.doubting(_elsewhere(row.box, port, ports, findings, row.label)) for row in rows]
    if part.kind == "table":
        if {row.box.pod for row in rows} <= set(ports.route[after + 1 :]):
            rows = [_without(row, BY_ITS_CELLS) for row in rows]
        rows = _once(_in_pounds(rows, part) if port.startswith("US") else rows)
    if part.kind == "json":  # stays equal to the same cutoff read as JSON
        return rows
    return [as_load(row, port) for row in rows]


def _without(row: Row, kind: str) -> Row:
    kept = tuple(doubt for doubt in row.doubts if doubt.kind != kind)
    return replace(row, doubts=kept) if row.doubts else row


def _in_pounds(rows: list[Row], part: TerminalFile) -> list[Row]:
    """In a port of the United States, a weight without a unit may well be in pounds."""
    unnamed = [s for s in part.sources if s.assumed and s.unit == "kg" and is_figure(s.example)]
    if not unnamed:
        return rows

    def doubt(row: Row) -> Doubt:
        pounds = Choice(
            "they are pounds", {"weight_kg": round(row.box.weight_kg * KG_PER_POUND, 3)}
        )
        where = f"column {quoted(unnamed[0].name)}"
        return Doubt("weight", "its weights name no unit", "they are kg", [pounds], where)

    return [row.doubting(doubt(row)) for row in rows]


def _once(rows: list[Row]) -> list[Row]:
    """A row that is there twice, alike in every fact, is one container."""
    found: list[Row] = []
    first: dict[Container, int] = {}
    for row in rows:
        box = unranked(row.box)
        at = first.setdefault(box, len(found)) if is_iso_number(box.id) else len(found)
        if at == len(found):
            found.append(row)
        else:
            wrong = otherwise("the second is another container: correct its number")
            message = f"is listed again at {row.where}"
            found[at] = found[at].doubting(Doubt("aboard", message, "it is loaded once", [wrong]))
    return found


def _elsewhere(
    box: Container, port: str, ports: Ports, findings: Findings, label: str
) -> Doubt | None:
    """A port of loading off the route is where the cargo came from; one on it may be meant."""
    if box.pol in (None, port):
        return None
    message = f"its port of loading is {box.pol}, but it is taken as loaded at {port}"
    if box.pol in ports.route:
        return Doubt("aboard", message, f"it is loaded at {port}", [LEAVE_OUT])
    findings.note(label, message, "from other ports")
    return None


def as_load(row: Row, port: str) -> Row:
    """The row as cargo to be loaded at `port`."""
    box, edifact = row.box, row.box.edifact
    # An order's segments are kept only where they say what the model cannot.
    if edifact and edifact.startswith("VER+order") and not (box.dg or "EQA+RG" in edifact):
        edifact = None
    if box.pol and edifact is box.edifact:
        return row
    return replace(row, text=row.quote, box=replace(box, pol=box.pol or port, edifact=edifact))
