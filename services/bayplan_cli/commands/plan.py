from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bayplan.model import Call, Departure, InputError, Plan, Voyage
from bayplan_cli.cargo_report import echo_ashore, echo_over_allocation
from bayplan_cli.plan_report import (
    PortTable,
    counted,
    echo_conditions,
    echo_list,
    echo_prestows,
    echo_questions,
    echo_stays,
    echo_unchecked_codes,
    warnings_of,
    with_checks,
)
from bayplan_cli.planning_options import fuel_options, planning_options, with_fuel
from bayplan_cli.short_run import short_run

if TYPE_CHECKING:
    from bayplan.planner import Timings

_WITH_FUEL = "voyage-with-fuel.json"


@click.command()
@click.argument("voyage_file", metavar="VOYAGE", type=click.Path(path_type=Path))
@click.option("--out", required=True, metavar="DIR", type=Path, help="The folder for the plan.")
@planning_options
@fuel_options
@click.option("--strict", is_flag=True, help="Plan nothing while a question on a list is open.")
@click.option("--json-only", is_flag=True, help="Write no drawing and no BAPLIE.")
@short_run()
def command(voyage_file: Path, out: Path, json_only: bool, strict: bool, **settings: Any) -> None:
    """Plan every cutoff of a voyage, in this process.

    Writes plan.json, plan.html and a BAPLIE for each departure. The flags override the voyage's
    own settings. Exit status: 0 done, 1 no valid plan, 2 bad input.
    """
    from bayplan.formats.json.consistency import voyage_warnings
    from bayplan.formats.json.files import read_voyage
    from bayplan.formats.json.voyage import with_settings
    from bayplan.planner import check_voyage
    from bayplan_cli import plan_folder

    bunkers = [settings.pop(flag) for flag in ("fuel", "burn", "burn_per_day")]
    try:
        voyage = with_fuel(with_settings(read_voyage(voyage_file), **settings), *bunkers)
        echo_questions(voyage, strict)
        check_voyage(voyage)
    except InputError:
        if voyage_file.suffix.lower() in (".edi", ".csv", ".xlsx", ".xls"):
            click.echo(
                "note: `bayplan voyage` makes a voyage file from a terminal's files", err=True
            )
        if (out / "plan.json").exists():
            click.echo(f"note: {out / 'plan.json'} is from an earlier run", err=True)
        raise
    plan_folder.clear(out, voyage_file)
    for problem in voyage_warnings(voyage):
        click.echo(f"warning: {problem}", err=True)
    plan = _plan_with_table(voyage)
    written = plan_folder.write_all(out, voyage, plan, json_only)
    _remark_on(voyage, plan)
    click.echo(f"Wrote {', '.join(written)} in {out}")
    _keep_fuel(voyage if any(bunkers) else None, out / _WITH_FUEL, voyage_file)
    _sum_up(plan)
    raise SystemExit(0 if plan.ready else 1)


def _keep_fuel(fuelled: Voyage | None, path: Path, source: Path) -> None:
    """A plan holds only with the fuel that it was made for, so that goes into its folder."""
    from bayplan.formats.json.files import write_voyage

    if fuelled:
        write_voyage(fuelled, path)
        click.echo(f"note: check and export this plan with {path}, which has this fuel")
    elif path.exists() and not path.samefile(source):
        path.unlink()


def _plan_with_table(voyage: Voyage) -> Plan:
    from bayplan.planner import plan_voyage

    cutoffs, seconds = voyage.cutoffs, []
    click.echo(f"{voyage.id}: {voyage.vessel.teu:,} TEU, {counted(len(cutoffs), 'cutoff')}")
    if not cutoffs:
        return plan_voyage(voyage)
    table = PortTable((cutoff.port for cutoff in cutoffs), ("cost", "estimate", "seconds"))

    def show_next(index: int) -> None:
        if index < len(cutoffs):
            _status(f"planning {cutoffs[index].port}, call {index + 1} of {len(cutoffs)} …")

    def on_call(call: Call, departure: Departure, timings: Timings) -> None:
        seconds.append(timings.total)
        bound = "-" if departure.bound is None else f"{departure.bound:,.1f}"
        _status("")
        table.add(departure, len(call.load), f"{departure.cost:,.1f}", bound, f"{seconds[-1]:.2f}")
        show_next(call.index + 1)

    show_next(0)
    try:
        plan = plan_voyage(voyage, on_call)
    finally:
        _status("")
    table.close("", "", f"{sum(seconds):.2f}")
    return plan


def _status(text: str) -> None:
    if sys.stderr.isatty():
        click.echo(f"\r\x1b[K{text}", nl=False, err=True)


def _remark_on(voyage: Voyage, plan: Plan) -> None:
    from bayplan.rules.replay import calls_of

    calls = calls_of(voyage, plan)[: len(plan.departures)]
    echo_conditions(calls)
    echo_stays(calls)
    echo_prestows(calls)
    echo_unchecked_codes(plan.departures)
    echo_list("warning", warnings_of(plan.departures, by_rule=True), "see plan.json", err=True)
    echo_ashore(calls)
    echo_over_allocation(voyage, plan.departures)


def _sum_up(plan: Plan) -> None:
    if plan.failure:
        port, faults = plan.failure.port, plan.failure.verdict.faults
        echo_list("fault", [f"{port}: {f.message}" for f in faults], "see plan.json", err=True)
        before = counted(len(plan.departures), "earlier departure")
        click.echo(f"No valid plan was found for {port}. The plan holds {before}.", err=True)
    else:
        ashore_count = counted(plan.left_ashore, "container")
        ready = f"Ready: {counted(plan.shifts, 'shift')}, {ashore_count} left ashore."
        click.echo(with_checks(ready, plan.departures))
