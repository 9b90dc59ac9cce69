"""The value that overbooked ships carry: against a bound at one call, and over whole voyages."""

from __future__ import annotations

from pathlib import Path
from statistics import fmean, stdev

import click

import bayplan
from bayplan.formats.vessels.read import vessel_from_bytes
from tests import builders, overbooking

_BOUND_SEEDS = range(3)


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--teu", default=1000, help="Of the generated ship that sails the voyages.")
@click.option("--voyages", default=20)
@click.option("--first-seed", default=0)
@click.option(
    "--profile",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A real ship, to overbook with heavy cargo.",
)
def main(teu: int, voyages: int, first_seed: int, profile: Path | None) -> None:
    click.echo("| one call | share of the bound | ashore | split bookings | overstows |")
    click.echo("| --- |" + " ---: |" * 4)
    for ship in (builders.vessel(6, 4, 4, 3), builders.vessel(14, 4, 5, 4, 2)):
        calls = [overbooking.one_call(ship, first_seed + n, reefers=False) for n in _BOUND_SEEDS]
        _against_bound(f"{ship.teu:,} TEU, no limits", calls)
    if profile:
        ship = vessel_from_bytes(profile.read_bytes())
        calls = [overbooking.heavy_call(ship, first_seed + n) for n in _BOUND_SEEDS]
        _against_bound(f"{profile.stem}, heavy cargo", calls)
    _against_first_come(bayplan.generate_vessel(teu), range(first_seed, first_seed + voyages))


def _against_bound(name: str, voyages: list[bayplan.Voyage]) -> None:
    rows = []
    for voyage in voyages:
        plan, load = bayplan.plan(voyage), voyage.cutoffs[0].containers
        [departure] = plan.departures
        share = overbooking.value_carried(voyage, plan) / overbooking.linear_bound(voyage)
        split = overbooking.split_bookings(load, departure)
        rows.append((100 * share, plan.left_ashore, len(split), departure.verdict.overstows.added))
    shares, *counts = zip(*rows, strict=True)
    means = " | ".join(f"{fmean(each):.0f}" for each in counts)
    click.echo(f"| {name} | {min(shares):.2f} to {max(shares):.2f}% | {means} |")


def _against_first_come(ship: bayplan.Vessel, seeds: range) -> None:
    policies = {
        "first come, first served": overbooking.first_come,
        "values in the lists": lambda v: overbooking.with_values(v, lambda _, box: box.value),
        "values in the forecast too": lambda voyage: voyage,
    }
    voyages, first = [overbooking.line(ship, seed) for seed in seeds], []
    click.echo("\n| voyages | more value | its standard error | least | ashore | shifts | failed |")
    click.echo("| --- |" + " ---: |" * 6)
    for name, policy in policies.items():
        plans = [bayplan.plan(policy(voyage)) for voyage in voyages]
        values = list(map(overbooking.value_carried, voyages, plans))
        first = first or values
        gains = [100 * (ours / theirs - 1) for ours, theirs in zip(values, first, strict=True)]
        figures = (
            f"{fmean(gains):.1f}%",
            f"{stdev(gains) / len(gains) ** 0.5:.1f}",
            f"{min(gains):.1f}%",
            f"{fmean(plan.left_ashore for plan in plans):.0f}",
            f"{fmean(plan.shifts for plan in plans):.0f}",
            str(sum(not plan.ready for plan in plans)),
        )
        click.echo(f"| {name} | {' | '.join(figures)} |")


if __name__ == "__main__":
    main()
