from __future__ import annotations

from pathlib import Path

import click


@click.command()
@click.option("--port", default=8000, type=click.IntRange(0, 65535), show_default=True)
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--data",
    default="bayplan-data",
    type=click.Path(file_okay=False, path_type=Path),
    show_default=True,
    help="Folder for the store and the key.",
)
@click.option(
    "--workers",
    type=click.IntRange(1, 256),
    help="Planning processes, each for all three stages.  [default: the cores, from 2 to 8]",
)
def command(port: int, host: str, data: Path, workers: int | None) -> None:
    """Run all the services on this machine, until Ctrl-C.

    The store is an embedded server, unless BAYPLAN_REDIS_URL is set. The administrator's key is
    BAYPLAN_API_KEY; without it one is made, kept in the data folder and printed.
    """
    import time
    from contextlib import suppress

    from bayplan_cli.supervisor import default_workers, interruptible, services
    from bayplan_runtime import logs
    from bayplan_runtime.settings import Settings

    settings = Settings.from_env()
    logs.configure("serve")
    with (
        suppress(KeyboardInterrupt),
        interruptible(),
        services(host, port, data, workers or default_workers(), settings) as running,
    ):
        key = "as in BAYPLAN_API_KEY" if settings.api_key else running.key
        click.echo(f"bayplan is ready at {running.url}")
        click.echo(f"  planner's page:      {running.url}/desk/")
        click.echo(f"  administrator's key: {key}")
        click.echo("Ctrl-C stops it.")
        while True:
            time.sleep(1)
