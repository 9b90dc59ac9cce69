from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from bayplan_runtime.store import Store

_data_option = click.option(
    "--data",
    type=click.Path(file_okay=False, path_type=Path),
    help="The data folder of `serve`.  [default: BAYPLAN_REDIS_URL, else bayplan-data]",
)


@click.group()
def command() -> None:
    """Make, list and revoke API keys."""


@command.command()
@click.argument("name")
@click.option("--role", required=True, type=click.Choice(("terminal", "planner", "administrator")))
@click.option("--port", "ports", multiple=True, help="Limit a terminal to this port. Repeatable.")
@_data_option
def create(name: str, role: str, ports: tuple[str, ...], data: Path | None) -> None:
    """Make a key and print it. Only its hash is kept, so it cannot be shown again."""
    from bayplan_runtime import keys

    with _store(data, may_be_new=True) as store:
        key, secret = keys.create(store, name, role, ports)
    click.echo(f"Made the {role} key {key.id} for {name}. It is shown only this once:", err=True)
    click.echo(secret)


@command.command("list")
@_data_option
def list_keys(data: Path | None) -> None:
    """List the keys, without their secrets."""
    from bayplan_runtime import keys

    with _store(data) as store:
        found = keys.every(store)
    rows = [("Id", "Name", "Role", "Ports", "Made")]
    rows += [(k.id, k.name, k.role, ",".join(k.ports) or "all", k.created or "") for k in found]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip())


@command.command()
@click.argument("key", metavar="ID_OR_NAME")
@_data_option
def revoke(key: str, data: Path | None) -> None:
    """Revoke a key, with effect from the next request."""
    from bayplan_runtime import keys

    with _store(data) as store:
        revoked = keys.revoke(store, key)
    click.echo(f"Revoked the key {revoked.id} of {revoked.name}.")


@contextmanager
def _store(data: Path | None, *, may_be_new: bool = False) -> Iterator[Store]:
    from redis import RedisError

    from bayplan.model import InputError, Problem
    from bayplan_cli.data_folder import embedded_store
    from bayplan_runtime.errors import NotFound
    from bayplan_runtime.settings import Settings
    from bayplan_runtime.store import Store

    url, folder = Settings.from_env().redis_url, data or Path("bayplan-data")
    if not url and not (folder / "store").is_dir() and not (data and may_be_new):
        advice = "give the data folder of `bayplan serve` with --data, or set BAYPLAN_REDIS_URL"
        raise InputError(Problem(str(folder), f"holds no store: {advice}"))
    try:
        with nullcontext(url) if url else embedded_store(folder) as address:
            store = Store.connect(address)
            store.check_schema()
            yield store
    except NotFound as error:
        raise InputError(Problem("", str(error))) from None
    except RedisError as error:
        raise InputError(Problem("the store", str(error))) from None
