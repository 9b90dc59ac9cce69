"""A departure BAPLIE, judged: as a plan for a voyage's cargo, or as what really sailed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from bayplan.formats.terminal.booked import BOOKED
from bayplan.formats.terminal.comparison import Placed, changed_facts, match
from bayplan.formats.terminal.doubts import notes_in
from bayplan.formats.terminal.file import Findings, Row, TerminalFile, Warnings, refusal
from bayplan.formats.terminal.identity import Identity
from bayplan.formats.terminal.numbers import sent_number, with_stand_ins
from bayplan.formats.terminal.on_board import (
    bundled,
    check_whole,
    said_of_sailed,
    stowed_pieces,
    stowed_rows,
    weighed,
)
from bayplan.formats.terminal.plannable import check_plannable
from bayplan.formats.terminal.ports import Ports, as_on_route
from bayplan.formats.terminal.reports import as_bay_plan
from bayplan.model import (
    Breach,
    Call,
    Container,
    Departure,
    InputError,
    LeftAshore,
    Pins,
    Problem,
    Stowage,
    Voyage,
    open_call,
)
from bayplan.quay.order import with_stay
from bayplan.rules.judge import judge

_ABSENT = "not in the BAPLIE"
_KEPT = (
    "id", "pod", "weight_kg", "pol", "delivery", "routing", "stow",
    "top_only", "handling", "edifact", "yard", *BOOKED,
)  # fmt: skip
_IMPOSSIBLE = ("slot", "support")


def departure_of(voyage: Voyage, file: TerminalFile, likely: int | None = None) -> int:
    """The call with a cutoff that `file` leaves. Of two at one port, the cargo tells which."""
    ports = [cutoff.port for cutoff in voyage.cutoffs]
    port = as_on_route(file.header.port, ports, voyage.port_aliases) if file.header.port else None
    calls = [at for at, each in enumerate(ports) if port in (None, each)]
    if not calls:
        raise refusal(f"is a departure from {port or 'a port'}, where the voyage has no cutoff")
    if likely is not None and likely in calls:
        return likely
    aboard = {row.box.id for row in file.rows}
    # The latest cargo that it carries was loaded at its own call or, if that loads none, before.
    loaded = [
        at for at, cutoff in enumerate(voyage.cutoffs) if {b.id for b in cutoff.containers} & aboard
    ]
    return next((at for at in calls if at >= max(loaded, default=0)), calls[-1])


def check_baplies(
    voyage: Voyage, files: Sequence[TerminalFile]
) -> list[tuple[Call, Departure, Warnings]]:
    """Judge one departure BAPLIE for each call from the first on."""
    judged = []
    arrival, ballast = voyage.on_board, None
    for index, file in enumerate(files):
        if index >= len(voyage.cutoffs):
            raise refusal(f"{len(files)} BAPLIEs are given for {len(voyage.cutoffs)} cutoffs")
        call = open_call(voyage, index, arrival, ballast)
        if _is_from_elsewhere(call, file):
            raise refusal(
                f"BAPLIE {index + 1} is the departure from {file.header.port}, but call "
                f"{index + 1} is at {call.port}: give every departure up to it, in order"
            )
        departure, warnings = judge_baplie(call, file)
        judged.append((call, departure, warnings))
        arrival, ballast = departure.stowage, departure.ballast_on_arrival
    return judged


def judge_baplie(
    call: Call, file: TerminalFile, ballast_t: Mapping[str, float] | None = None
) -> tuple[Departure, Warnings]:
    """The file's positions as a plan for the call's own containers."""
    findings = Findings()
    file = as_bay_plan(call, file)
    rows = bundled(file.rows)
    check_whole(file)
    pairs = _ours(call, rows)
    positions: dict[str, str] = {}
    faults = []
    route = Ports(call.route.ports, call.port_aliases)
    for at, row in enumerate(with_stand_ins(rows, "unknown")):
        box = pairs.get(at, row.box)
        if box.id in positions or not row.position:
            cause = "is listed more than once" if row.position else "has no position"
            faults.append(Breach("manifest", f"{box.id} {cause}", (box.id,)))
            continue
        positions[box.id] = row.position
        theirs = route.row(row, Findings(), call.index).box
        for booked, stated in changed_facts(box, theirs):
            message = f"{box.id} has {stated} in the BAPLIE, but {booked} in the voyage"
            faults.append(Breach("manifest", message, (box.id,)))
    ashore = [LeftAshore(box.id, _ABSENT) for box in call.load if box.id not in positions]
    water = _ballast(call, file, ballast_t, findings)
    departure = judge(call, positions, ashore, water, file.header.arrival_ballast_t)
    verdict = departure.verdict
    if not rows and not departure.ballast_t and not call.through.positions:
        # An empty ship has no slot to carry its ballast, and no stow to be faulted for.
        verdict = replace(verdict, faults=(), warnings=(*verdict.warnings, *verdict.faults))
    verdict = replace(verdict, faults=(*faults, *verdict.faults))
    return with_stay(call, replace(departure, verdict=verdict)), notes_in(
        file.warnings
    ) + findings.close()


def actual_departure(
    call: Call,
    file: TerminalFile,
    ballast_t: Mapping[str, float] | None = None,
    arrival_ballast_t: Mapping[str, float] | None = None,
) -> tuple[Departure, Warnings]:
    """The file as the truth: its containers, with its facts, judged.

    It may break rules. InputError means that no call can start from it. The two ballasts are
    those of the plan, for a file that has none.
    """
    if _is_from_elsewhere(call, file):
        raise refusal(f"is the departure from {file.header.port}, not from {call.port}")
    findings = Findings()
    file = as_bay_plan(call, file)
    rows = stowed_rows(file, call.route.ports, findings, call.port_aliases, call.index)
    rows += stowed_pieces(file, Ports(call.route.ports, call.port_aliases), findings)
    pairs = _ours(call, rows)
    for at, ours in pairs.items():
        rows[at] = replace(rows[at], box=_updated(ours, rows[at].box))
    rows = weighed(rows, findings)
    check_plannable(rows, findings)
    for row in rows:
        if row.box.pod and row.box.pod not in call.due:
            cause = f"is for {row.box.pod}, where the ship has no call after {call.port}"
            findings.error(row.label, cause)
    water = _ballast(call, file, ballast_t, findings)
    warnings = findings.close()
    rows = with_stand_ins(rows, f"{call.index} sailed")
    sailed = Stowage.of((row.box, row.position or "") for row in rows)
    own = file.header.ballast_t is not None
    later = file.header.arrival_ballast_t if own else arrival_ballast_t
    departure = judge_as_sailed(call, sailed, water, later)
    if impossible := [b for b in departure.verdict.faults if b.rule in _IMPOSSIBLE]:
        advice = "if the BAPLIE is right, correct the vessel or derive it from this BAPLIE too"
        raise InputError(
            *(Problem("", text) for text in (*(b.message for b in impossible), advice))
        )
    loaded = {box.id for box in pairs.values()}
    ashore = tuple(LeftAshore(box.id, _ABSENT) for box in call.load if box.id not in loaded)
    return replace(departure, left_ashore=ashore), said_of_sailed(
        file, rows, Identity.at(call)
    ) + warnings


def judge_as_sailed(
    call: Call,
    sailed: Stowage,
    ballast_t: Mapping[str, float],
    arrival_ballast_t: Mapping[str, float] | None = None,
) -> Departure:
    """The call as it turned out: whatever is gone was discharged, whatever is new was loaded."""
    arrival = Stowage.of(
        (sailed.containers.get(box.id) or replace(box, pod=call.port), at)
        for box, at in call.arrival
    )
    load = tuple(box for box, _ in sailed if box.id not in arrival.positions)
    real = replace(call, arrival=arrival, load=load, pins=Pins())
    return with_stay(real, judge(real, sailed.positions, (), ballast_t, arrival_ballast_t))


def _is_from_elsewhere(call: Call, file: TerminalFile) -> bool:
    port = file.header.port
    return bool(port) and as_on_route(port or "", call.route.ports, call.port_aliases) != call.port


def _ours(call: Call, rows: Sequence[Row]) -> Mapping[int, Container]:
    cargo: list[Placed] = [*call.through, *((box, call.previous.get(box.id)) for box in call.load)]
    return match(cargo, [(row.box, row.position) for row in rows])


def _updated(ours: Container, theirs: Container) -> Container:
    """The terminal's facts, with what its BAPLIE leaves out kept from the booking."""
    if sent_number(ours.id) == theirs.id:  # as we spelled it for EDIFACT
        theirs = replace(theirs, id=ours.id)
    if round(ours.weight_kg) == theirs.weight_kg:
        theirs = replace(theirs, weight_kg=ours.weight_kg)
    if theirs.reefer and theirs.temperature_c is None:
        theirs = replace(theirs, temperature_c=ours.temperature_c)
    return replace(theirs, **{key: getattr(theirs, key) or getattr(ours, key) for key in _KEPT})


def _ballast(
    call: Call, file: TerminalFile, given: Mapping[str, float] | None, findings: Findings
) -> Mapping[str, float]:
    ballast = file.header.ballast_t if given is None else given
    if ballast is None and call.vessel.tanks and "tanks" not in call.vessel.estimated:
        findings.note("", "names no ballast, so stability is judged with empty tanks")
    return ballast or {}
