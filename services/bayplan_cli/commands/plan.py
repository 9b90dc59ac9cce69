from __future__ import annotations

from pathlib import Path

import click


@click.command()
@click.argument("voyage_file", metavar="VOYAGE", type=click.Path(path_type=Path))
@click.option("--out", required=True, type=click.Path(path_type=Path), help="Folder for the plan.")
@click.option("--seed", type=int)
@click.option("--method")
def command(voyage_file: Path, out: Path, seed: int | None, method: str | None) -> None:
    """Plan every cutoff of a voyage, in this process."""
    from dataclasses import replace

    from bayplan.formats.json_files import read_voyage, write_plan
    from bayplan.planner import plan_voyage

    voyage = read_voyage(voyage_file)
    given = {k: v for k, v in (("seed", seed), ("method", method)) if v is not None}
    voyage = replace(voyage, settings=replace(voyage.settings, **given))  # type: ignore[arg-type]
    plan = plan_voyage(voyage)
    write_plan(plan, out / "plan.json")
    raise SystemExit(0 if plan.ready else 1)
