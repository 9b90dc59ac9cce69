from __future__ import annotations

from pathlib import Path

import click

from bayplan_cli.cargo_report import echo_allocations


@click.command()
@click.argument("voyage_file", metavar="VOYAGE", type=click.Path(path_type=Path))
@click.option(
    "--plan",
    "plan_file",
    type=click.Path(path_type=Path),
    help="Count what sails in this plan.json, instead of all that is booked.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the answer as JSON.")
def command(voyage_file: Path, plan_file: Path | None, as_json: bool) -> None:
    """Show each operator's TEU, tonnes and plugs on every leg, against its allocation.

    It counts what is on board, booked and forecast. Nothing is planned, and no file is changed.
    """
    import json

    from bayplan.desk.allocations import allocations_to_json
    from bayplan.formats.json.files import read_plan, read_voyage

    voyage = read_voyage(voyage_file)
    departures = read_plan(plan_file, voyage).departures if plan_file else ()
    answer = allocations_to_json(voyage, departures)
    if as_json:
        click.echo(json.dumps(answer, indent=1, ensure_ascii=False))
    elif voyage.allocations:
        echo_allocations(answer)
    else:
        click.echo(f"{voyage.id} gives no allocations; `bayplan voyage --allocation` adds one.")
