from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from bayplan_cli.planning_options import fuel_options, with_fuel
from bayplan_cli.short_run import short_run
from bayplan_cli.terminal_files import Reading, questions_first, reading_options, strict_option
from bayplan_cli.vessel_files import known_options

if TYPE_CHECKING:
    from bayplan.formats.vessels.estimate import Known

_Tonnes = tuple[tuple[str, float], ...]  # by port
_PATH = click.Path(path_type=Path)


@click.command()
@click.argument("base", metavar="[VOYAGE]", type=_PATH, required=False)
@click.option("--arrival", type=_PATH, metavar="BAPLIE", help="What is on board at the first call.")
@click.option(
    "--load",
    "loads",
    metavar="[PORT=]FILE",
    multiple=True,
    help="A load list, or a COPRAR or VERMAS that changes one. PORT may be a call's number. "
    "May be repeated.",
)
@click.option(
    "--add", is_flag=True, help="Add the lists to those of their calls, not replace them."
)
@click.option("--forecast", type=_PATH, metavar="TABLE", help="The cargo expected at later calls.")
@click.option(
    "--from-forecast",
    "expected",
    metavar="PORT",
    multiple=True,
    help="Load what the forecast expects at a call, without numbers, to make its pre-stow.",
)
@click.option(
    "--prestow",
    "prestows",
    metavar="[PORT=]FILE",
    multiple=True,
    help="The carrier's MOVINS, whose slots the call's list is to fill. May be repeated.",
)
@click.option(
    "--vessel",
    type=_PATH,
    help="A vessel file, workbook, STAF or Open Vessel Definition. Default: from --arrival.",
)
@click.option("--ports", metavar="A,B,C", help="The calls in order. Default: from the files.")
@click.option(
    "--alias",
    "aliases",
    metavar="SPELLING=PORT",
    multiple=True,
    help="How a file spells a port of the route. The voyage keeps it. May be repeated.",
)
@click.option("--loop", is_flag=True, help="After the last call the ship starts again.")
@click.option("--id", "voyage_id", help="The voyage's number. Default: from the files.")
@click.option("--carrier", metavar="CODE", help="The ship's operator, for the files written.")
@click.option("--sender", metavar="NAME", help="The sender of those files, as agreed.")
@click.option("--recipient", metavar="NAME", help="Their recipient, as agreed.")
@click.option(
    "--arrives",
    "arrivals",
    metavar="PORT=TIME",
    multiple=True,
    help="A call's local time of arrival, written as for --departs. May be repeated.",
)
@click.option(
    "--departs",
    "departures",
    metavar="PORT=TIME",
    multiple=True,
    help="A call's local time of departure, such as NLRTM=2027-01-05T18:00. May be repeated.",
)
@click.option(
    "--cranes",
    metavar="PORT=N[xMOVES]",
    multiple=True,
    help="A port's cranes, and the moves an hour of each, such as SGSIN=6x30. May be repeated.",
)
@click.option(
    "--twin-lift",
    metavar="PORT",
    multiple=True,
    help="A port whose cranes lift two 20 ft at once. May be repeated.",
)
@click.option(
    "--allocation",
    "allocations",
    metavar="OPERATOR=LIMITS",
    multiple=True,
    help="An operator's share of the ship, such as MSK=teu:1200,tonnes:15000,plugs:80, or "
    "MSK=none to end it. May be repeated.",
)
@click.option(
    "--sailed",
    type=_PATH,
    metavar="FILE",
    multiple=True,
    help="The terminal's departure BAPLIE, or each of its COARRIs. The voyage then starts from "
    "there, at the next call.",
)
@click.option("--plan", type=_PATH, help="The plan to compare --sailed with.")
@click.option("--out", type=_PATH, help="The voyage file to write. Default: VOYAGE.")
@click.option(
    "--answer",
    "answers",
    metavar="QUESTION=N",
    multiple=True,
    help="Settle a question with its reading number N, such as 3fa9c1d2=2. May be repeated.",
)
@fuel_options
@strict_option
@reading_options
@known_options
@short_run()
def command(
    base: Path | None,
    arrival: Path | None,
    loads: tuple[str, ...],
    add: bool,
    expected: tuple[str, ...],
    prestows: tuple[str, ...],
    forecast: Path | None,
    vessel: Path | None,
    ports: str | None,
    loop: bool,
    voyage_id: str | None,
    sailed: tuple[Path, ...],
    plan: Path | None,
    out: Path | None,
    aliases: tuple[str, ...],
    arrivals: tuple[str, ...],
    departures: tuple[str, ...],
    cranes: tuple[str, ...],
    twin_lift: tuple[str, ...],
    allocations: tuple[str, ...],
    answers: tuple[str, ...],
    fuel: _Tonnes,
    burn: _Tonnes,
    burn_per_day: _Tonnes,
    strict: bool,
    reading: Reading,
    known: Known,
    **parties: str | None,
) -> None:
    """Make a voyage file from terminal files, or add them to VOYAGE.

    \b
    bayplan voyage --arrival arrival.edi --load loads.csv --out voyage.json
    bayplan voyage voyage.json --load changes.edi
    bayplan voyage voyage.json --sailed actual.edi --plan plan/plan.json --out next.json
    """
    from bayplan_cli.allocations import with_allocations
    from bayplan_cli.voyage_draft import Draft

    if not base and not (arrival or vessel):
        raise click.UsageError("give --arrival or --vessel for a new voyage, or a VOYAGE to extend")
    if not (target := out or base):
        raise click.UsageError("give --out, for the new voyage file")
    if bool(plan) != bool(sailed):
        raise click.UsageError("--sailed and --plan, the plan that it replaces, go together")
    if sailed and (not base or arrival):
        raise click.UsageError("--sailed needs a VOYAGE, and takes the place of --arrival")

    with questions_first() as asked:
        draft = Draft(base, reading)
        times = _pairs(arrivals, "--arrives"), _pairs(departures, "--departs")
        draft.set_particulars(_pairs(aliases, "--alias"), *times, parties)
        if sailed and plan:
            draft.sail(sailed, plan, vessel)
        draft.read(arrival, loads, forecast)
        draft.set_vessel(vessel, known)
        draft.set_route(ports, loop, voyage_id)
        draft.take_cargo(add)
        draft.take_prestows(expected, prestows)
        draft.set_terminals(_pairs(cranes, "--cranes"), twin_lift)
        draft.voyage = with_fuel(draft.voyage, fuel, burn, burn_per_day)
        draft.voyage = with_allocations(draft.voyage, _pairs(allocations, "--allocation"))
        draft.answer(_pairs(answers, "--answer"))
        asked += draft.questions()
        draft.write(target, strict)


def _pairs(given: tuple[str, ...], option: str) -> dict[str, str]:
    pairs = [[part.strip() for part in text.rpartition("=")] for text in given]
    if not all(key and value for key, _, value in pairs):
        raise click.BadParameter("needs a word on each side of =", param_hint=option)
    return {key: value for key, _, value in pairs}
