"""A terminal's own file, posted as a cutoff, an arrival condition or a forecast."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from bayplan.formats.fields import Json
from bayplan.formats.json.cargo import questions_to_json
from bayplan.formats.terminal import (
    TerminalFile,
    is_stand_in,
    read_terminal_file,
    to_cutoff,
    to_stowage,
)
from bayplan.formats.terminal.doubts import refuse_questions
from bayplan.formats.terminal.file import Findings, Warnings
from bayplan.formats.terminal.identity import Identity
from bayplan.formats.terminal.ports import Ports
from bayplan.formats.terminal.prestows import on_this_ship
from bayplan.formats.terminal.read import as_addition, read_as_forecast
from bayplan.formats.terminal.tables.columns import merged
from bayplan.formats.terminal.understanding import understanding
from bayplan.formats.terminal.voyages import forecast_on_route
from bayplan.model import (
    Container,
    Cutoff,
    Forecast,
    InputError,
    Problem,
    Question,
    Ship,
    Stowage,
    Vessel,
    Voyage,
)
from bayplan.model.question import questions_in
from bayplan_booking.context import listed, store
from bayplan_runtime.errors import Conflict
from bayplan_runtime.keys import Key
from bayplan_runtime.store import StoredVoyage, columns, cutoffs
from bayplan_runtime.store.stored_voyage import Head

_IN_CUTOFF = re.compile(r"containers\[([0-9]+)\]")


def _head(voyage: StoredVoyage) -> Voyage:
    return voyage.read(voyage.record.head, Head).voyage


def _vessel(voyage: StoredVoyage) -> Vessel:
    return voyage.read(voyage.record.vessel, Vessel)


def aliases_of(voyage: StoredVoyage) -> Mapping[str, str]:
    return _head(voyage).port_aliases


def _identity(voyage: StoredVoyage) -> Identity:
    head = _head(voyage)
    return Identity(head.ship, _vessel(voyage), head.id)


def reading(options: Mapping[str, Any], kept: Mapping[str, str] | None = None) -> dict[str, Any]:
    """A request's query, as the readers' arguments."""
    rest = {key: value for key, value in options.items() if key not in ("column", "strict", "mode")}
    return {**rest, "columns": merged(kept or {}, options.get("column", ()))}


def sailed_file(data: bytes, options: Mapping[str, Any]) -> TerminalFile:
    """A file that says what is on board, where a container may lack a fact."""
    file = read_terminal_file(data, keep_incomplete=True, **reading(options))
    refuse_questions(file.warnings if options.get("strict") else ())
    return file


class Arrival(NamedTuple):
    stowage: Stowage
    blocked: tuple[str, ...]  # the slots that are not to be used
    answer: Json  # what to say of the file
    ship: Ship
    questions: tuple[Question, ...]


def arrival_of(data: bytes, voyage: StoredVoyage, options: Mapping[str, Any]) -> Arrival:
    file, aliases = sailed_file(data, options), aliases_of(voyage)
    identity = Identity.on_arrival(Ship(), _vessel(voyage))
    stowage, warnings = to_stowage(file, ports=voyage.ports, aliases=aliases, identity=identity)
    refuse_questions(warnings if options.get("strict") else ())
    asked = questions_in(warnings)
    answer = {
        "questions": questions_to_json(asked),
        "warnings": listed(warnings),
        "understood": understanding(file, Ports(voyage.ports, aliases)),
    }
    return Arrival(stowage, file.blocked_slots, answer, file.header.ship, asked)


def forecast_in(
    data: bytes, voyage: StoredVoyage, options: Mapping[str, Any]
) -> tuple[tuple[Forecast, ...], Json]:
    """A forecast table's entries, and what to answer of the file."""
    file, route = (
        read_as_forecast(data, **reading(options)),
        Ports(voyage.ports, aliases_of(voyage)),
    )
    entries, warnings = forecast_on_route(file.forecast or (), route)
    understood = understanding(file, route)
    return entries, {"warnings": listed((*file.warnings, *warnings)), "understood": understood}


@dataclass
class Upload:
    file: TerminalFile
    route: list[str]
    warnings: dict[int, tuple[Problem, ...]] = field(default_factory=dict)  # by call
    aliases: Mapping[str, str] = field(default_factory=dict)
    named: dict[str, str] | None = None  # its port's columns, if this request names any
    adds: bool = False  # a whole list is added to the call's own
    strict: bool = False  # a question is an error
    prestow: bool = False  # the file gives the carrier's slots, and no list
    _last_read: tuple[Container, ...] = ()

    def __post_init__(self) -> None:
        self.ports = Ports(self.route, self.aliases)

    @classmethod
    def read(
        cls,
        data: bytes,
        voyage: StoredVoyage,
        port: str | None,
        sender: Key,
        options: Mapping[str, Any],
    ) -> Upload:
        """A file, read with the columns that are named for its port."""

        def read_for(at: str | None) -> Upload:
            kept = columns.get(store(), at) if at and sender.may_see(at) else {}
            how = reading(options, kept)
            named = how["columns"] if options.get("column") else None
            file = read_terminal_file(data, **how)
            prestow = options.get("mode") == "prestow"
            adds, strict = options.get("mode") == "add", bool(options.get("strict"))
            return cls(
                file,
                voyage.ports,
                {},
                aliases_of(voyage),
                named,
                adds,
                strict,
                prestow,
            )

        known = port or (sender.ports[0] if len(sender.ports) == 1 else None)
        upload = read_for(known)
        own = upload.file.kind == "table" and not known and upload.file.header.port
        if own and columns.get(store(), at := upload.ports.spelled(own)):
            return read_for(at)
        return upload

    def understood(self) -> Json:
        return understanding(self.file, self.ports)

    def accepted(self, port: str) -> Json:
        """Keep the named columns for the port's next list, and say how this one was read."""
        if self.named is not None:
            columns.put(store(), port, self.named)
        return {"understood": self.understood()}

    def off_route(self) -> list[Problem]:
        return self.ports.problems([self.ports.row(row, Findings()) for row in self.file.rows])

    def port(self, given: str | None, sender: Key) -> str | None:
        named = self.file.header.port and self.ports.spelled(self.file.header.port)
        return given or named or (sender.ports[0] if len(sender.ports) == 1 else None)

    def cutoff(
        self, voyage: StoredVoyage, port: str, call: int, adds: bool
    ) -> tuple[Cutoff, Warnings]:
        """The call's cutoff, once this file is applied to it."""
        cutoff, warnings = to_cutoff(
            as_addition(self.file) if adds and self.file.forecast is None else self.file,
            port,
            voyage.posted(call) if call < len(voyage.calls) else None,
            call=call,
            aboard=cutoffs.aboard(voyage, call),
            ports=self.route,
            aliases=self.aliases,
            identity=_identity(voyage),
            prestow=self.prestow,
        )
        cutoff, lacking = on_this_ship(cutoff, _vessel(voyage)) if self.prestow else (cutoff, ())
        return cutoff, warnings + lacking

    def posting(self, port: str | None, sender: Key) -> cutoffs.Posting:
        file = self.file
        if not (at := self.port(port, sender)):
            advice = "add ?port= or ?call= to the URL"
            raise InputError(Problem("port", f"the file names no port: {advice}"))
        amends = file.function not in ("original", "replace") or file.forecast is not None

        def read(voyage: StoredVoyage, call: int) -> Cutoff:
            if amends and call >= len(voyage.calls) and file.function not in ("add", "change"):
                raise Conflict(f"call {call} at {at} has no load list for this file to change yet")
            cutoff, found = self.cutoff(voyage, at, call, self.adds)
            refuse_questions(found if self.strict else ())
            self.warnings[call], self._last_read = found, cutoff.containers
            return cutoff

        return cutoffs.Posting(at, read, sender.name, amends=amends or self.adds or self.prestow)

    def by_row(self, error: InputError) -> InputError:
        """The same problems, placed by the file's rows or segments and not by the cutoff's list."""
        labels: dict[object, list[str]] = {}
        for row in reversed(self.file.rows):
            labels.setdefault(self._mark(row.box), []).append(row.label)

        off_route = cache(self.ports.off_route)

        def placed(problem: Problem) -> Problem:
            found = _IN_CUTOFF.match(problem.where)
            for box in self._last_read[int(found[1]) :][:1] if found else ():
                if rows := labels.get(self._mark(box)):
                    message = problem.message
                    if message.startswith(f"{box.pod} is not on the route"):
                        message = f"{box.pod} {off_route(box.pod)}"
                    return Problem(rows.pop() if rows[1:] else rows[0], message)
            return problem

        return InputError(*map(placed, error.problems))

    def _mark(self, box: Container) -> object:
        if box.id and not is_stand_in(box.id):
            return box.id
        return self.ports.spelled(box.pod), box.size_type, box.weight_kg
