"""Every file that a departure, or a terminal's file, can be written as."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from operator import itemgetter

from bayplan.formats.fields import Json
from bayplan.formats.terminal.documents import file_to_json
from bayplan.formats.terminal.edifact.write import Placed, baplie22, baplie31, movins
from bayplan.formats.terminal.file import Header, TerminalFile, refusal
from bayplan.formats.terminal.identity import named
from bayplan.formats.terminal.moves import as_stowed, moves_of
from bayplan.formats.terminal.plannable import is_empty
from bayplan.formats.terminal.tables.cranes import crane_grid, stay_grid
from bayplan.formats.terminal.tables.write import (
    Grid,
    container_grid,
    rolled_grid,
    shift_grid,
    to_csv,
    to_xlsx,
)
from bayplan.model import Call, Departure
from bayplan.quay.order import order_of_work
from bayplan.rules.rolling import ashore_costs, connects

Write = Callable[[str, Call, Departure], bytes]

_EDIFACT = "application/edifact"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True)
class Writer:
    name: str
    title: str
    file_name: str
    media_type: str
    write: Write  # of the voyage's id, a call and its departure
    unpriced: Write | None = None  # without the costs, if the file has any


def departure_file(writer: Writer, call: Call) -> str:
    """A name that is safe on any disk and in any header, such as 01-USLGB-baplie22.edi."""
    return f"{call.index + 1:02}-{re.sub('[^A-Za-z0-9]', '_', call.port)}-{writer.file_name}"


def _header(voyage: str, call: Call) -> Header:
    ship, carrier = named(call.ship, call.vessel), call.vessel.notes.get("carrier")
    after = call.route.horizon[call.index + 1 :]
    here, there = (
        call.route.entry_at(call.times, at) if at < len(call.route.horizon) else None
        for at in (call.index, call.index + 1)
    )
    return Header(
        ship.name,
        ship.call_sign,
        ship.imo,
        voyage,
        call.carrier or (str(carrier)[:35] if carrier else None),
        call.port,
        next(iter(after), None),
        departure=_time(here.departure if here else None),
        next_arrival=_time(there.arrival if there else None),
        sender=call.sender,
        recipient=call.recipient,
    )


def _time(text: str | None) -> datetime | None:
    return datetime.fromisoformat(text) if text else None


def _baplie(version: Callable[[Header, Placed], bytes]) -> Write:
    def write(voyage: str, call: Call, departure: Departure) -> bytes:
        placed = sorted(departure.stowage, key=lambda pair: (pair[1], not pair[0].breakbulk))
        # Estimated tanks are not the ship's, so their ballast means nothing to her.
        header = _header(voyage, call)
        if "tanks" not in call.vessel.estimated:
            header = replace(
                header, ballast_t=departure.ballast_t, arrival_ballast_t=departure.arrival_ballast_t
            )
        return version(header, ((as_stowed(call, box, at), at) for box, at in placed))

    return write


def _movins(voyage: str, call: Call, departure: Departure) -> bytes:
    return movins(_header(voyage, call), moves_of(call, departure))


def _lists(call: Call, departure: Departure) -> Mapping[str, Grid]:
    moves = moves_of(call, departure)
    return {
        "Loads": container_grid(
            (replace(box, empty=is_empty(box)), at) for box, _, at, _ in moves.loads
        ),
        "Discharges": container_grid((lift.box, lift.old) for lift in moves.discharges),
        "Shifts": shift_grid(moves.shifts),
    }


def _csv(title: str) -> Writer:
    def write(_: str, call: Call, departure: Departure) -> bytes:
        return to_csv(_lists(call, departure)[title])

    return Writer(
        f"{title.lower()}-csv", f"{title} (CSV)", f"{title.lower()}.csv", "text/csv", write
    )


def _cranes(_: str, call: Call, departure: Departure) -> bytes:
    return to_csv(crane_grid(departure, order_of_work(call, departure), call.load))


def _xlsx(_: str, call: Call, departure: Departure) -> bytes:
    order = order_of_work(call, departure)
    header, *lifts = crane_grid(departure, order, call.load)
    by_crane = [header, *sorted(lifts, key=itemgetter(0))]
    return to_xlsx({**_lists(call, departure), "Cranes": by_crane, "Stay": stay_grid(order)})


def _rolled(kind: str, media_type: str, save: Callable[[Grid], bytes]) -> Writer:
    """What the call leaves ashore, as a load list for the next ship."""

    def write(_: str, call: Call, departure: Departure, priced: bool = True) -> bytes:
        ashore = {each.id: each for each in departure.left_ashore}
        costs = ashore_costs(call) if priced and ashore else {}
        rows = [
            (
                replace(box, pol=call.port, rolled=True, transhipment=connects(box)),
                round(costs[box.id], 2) if costs else None,
                ashore[box.id].reason,
                ashore[box.id].gave_way_to,
            )
            for box in call.load
            if box.id in ashore
        ]
        return save(rolled_grid(rows))

    name, title = f"rolled-{kind}", f"Rolled list ({kind.upper()})"
    return Writer(name, title, f"rolled.{kind}", media_type, write, partial(write, priced=False))


WRITERS: Mapping[str, Writer] = {
    writer.name: writer
    for writer in (
        Writer("baplie22", "BAPLIE 2.2", "baplie22.edi", _EDIFACT, _baplie(baplie22)),
        Writer("baplie31", "BAPLIE 3.1", "baplie31.edi", _EDIFACT, _baplie(baplie31)),
        Writer("movins", "MOVINS", "movins.edi", _EDIFACT, _movins),
        *map(_csv, ("Loads", "Discharges", "Shifts")),
        Writer("cranes-csv", "Cranes' lifts (CSV)", "cranes.csv", "text/csv", _cranes),
        Writer("xlsx", "Loads, discharges, shifts and cranes (XLSX)", "moves.xlsx", XLSX, _xlsx),
        _rolled("csv", "text/csv", to_csv),
        _rolled("xlsx", XLSX, lambda grid: to_xlsx({"Containers": grid})),
    )
}


def _json(lists: Json) -> str:
    """One container a line, for grep and diff."""
    parts = (
        f'"{key}": [' + ",".join(f"\n {json.dumps(entry)}" for entry in entries) + "\n]"
        for key, entries in lists.items()
    )
    return "{" + ", ".join(parts) + "}\n"


def convert(file: TerminalFile, to: str) -> bytes:
    """The file's containers as "json", "baplie22", "baplie31", "csv" or "xlsx"."""
    if to == "json":
        return _json(file_to_json(file)).encode()
    if file.forecast is not None:
        raise refusal("is a forecast, which can only be converted to json")
    if any(part.function not in ("original", "replace") for part in file.parts or (file,)):
        raise refusal(f"changes an earlier list, which {to} cannot say: convert it to json")
    if len({row.move for row in file.rows}) > 1:
        raise refusal(f"lists several kinds of move, which {to} cannot say: convert it to json")
    placed = [(row.box, row.position) for row in file.rows]
    if to in ("csv", "xlsx"):
        grid = container_grid(placed)
        return to_csv(grid) if to == "csv" else to_xlsx({"Containers": grid})
    return {"baplie22": baplie22, "baplie31": baplie31}[to](file.header, placed)
