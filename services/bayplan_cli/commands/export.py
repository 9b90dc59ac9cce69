from __future__ import annotations

from functools import partial
from pathlib import Path

import click

_PATH = click.Path(path_type=Path)


@click.command()
@click.argument("voyage_file", metavar="VOYAGE", type=_PATH)
@click.argument("plan_file", metavar="PLAN", type=_PATH)
@click.option("--out", required=True, type=_PATH, help="Folder for the files.")
@click.option(
    "--to",
    metavar="FORMAT",
    multiple=True,
    help="baplie22, baplie31, movins, loads-csv, discharges-csv, shifts-csv, cranes-csv, xlsx, "
    "rolled-csv or rolled-xlsx. May be repeated. Default: all.",
)
@click.option(
    "--no-values", is_flag=True, help="Leave the values out of the lists, as for a terminal."
)
def command(
    voyage_file: Path, plan_file: Path, out: Path, to: tuple[str, ...], no_values: bool
) -> None:
    """Write a plan's departures as BAPLIE, MOVINS, CSV and XLSX.

    The plan is checked first. A departure that breaks a rule is not written, nor any after it.
    """
    from bayplan.desk.terminal_copy import written_without_values
    from bayplan.formats.json.files import read_plan, read_voyage, write_file
    from bayplan.formats.terminal import WRITERS, departure_file
    from bayplan.rules.replay import calls_of

    formats = click.Choice(list(WRITERS), case_sensitive=False)
    writers = [WRITERS[formats.convert(name, None, None)] for name in to or WRITERS]
    voyage = read_voyage(voyage_file)
    for call, departure in calls_of(voyage, read_plan(plan_file, voyage)):
        if not departure.ready:
            for breach in departure.verdict.faults:
                click.echo(f"not valid: {call.port}: {breach.message}", err=True)
            raise click.exceptions.Exit(1)
        for writer in writers:
            path = out / departure_file(writer, call)
            write = partial(written_without_values, writer) if no_values else writer.write
            write_file(path, write(voyage.id, call, departure))
            click.echo(path)
