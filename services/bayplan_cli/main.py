"""The `bayplan` command. Exit status: 0 done, 1 no valid plan, 2 bad input."""

from __future__ import annotations

import pkgutil
from importlib import import_module
from typing import Any

import click

from bayplan.model import InputError
from bayplan_cli import commands


class _Commands(click.Group):
    """Loads only the command that is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"{commands.__name__}.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:  # click's own status for this is 1, which means no valid plan
            click.echo("interrupted", err=True)
            raise click.exceptions.Exit(130) from None
        except InputError as error:
            for problem in error.problems:
                click.echo(f"error: {problem}", err=True)
        except OSError as error:
            if error.filename is None:
                raise
            click.echo(f"error: {error.filename}: {error.strerror}", err=True)
        raise click.exceptions.Exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="bayplan")
def main() -> None:
    """An open stowage planner for container ships."""
