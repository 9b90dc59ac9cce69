"""Model values as plain JSON values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from math import isinf
from typing import Any


@cache
def _defaults(kind: type[Any]) -> dict[str, Any]:
    return {
        f.name: f.default if f.default_factory is MISSING else f.default_factory()
        for f in fields(kind)
    }


def plain(value: Any) -> Any:
    """Dataclasses become objects, without the fields that have their default."""
    if isinstance(value, float):
        return int(value) if not isinf(value) and value.is_integer() else value
    if isinstance(value, str | int):
        return value
    if is_dataclass(value) and not isinstance(value, type):
        kind: Any = type(value)
        pairs = ((key, getattr(value, key), default) for key, default in _defaults(kind).items())
        return {key: plain(given) for key, given, default in pairs if given != default}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    return value
