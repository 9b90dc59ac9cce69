"""How a call's time and memory grow with the ship: generated ships, each in a fresh process."""

from __future__ import annotations

from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import click

import bayplan
from bayplan.study.bench.run import Bench


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--teu", "sizes", multiple=True, default=(2400, 5000, 10000, 16000, 24000))
@click.option("--ports", default=15)
@click.option("--load", default=0.8)
@click.option("--special", is_flag=True, help="With 45 ft, dangerous and out-of-gauge cargo.")
@click.option("--seed", default=0)
@click.option("--referee", type=click.Path(exists=True, path_type=Path), help="An outside judge.")
def main(
    sizes: tuple[int, ...], ports: int, load: float, special: bool, seed: int, referee: Path | None
) -> None:
    click.echo("| TEU | loaded | shifts | ashore | mean call, s | worst call, s | peak MB |")
    click.echo("|" + " ---: |" * 7)
    failed = False
    for teu in sizes:
        ship = bayplan.generate_vessel(teu)
        voyage = bayplan.generate_voyage(ship, ports=ports, load=load, special=special, seed=seed)
        with TemporaryDirectory() as folder:
            bayplan.write_voyage(voyage, Path(folder, "voyage.json"))
            result = Bench(referee=referee).run(Path(folder, "voyage.json"))
        if result.fault:
            failed = True
            click.echo(f"| {ship.teu:,} | fails: {result.fault} |")
            continue
        click.echo(
            f"| {ship.teu:,} | {result.loaded:,} | {result.shifts:,} | {result.ashore:,} "
            f"| {fmean(result.call_s):.1f} | {max(result.call_s):.1f} | {result.peak_mb:,.0f} |"
        )
    raise SystemExit(int(failed))


if __name__ == "__main__":
    main()
