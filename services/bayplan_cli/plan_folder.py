"""The folder that a plan is written to."""

from __future__ import annotations

import re
import tempfile
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING

import click

from bayplan.formats.json.files import write_file, write_json
from bayplan.formats.json.plan import plan_to_json, prestow_to_json
from bayplan.model import Call, Departure, InputError, Plan, Problem, Voyage
from bayplan.rules.replay import calls_of

if TYPE_CHECKING:
    from bayplan.formats.terminal import TerminalFile

_OURS = (
    "plan.json",
    "plan.html",
    "departure.edi",
    "[0-9][0-9]*-*-baplie22.edi",
    "[0-9][0-9]*-*-rolled.csv",
)


def clear(out: Path, source: Path) -> None:
    """Remove an earlier run's plan, so that a run that stops half way leaves none to be loaded."""
    if out.exists() and not out.is_dir():
        raise InputError(Problem(str(out), "is a file: --out needs a folder"))
    old = [path for pattern in _OURS for path in out.glob(pattern)]
    if source.resolve() in (path.resolve() for path in old):
        raise InputError(Problem(str(source), "would be overwritten: choose another --out"))
    out.mkdir(parents=True, exist_ok=True)
    try:
        tempfile.TemporaryFile(dir=out).close()
    except OSError as error:
        raise InputError(Problem(str(out), f"cannot be written to: {error.strerror}")) from None
    for path in old:
        path.unlink()


def write_all(out: Path, voyage: Voyage, plan: Plan, json_only: bool = False) -> list[str]:
    """Write the plan, its drawing and the ready departures' files; say what was written."""
    document = plan_to_json(plan)
    if any(cutoff.prestow for cutoff in voyage.cutoffs):
        for entry, pair in zip(document["departures"], calls_of(voyage, plan), strict=False):
            entry.update(prestow_to_json(*pair))
    write_json(out / "plan.json", document)
    if json_only:
        return ["plan.json"]
    from bayplan.drawing import plan_html

    calls = calls_of(voyage, plan)
    write_file(out / "plan.html", plan_html(voyage.id, calls))
    return [
        "plan.json",
        "plan.html",
        *_write_baplies(out, voyage.id, calls),
        *_write_rolled(out, voyage.id, calls),
    ]


def earlier_baplies(voyage: Voyage, path: Path, file: TerminalFile) -> list[Path]:
    """The BAPLIEs beside `path` of the calls before its own, which say how the ship arrived."""
    from bayplan.formats.terminal import departure_of

    number = re.match("([0-9]{2,3})-", path.name)
    index = departure_of(voyage, file, int(number[1]) - 1 if number else None)
    found = [
        min(path.parent.glob(f"{at + 1:02}-*-baplie*.edi"), default=None) for at in range(index)
    ]
    if lacking := [voyage.cutoffs[at].port for at, each in enumerate(found) if not each]:
        cause = (
            f"is the departure of call {index + 1}, and no BAPLIE beside it is that from "
            f"{', '.join(lacking)}: give every departure from the first on, or the plan file"
        )
        raise InputError(Problem("", cause))
    return [each for each in found if each]


def _write_baplies(out: Path, voyage: str, calls: list[tuple[Call, Departure]]) -> list[str]:
    from bayplan.formats.terminal import WRITERS, departure_file

    writer, written = WRITERS["baplie22"], []
    for call, departure in calls:
        if not departure.ready:
            break
        try:
            content = writer.write(voyage, call, departure)
        except InputError as error:  # the plan itself stands
            click.echo(f"warning: no BAPLIE for {call.port}: {error.problems[0]}", err=True)
            continue
        written.append(departure_file(writer, call))
        write_file(out / written[-1], content)
        if call.index == len(calls) - 1:
            write_file(out / "departure.edi", content)
            return [*_in_short(written), "departure.edi"]
    return _in_short(written)


def _write_rolled(out: Path, voyage: str, calls: list[tuple[Call, Departure]]) -> list[str]:
    from bayplan.formats.terminal import WRITERS, departure_file

    writer, written = WRITERS["rolled-csv"], []
    for call, departure in takewhile(lambda pair: pair[1].ready, calls):
        if departure.left_ashore:
            written.append(departure_file(writer, call))
            write_file(out / written[-1], writer.write(voyage, call, departure))
    return _in_short(written)


def _in_short(names: list[str]) -> list[str]:
    return [f"{names[0]} to {names[-1]}"] if len(names) > 2 else names
