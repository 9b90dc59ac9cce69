"""The flags that say how to plan."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import click

from bayplan.formats.limits import MAX_EFFORT
from bayplan.model.voyage import METHODS


def _pairs(_ctx: object, _param: object, given: tuple[str, ...]) -> dict[str, float | str]:
    options: dict[str, float | str] = {}
    for pair in given:
        key, sign, value = pair.partition("=")
        if not (key and sign):
            raise click.BadParameter(f"write KEY=VALUE, not {pair!r}")
        options[key] = value
        with suppress(ValueError):
            options[key] = float(value)
    return options


_OPTIONS = (
    click.option(
        "--time-limit",
        "time_limit_s",
        type=click.FloatRange(0.001, 86_400),
        metavar="SECONDS",
        help="For each call. Without it, the same input and seed give the same plan.",
    ),
    click.option("--seed", type=click.IntRange(0, 2**31 - 1), metavar="N", help="Default: 0."),
    click.option(
        "--effort",
        type=click.IntRange(1, MAX_EFFORT),
        metavar="N",
        help="Attempts at each call, of which the best is kept. Default: 1.",
    ),
    click.option("--method", type=click.Choice(METHODS), help="yan2005 is the paper's method."),
    click.option(
        "--option",
        "options",
        multiple=True,
        callback=_pairs,
        metavar="KEY=VALUE",
        help="One of the method's own options. May be repeated.",
    ),
)


def planning_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds keywords named as the fields of Settings, for `with_settings`."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command
