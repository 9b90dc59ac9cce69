"""Departures as a table by port, with their faults and warnings under it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import click

from bayplan.model import Breach, Departure

_LISTED = 20
_HEADS = ("loads", "on board", "shifts", "overstows arrived", "added", "ashore", "crane")


class PortTable:
    """Prints each row as it comes, so that it shows the progress as well."""

    def __init__(self, ports: Iterable[str], more: Sequence[str] = ()) -> None:
        self._width = max(map(len, ("total", *ports)))
        self._heads = (*_HEADS, *more)
        self._rows: list[tuple[int, ...]] = []
        click.echo(click.style(self._line("port", self._heads), bold=True))

    def add(self, departure: Departure, booked: int, *more: str) -> None:
        verdict, ashore = departure.verdict, len(departure.left_ashore)
        row = (
            booked - ashore,
            len(departure.stowage),
            departure.shifts,
            verdict.overstows.arrived,
            verdict.overstows.added,
            ashore,
            verdict.long_crane,
        )
        self._rows.append(row)
        line = self._line(departure.port, (*(f"{figure:,}" for figure in row), *more))
        click.echo(line if departure.ready else click.style(f"{line}  FAILS", fg="red"))

    def close(self, *more: str) -> None:
        if len(self._rows) > 1:
            totals = [f"{sum(column):,}" for column in zip(*self._rows, strict=True)]
            totals[1] = totals[3] = ""  # the same containers, call after call
            click.echo(click.style(self._line("total", (*totals, *more)), bold=True))

    def _line(self, port: str, cells: Sequence[str]) -> str:
        pairs = zip(cells, self._heads, strict=True)
        return "  ".join((port.ljust(self._width), *(c.rjust(max(7, len(h))) for c, h in pairs)))


def echo_list(kind: str, lines: Sequence[str], rest: str, err: bool = False) -> None:
    """The first lines, and where the `rest` is."""
    for line in lines[:_LISTED]:
        click.echo(f"{kind}: {line}", err=err)
    if len(lines) > _LISTED:
        click.echo(f"{kind}: and {len(lines) - _LISTED:,} more: {rest}", err=err)


def warnings_of(departures: Iterable[Departure]) -> list[str]:
    """Each warning once, at the first port where it stands."""
    first: dict[Breach, str] = {}
    for departure in departures:
        for breach in departure.verdict.warnings:
            first.setdefault(breach, departure.port)
    return [f"{port}: {breach.message}" for breach, port in first.items()]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
