"""Whether a ship stays in order on a loop: the same cargo each round, and the shifts by round."""

from __future__ import annotations

from time import perf_counter

import click

import bayplan


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--teu", default=2400)
@click.option("--ports", default=10)
@click.option("--rounds", default=3, type=click.IntRange(1))
@click.option("--load", default=0.8)
@click.option("--special", is_flag=True, help="With 45 ft, dangerous and out-of-gauge cargo.")
@click.option("--seed", "seeds", multiple=True, default=(0, 1, 2))
def main(
    teu: int, ports: int, rounds: int, load: float, special: bool, seeds: tuple[int, ...]
) -> None:
    click.echo("| seed | round | loaded | shifts | ashore | overstows at its end | seconds |")
    click.echo("|" + " ---: |" * 7)
    ship = bayplan.generate_vessel(teu)
    for seed in seeds:
        voyage = bayplan.generate_voyage(
            ship, ports=ports, rounds=rounds, load=load, special=special, seed=seed
        )
        _sail(voyage, ports, seed)


def _sail(voyage: bayplan.Voyage, ports: int, seed: int) -> None:
    sailed: list[bayplan.Departure] = []
    times = [perf_counter()]
    booked = sum(len(cutoff.containers) for cutoff in voyage.cutoffs[:ports])

    def note(departure: bayplan.Departure) -> None:
        if not departure.ready:
            cause = departure.verdict.faults[0].message
            raise click.ClickException(f"seed {seed}, call {len(sailed) + 1}: {cause}")
        sailed.append(departure)
        if len(sailed) % ports:
            return
        times.append(perf_counter())
        this_round, left = (
            bayplan.Plan(voyage.id, tuple(sailed[-ports:])),
            departure.verdict.overstows,
        )
        click.echo(
            f"| {seed} | {len(sailed) // ports} | {booked - this_round.left_ashore:,} "
            f"| {this_round.shifts:,} | {this_round.left_ashore:,} | {left.stack + left.hatch:,} "
            f"| {times[-1] - times[-2]:.1f} |"
        )

    bayplan.plan(voyage, on_departure=note)


if __name__ == "__main__":
    main()
