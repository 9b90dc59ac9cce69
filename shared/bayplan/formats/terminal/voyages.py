"""A voyage, taken forward by terminal files: a load list, or the BAPLIE of a ship that sailed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from bayplan.formats.terminal.booked import as_booked, taken_back
from bayplan.formats.terminal.cargo import to_cutoff
from bayplan.formats.terminal.file import Findings, TerminalFile, Warnings, refusal
from bayplan.formats.terminal.identity import Identity
from bayplan.formats.terminal.ports import Ports
from bayplan.formats.terminal.prestows import forecast_list, on_this_ship
from bayplan.formats.terminal.read import combined
from bayplan.model import Call, Cutoff, Forecast, Stowage, Voyage, route_at
from bayplan.model.call import consumables_from, rerouted


def rotation_of(voyage: Voyage) -> tuple[str, ...]:
    return route_at(voyage, len(voyage.cutoffs)).ports


def ports_of(voyage: Voyage) -> Ports:
    return Ports(rotation_of(voyage), voyage.port_aliases)


def by_port(file: TerminalFile, route: Ports) -> list[TerminalFile]:
    """A table of several calls' loads as one for each, in the order of the route."""
    ports = route.route
    pols = [route.spelled(row.box.pol or "") for row in file.rows]
    if file.kind != "table" or file.header.port or not pols or not set(pols) <= set(ports):
        return [file]
    return [
        replace(
            file,
            header=replace(file.header, port=port),
            held=tuple(row for row in file.held if route.spelled(row.box.pol or "") == port),
            rows=tuple(row for row, pol in zip(file.rows, pols, strict=True) if pol == port),
        )
        for port in dict.fromkeys(ports)
        if port in pols
    ]


def by_call(file: TerminalFile, voyage: Voyage) -> list[TerminalFile]:
    """A VERMAS as one for each call that lists its containers; any other file by its ports."""
    if file.kind != "vermas":
        return by_port(file, ports_of(voyage))
    calls = {box.id: at for at, cutoff in enumerate(voyage.cutoffs) for box in cutoff.containers}
    known = sorted({calls[row.box.id] for row in file.rows if row.box.id in calls}) or [0]

    def share(part: TerminalFile, call: int) -> TerminalFile:
        rows = (row for row in part.rows if calls.get(row.box.id, known[0]) == call)
        return replace(part, rows=tuple(rows))

    return [combined([share(part, call) for part in file.parts or (file,)]) for call in known]


def call_for(voyage: Voyage, file: TerminalFile, named: str | None = None) -> int:
    """The call that a load list is for. `named` is a port, or a call's number from 1."""
    ports, known = rotation_of(voyage), len(voyage.cutoffs)
    if named and named not in ports and named.isdecimal():
        if not 1 <= int(named[:9]) <= len(ports):
            raise refusal(f"the voyage has no call {named}: it has {len(ports)}")
        return int(named) - 1
    if file.kind == "vermas" and not named:
        numbers = {row.box.id for row in file.rows}
        for at, cutoff in reversed(list(enumerate(voyage.cutoffs))):
            if any(box.id in numbers for box in cutoff.containers):
                return at
    port = ports_of(voyage).spelled(named or file.header.port or "")
    changes = file.function not in ("original", "replace")
    if port not in ports:
        if named or (port and file.kind not in ("table", "baplie")):
            raise refusal(f"is for {port}, which {ports_of(voyage).off_route(port)}")
        loaded = [at for at, cutoff in enumerate(voyage.cutoffs) if cutoff.containers]
        last = max(loaded, default=-1)
        return max(last, 0) if changes else min(last + 1, len(ports) - 1)
    calls = [at for at, each in enumerate(ports) if each == port]
    if file.function == "original":
        return next((at for at in calls if at >= known - 1), calls[-1])
    return max((at for at in calls if at < known), default=calls[0])


def with_load(
    voyage: Voyage, index: int, file: TerminalFile, prestow: bool = False
) -> tuple[Voyage, Warnings]:
    """Apply a list or a `prestow` to call `index`. Earlier calls without a cutoff load nothing."""
    ports = rotation_of(voyage)
    cutoffs = [*voyage.cutoffs, *map(Cutoff, ports[len(voyage.cutoffs) : index + 1])]
    aboard = dict(voyage.on_board.containers)
    for cutoff in cutoffs[:index]:
        staying = (rerouted(box, cutoff) for box in aboard.values())
        aboard = {box.id: box for box in staying if box.pod != cutoff.port}
        aboard.update((box.id, box) for box in cutoff.containers)
    before = cutoffs[index].containers
    cutoffs[index], warnings = to_cutoff(
        file,
        ports[index],
        cutoffs[index],
        call=index,
        aboard=aboard,
        ports=ports,
        aliases=voyage.port_aliases,
        identity=Identity.of(voyage),
        prestow=prestow,
    )
    if prestow:
        cutoffs[index], lacking = on_this_ship(cutoffs[index], voyage.vessel)
        warnings += lacking
    elif file.kind != "json":  # which is taken as it is
        whole = file.function in ("original", "replace")
        kept = as_booked(before, cutoffs[index].containers, carriers_own=whole)
        cutoffs[index] = replace(cutoffs[index], containers=kept)
    warnings += tuple(taken_back(before, cutoffs[index].containers))
    return replace(voyage, cutoffs=tuple(cutoffs)), warnings


def with_expected_load(voyage: Voyage, index: int) -> tuple[Voyage, Warnings]:
    """Give call `index` the containers that the forecast expects there, without numbers."""
    known = [each.forecast for each in voyage.cutoffs[: index + 1] if each.forecast is not None]
    port = rotation_of(voyage)[index]
    return with_load(voyage, index, forecast_list([voyage.forecast, *known][-1], port, index))


def forecast_on_route(
    forecast: Sequence[Forecast], route: Ports
) -> tuple[tuple[Forecast, ...], Warnings]:
    """The entries in the route's spellings. A port that is not on it is refused."""
    findings, entries = Findings(), route.forecast(forecast)
    for port in dict.fromkeys(port for entry in entries for port in (entry.pol, entry.pod)):
        if port not in route.route:
            findings.error("", f"{port} {route.off_route(port)}")
    return entries, findings.close()


def with_forecast(voyage: Voyage, forecast: Sequence[Forecast], call: int | None = None) -> Voyage:
    """The forecast as known from `call` on, so that earlier plans do not change.

    Without `call`, that is the latest cutoff.
    """
    entries, cutoffs = tuple(forecast), list(voyage.cutoffs)
    first = max(len(cutoffs) - 1, 0) if call is None else call
    cutoffs[first:] = (replace(cutoff, forecast=None) for cutoff in cutoffs[first:])
    if not first:
        return replace(voyage, forecast=entries, cutoffs=tuple(cutoffs))
    cutoffs[first] = replace(cutoffs[first], forecast=entries)
    return replace(voyage, cutoffs=tuple(cutoffs))


def sailed_on(
    voyage: Voyage, call: Call, stowage: Stowage, ballast_t: Mapping[str, float] | None = None
) -> Voyage:
    """The rest of the voyage, for a ship that has left `call` as `stowage`.

    `ballast_t` is what she arrives with at the next call.
    """
    done, route = call.index + 1, call.route
    ports = route.ports[done:]
    loop = route.horizon != route.ports
    if loop:  # go on round, until every port is on the list again
        for port in route.horizon[len(route.ports) :]:
            if not set(route.ports) <= set(ports):
                ports += (port,)
    if not ports:
        raise refusal(f"{call.port} is the voyage's last call, so there is nothing left to plan")

    def ahead(forecast: Sequence[Forecast]) -> tuple[Forecast, ...]:
        return tuple(
            entry if entry.call is None else replace(entry, call=entry.call - done)
            for entry in forecast
            if entry.pol in ports and (entry.call is None or entry.call >= done)
        )

    cutoffs = tuple(
        cutoff if cutoff.forecast is None else replace(cutoff, forecast=ahead(cutoff.forecast))
        for cutoff in voyage.cutoffs[done:]
    )
    forecast = ahead(call.forecast)
    return replace(
        voyage,
        ports=ports,
        loop=loop,
        on_board=stowage,
        forecast=forecast,
        cutoffs=cutoffs,
        questions=(),
        consumables=consumables_from(voyage, done),
        times=route.entries_from(voyage.times, done),
        terminals=route.entries_from(call.terminals, done),
        ballast_t=ballast_t or {},
    )
