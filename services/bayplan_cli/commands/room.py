from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from bayplan.model import InputError, Problem, route_at
from bayplan_cli.plan_report import echo_rows


@click.command()
@click.argument("voyage_file", metavar="VOYAGE", type=click.Path(path_type=Path))
@click.option("--from", "--pol", "pol", metavar="PORT", help="Leave out the calls before this.")
@click.option(
    "--plan",
    "plan_file",
    type=click.Path(path_type=Path),
    help="Start from this plan.json, instead of planning the cutoffs first.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the answer as JSON.")
def command(voyage_file: Path, pol: str | None, plan_file: Path | None, as_json: bool) -> None:
    """Say how many more TEU, tonnes and reefers she can take, and which limit ends it.

    The voyage is planned to its end, on its cutoffs and then on its forecast, and each leg is
    loaded full on trial. No file is changed. The exit status is 1 if a call has no valid plan.
    """
    import json

    from bayplan.desk.room import room_to_json
    from bayplan.formats.json.files import read_plan, read_voyage
    from bayplan.planner import check_voyage
    from bayplan.rules.replay import calls_of

    voyage = read_voyage(voyage_file)
    check_voyage(voyage)
    ports = route_at(voyage, len(voyage.cutoffs)).ports
    if pol is not None and pol not in ports:
        known = ", ".join(dict.fromkeys(ports))
        raise InputError(Problem("--from", f"{pol} is not on the route ({known})"))
    done = calls_of(voyage, read_plan(plan_file, voyage)) if plan_file else []
    answer = room_to_json(voyage, done, ports.index(pol) if pol else 0)
    if as_json:
        click.echo(json.dumps(answer, indent=1, ensure_ascii=False))
    else:
        _echo(answer)
    raise SystemExit(0 if answer["complete"] else 1)


def _echo(answer: dict[str, Any]) -> None:
    rows = [["call", "from", "to", "TEU", "ended by", "tonnes", "ended by", "reefers", "ended by"]]
    for pair in answer["pairs"]:
        rows.append([str(pair["call"] + 1), pair["pol"], pair["pod"] + "*" * pair["next_round"]])
        for found in map(pair.get, answer["cargo"]):
            rows[-1] += f"{found['free']:,}", f"{found['limit_in_words']}, {_leg(found['leg'])}"
    if answer["pairs"]:
        echo_rows(rows, to_the_left=(1, 2, 4, 6, 8))
        click.echo("\n".join(["", *answer["notes"], f"Not firm. {answer['checks']}"]))
    elif answer["complete"]:
        click.echo("She has no leg left to sail.")
    for warning in answer["warnings"]:
        click.echo(f"warning: {warning}", err=True)


def _leg(leg: dict[str, Any]) -> str:
    return f"{leg['from']}-{leg['to']}"
