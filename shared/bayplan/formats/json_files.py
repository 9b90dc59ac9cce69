"""JSON documents on disk."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

from bayplan.formats.plan_json import plan_to_json
from bayplan.formats.vessel_json import vessel_from_json
from bayplan.formats.voyage_json import voyage_from_json, voyage_to_json
from bayplan.model import InputError, Plan, Problem, Vessel, Voyage


def parse_json(data: bytes) -> Any:
    try:
        return json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InputError(Problem("", f"not JSON: {error}")) from None


def read_json(path: str | os.PathLike[str]) -> Any:
    try:
        return parse_json(Path(path).read_bytes())
    except InputError as error:
        raise error.within(str(path)) from None
    except OSError as error:
        raise InputError(Problem(str(path), error.strerror or str(error))) from None


def write_file(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write a whole file or none of it."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def write_json(path: str | os.PathLike[str], document: object) -> None:
    write_file(path, json.dumps(document, ensure_ascii=False, indent=1) + "\n")


def read_vessel(path: str | os.PathLike[str]) -> Vessel:
    document = read_json(path)
    try:
        return vessel_from_json(document)
    except InputError as error:
        raise error.within(str(path)) from None


def read_voyage(path: str | os.PathLike[str]) -> Voyage:
    """Read a voyage file, and the vessel file that it names. Raises InputError."""
    document = read_json(path)
    if isinstance(document, dict) and isinstance(document.get("vessel"), str):
        document["vessel"] = read_json(Path(path).parent / document["vessel"])
    try:
        return voyage_from_json(document)
    except InputError as error:
        raise error.within(str(path)) from None


def write_voyage(voyage: Voyage, path: str | os.PathLike[str]) -> None:
    """Write a voyage file, with its vessel inline."""
    write_json(path, voyage_to_json(voyage))


def write_plan(plan: Plan, path: str | os.PathLike[str]) -> None:
    write_json(path, plan_to_json(plan))
