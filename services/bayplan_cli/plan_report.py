"""Departures as a table by port, with their faults and warnings under it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING

import click

from bayplan.model import Breach, Call, Departure, InputError, Problem, Voyage

if TYPE_CHECKING:
    from bayplan.rules.exceeded import Exceeded
    from bayplan.rules.seamanship import Seamanship

_LISTED = 20
# Each column's field, head and format.
_CONDITION = (
    ("displacement_t", "tonnes", ",.0f"),
    ("fuel_t", "fuel t", ",.0f"),
    ("draught_fore_m", "fore m", ".2f"),
    ("draught_aft_m", "aft m", ".2f"),
    ("list_deg", "list °", "z.2f"),
    ("gm_m", "GM m", ".2f"),
    ("shear", "shear", ".0%"),
    ("bending", "bending", ".0%"),
    ("torsion", "torsion", ".0%"),
    ("lashing", "lashing", ".0%"),
    ("blind_m", "blind m", ",.0f"),
)
_HARBOUR = (
    ("harbour_fore_m", "fore m", ".2f"),
    ("harbour_aft_m", "aft m", ".2f"),
    ("air_draught_m", "air draught m", ".2f"),
)
_STOW = (
    ("vcg_m", "VCG m", ".2f"),
    ("tcg_m", "TCG m", "z.2f"),
    ("overloaded_stacks", "overloaded stacks", ","),
    ("worst_lashing", "worst lashing", ".0%"),
    ("heavy_high", "heavy high", ","),
    ("heavy_on_light", "heavy on light", ","),
)
_SHAPE = (
    ("towers", "towers", ","),
    ("steps", "steps", ","),
    ("hold_openings", "hold openings", ","),
    ("stray_openings", "strays", ","),
    ("crane_moves", "crane moves", ","),
)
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


def echo_questions(voyage: Voyage, strict: bool = False) -> None:
    """The open questions on its files. With `strict` they are an InputError."""
    asked = [(voyage.ports[0], voyage.questions), *((c.port, c.questions) for c in voyage.cutoffs)]
    if count := sum(len(questions) for _, questions in asked):
        from bayplan_cli.terminal_files import ask

        for port, questions in asked:
            ask(port, questions)
        if strict:
            raise InputError(Problem("--strict", f"{counted(count, 'question')} to answer first"))


def echo_conditions(calls: Sequence[tuple[Call, Departure]]) -> None:
    """How she floats at each end of each leg, as far as the vessel's data tell."""
    ends = []
    for call, departure in calls:
        ends.append((call.port, departure.condition))
        if departure.arrival_condition:
            there = call.route.horizon[call.index + 1 :] or ("the next port",)
            ends.append((f"reaching {there[0]}", departure.arrival_condition))
    guessed = any("list" in departure.estimated for _, departure in calls)
    titles = "Estimated condition" if guessed else "Condition", "In the port's own water"
    for title, columns in zip(titles, (_CONDITION, _HARBOUR), strict=True):
        known = [c for c in columns if any(getattr(end, c[0]) is not None for _, end in ends)]
        rows = [each for each in ends if any(getattr(each[1], c[0]) is not None for c in known)]
        _echo_table(title, [name for name, _ in rows], [end for _, end in rows], known)


def echo_stays(calls: Sequence[tuple[Call, Departure]]) -> None:
    """The hours at each quay with their cranes, and the ballast to pump there and at sea."""
    from bayplan.quay.cranes import cranes_at
    from bayplan.rules.pumping import pumped_t

    for call, departure in calls:
        if departure.stay_h is not None:
            cranes = cranes_at(call).in_words()
            click.echo(f"Stay at {call.port}: {departure.stay_h:.1f} h with {cranes}")
        if departure.rehandles is not None:
            click.echo(f"  in the yard: {counted(departure.rehandles, 'rehandle')}")
        if departure.pumping_h:
            tonnes = pumped_t(call.ballast_t, departure.ballast_t)
            click.echo(f"  ballast in port: {tonnes:,.0f} t in {departure.pumping_h:.1f} h")
        for order in departure.ballast_orders:
            click.echo(f"  order at sea: {order}")


def echo_prestows(calls: Sequence[tuple[Call, Departure]]) -> None:
    """Where each departure leaves the carrier's pre-stow."""
    from bayplan.rules.prestow import filling

    for call, departure in calls:
        if found := filling(call, departure):
            filled = found.slots - len(found.unfilled)
            click.echo(
                f"Pre-stow at {call.port}: {filled:,} of {found.slots:,} "
                f"slots are filled as asked, on average {found.weight_gap_kg / 1000:.1f} t off"
            )
            slots = [f"{each.position}: {each.reason}" for each in found.unfilled]
            boxes = [f"{each.id} at {each.position}: {each.reason}" for each in found.elsewhere]
            echo_list("  not filled", slots, "the JSON lists all")
            echo_list("  elsewhere", boxes, "the JSON lists all")


def echo_seamanship(departures: Sequence[Departure], measures: Sequence[Seamanship]) -> None:
    ports = [departure.port for departure in departures]
    standard = ", with the lashing of a standard hull" * ("lashing" in departures[0].unchecked)
    _echo_table(f"Weights in the stow{standard}", ports, measures, _STOW)
    _echo_table("Shape of the stow", ports, measures, _SHAPE)


def _echo_table(
    title: str,
    ports: Sequence[str],
    rows: Sequence[object],
    columns: Sequence[tuple[str, str, str]],
) -> None:
    if not columns:
        return
    lines = [["port", *(head for _, head, _ in columns)]]
    for port, row in zip(ports, rows, strict=True):
        values = ((getattr(row, field), how) for field, _, how in columns)
        lines.append([port, *("-" if v is None else format(v, how) for v, how in values)])
    click.echo(f"{title}:")
    echo_rows(lines)


def echo_rows(rows: Sequence[Sequence[str]], to_the_left: Collection[int] = (0,)) -> None:
    """A table, whose first row is its head."""
    widths = [max(5, *map(len, column)) for column in zip(*rows, strict=True)]
    hows = [f"{'<' if at in to_the_left else '>'}{width}" for at, width in enumerate(widths)]
    for at, row in enumerate(rows):
        click.echo(click.style("  ".join(map(format, row, hows)).rstrip(), bold=not at or None))


def echo_unchecked_codes(departures: Iterable[Departure]) -> None:
    from bayplan.rules.advice import unchecked_codes

    aboard = (box for departure in departures for box in departure.stowage.containers.values())
    coded = {box.id: box for box in aboard if box.dg or box.handling}
    if count := sum(bool(unchecked_codes(box)) for box in coded.values()):
        containers = counted(count, "container")
        click.echo(f"note: the bay plan lists codes of {containers} that are not checked")


def echo_exceeded(departures: Iterable[Departure]) -> None:
    if lines := _exceeded(departures):
        click.echo("\n".join(lines))


def _exceeded(departures: Iterable[Departure]) -> list[str]:
    from bayplan.rules.exceeded import exceeded

    return exceeded_lines((each.port, exceeded(each)) for each in departures)


def exceeded_lines(by_port: Iterable[tuple[str, Sequence[Exceeded]]]) -> list[str]:
    return [
        f"Limits exceeded at {port}: "
        + "; ".join(each.text + " (estimated)" * each.estimated for each in limits)
        + "."
        for port, limits in by_port
        if limits
    ]


def with_checks(verdict: str, departures: Sequence[Departure]) -> str:
    """A command's last line with what it means, under the limits that are exceeded."""
    from bayplan.rules.checks import checks_behind, in_words

    last = f"{verdict} {in_words(checks_behind(departures))}" if departures else verdict
    return "\n".join([*_exceeded(departures), last])


def echo_list(kind: str, lines: Sequence[str], rest: str, err: bool = False) -> None:
    """The first lines, and where the `rest` is."""
    for line in lines[:_LISTED]:
        click.echo(f"{kind}: {line}", err=err)
    if len(lines) > _LISTED:
        click.echo(f"{kind}: and {len(lines) - _LISTED:,} more: {rest}", err=err)


def warnings_of(departures: Iterable[Departure], by_rule: bool = False) -> list[str]:
    """Each warning once, at the first port where it stands; or `by_rule`, one line for each."""
    alike: dict[object, dict[Breach, str]] = {}
    for departure in departures:
        for breach in departure.verdict.warnings:
            group = alike.setdefault(breach.rule if by_rule else breach, {})
            group.setdefault(breach, departure.port)
    lines = []
    for group in alike.values():
        (breach, port), *others = group.items()
        more = f"; plan.json has {len(others):,} more like it" * bool(others)
        lines.append(f"{port}: {breach.message}{more}")
    return lines


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
