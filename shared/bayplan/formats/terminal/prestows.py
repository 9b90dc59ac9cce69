"""The carrier's pre-stow: a call's loads from its forecast, and a MOVINS as slots to be filled."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from dataclasses import replace

from bayplan.formats.limits import MAX_CONTAINERS
from bayplan.formats.terminal.doubts import gravest_first, questions
from bayplan.formats.terminal.file import Findings, Row, TerminalFile, Warnings, refusal
from bayplan.formats.terminal.identity import Identity
from bayplan.formats.terminal.loads import loaded_rows
from bayplan.formats.terminal.plannable import NOT_LIVE_CODES, check_plannable
from bayplan.formats.terminal.ports import Ports
from bayplan.formats.terminal.sizes import is_reefer_type
from bayplan.model import Container, Cutoff, Forecast, Vessel
from bayplan.model.container import PrestowSlot

OF_THE_PRESTOW = "the pre-stow"  # starts the place of its questions, which a new list leaves open
_NOT_LIVE = "CLR:DR"
_NEW_CELL = re.compile(r"'RFF\+DSI:[0-9]+[':]")  # without it, the terminal chooses a restow's slot


def forecast_list(forecast: Iterable[Forecast], port: str, call: int) -> TerminalFile:
    """What a forecast expects at a call, as a load list without numbers."""
    entries = [each for each in forecast if each.pol == port and each.call in (None, call)]
    if not (count := sum(each.count for each in entries)):
        raise refusal(f"the forecast has no containers to be loaded at {port}")
    if count > MAX_CONTAINERS:
        raise refusal(
            f"the forecast has {count:,} containers there; the limit is {MAX_CONTAINERS:,}"
        )
    rows: list[Row] = []
    for each in entries:
        # In a MOVINS, a reefer's slot is for a live one unless it says otherwise.
        marks = (_NOT_LIVE,) * (is_reefer_type(each.size_type) and not each.reefer)
        box = Container("", each.pod, each.size_type, each.weight_kg, each.reefer, port)
        box = replace(box, handling=marks, value=each.value, operator=each.operator)
        rows += [Row(box, where="the forecast")] * each.count
    return TerminalFile("json", tuple(rows))


def with_prestow(
    file: TerminalFile,
    cutoff: Cutoff,
    route: Ports,
    call: int,
    aboard: Collection[str],
    identity: Identity | None,
) -> tuple[Cutoff, Warnings]:
    """The cutoff with the file's slots as its pre-stow."""
    parts = file.parts or (file,)
    if file.kind not in ("movins", "baplie", "table", "json") or not file.rows:
        raise refusal("is no pre-stow: give the carrier's MOVINS")
    if any(part.function not in ("original", "replace") for part in parts):
        raise refusal("changes an earlier pre-stow: give the whole of it")
    findings = Findings()
    rows: list[Row] = []
    restows: list[Row] = []
    for part in parts:
        own = [
            replace(row, doubts=())
            for row in loaded_rows(part, cutoff.port, call, aboard, route, findings)
        ]
        restows = restows * (part.function != "replace") + _restows(part, aboard, findings)
        rows = rows * (part.function != "replace") + (
            identity.doubted(part, own) if identity else own
        )
    first: dict[str | None, Row] = {}
    for row in (*rows, *restows):
        if not row.position:
            findings.error(row.label, "has no slot, which a pre-stow needs")
        elif (other := first.setdefault(row.position, row)) is not row and not row.box.breakbulk:
            findings.error(row.label, f"slot {row.position} is also given to {other.label}")
    for problem in route.problems(rows):
        findings.error(problem.where, problem.message)
    check_plannable(rows, findings)
    notes = findings.close()
    asked = tuple(
        replace(each, where=f"{OF_THE_PRESTOW}, {each.where}", containers=())
        for each in questions(rows, sailed=True)
    )
    others = (each for each in cutoff.questions if not each.where.startswith(OF_THE_PRESTOW))
    slots = tuple(_slot(row) for row in (*rows, *restows) if not row.box.breakbulk)
    return replace(cutoff, prestow=slots, questions=gravest_first((*others, *asked))), asked + notes


def on_this_ship(cutoff: Cutoff, vessel: Vessel) -> tuple[Cutoff, Warnings]:
    """Without the slots that the vessel lacks, whose containers are then placed elsewhere."""
    findings = Findings()
    for slot in (each for each in cutoff.prestow if each.position not in vessel.slots):
        findings.note(f"slot {slot.position}", "is not on this ship, and is left out", "slots", 25)
    slots = tuple(each for each in cutoff.prestow if each.position in vessel.slots)
    if not slots:
        raise refusal("none of its slots is on this ship")
    return replace(cutoff, prestow=slots), findings.close()


def _restows(part: TerminalFile, aboard: Collection[str], findings: Findings) -> list[Row]:
    """The through cargo that a MOVINS sends to a slot of its choice."""
    found = []
    for row in (row for row in part.rows if row.move == "shift"):
        if row.box.id not in aboard:
            findings.note(row.label, "is not on board, so its restow is left out", "restows")
        elif _NEW_CELL.search(row.box.edifact or ""):
            found.append(row)
    return found


def _slot(row: Row) -> PrestowSlot:
    """A carrier seldom knows a reefer's setting yet, so a full one counts as live."""
    box = row.box
    full = is_reefer_type(box.size_type) and not box.empty
    return PrestowSlot(
        row.position or "",
        box.pod,
        box.size_type,
        box.weight_kg,
        box.reefer or (full and NOT_LIVE_CODES.isdisjoint(box.handling)),
        box.empty,
        box.dg,
        box.oversize,
        box.id or None,
    )
