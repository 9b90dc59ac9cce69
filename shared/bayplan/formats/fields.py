"""marshmallow building blocks that the schemas share."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

from marshmallow import Schema, ValidationError, fields, post_load, validate

from bayplan.formats.limits import MAX_TEXT
from bayplan.model import InputError, Problem

Json = dict[str, Any]
FORMAT = 1


class ValueSchema(Schema):
    """Loads into the frozen dataclass `value`, with lists as tuples."""

    value: ClassVar[Any]

    @post_load
    def _make(self, data: Json, **_: Any) -> Any:
        data.pop("format", None)
        return self.make({k: tuple(v) if isinstance(v, list) else v for k, v in data.items()})

    def make(self, data: Json) -> Any:
        return self.value(**data)


class Items(fields.List[Any]):
    """A list that is refused by its length before any item is read."""

    def __init__(self, inner: Any, most: int, least: int = 0, **options: Any) -> None:
        if isinstance(inner, type) and issubclass(inner, Schema):
            inner = fields.Nested(inner)
        super().__init__(inner, validate=validate.Length(least, most), **options)
        self._most = most

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> list[Any]:
        if isinstance(value, list) and len(value) > self._most:
            raise ValidationError(f"has {len(value):,} entries; the limit is {self._most:,}")
        return super()._deserialize(value, attr, data, **kwargs)


def _check_name(value: str) -> None:
    if not value.strip() or len(value) > MAX_TEXT or not value.isprintable():
        raise ValidationError(f"must be 1 to {MAX_TEXT} printable characters")


def name(**options: Any) -> fields.String:
    return fields.String(validate=_check_name, **options)


def number(low: float = -1e9, high: float = 1e9, **options: Any) -> fields.Float:
    return fields.Float(validate=validate.Range(low, high), **options)


def whole(low: int, high: int, **options: Any) -> fields.Integer:
    return fields.Integer(strict=True, validate=validate.Range(low, high), **options)


def span(**options: Any) -> fields.Tuple:
    def check(pair: tuple[float, float]) -> None:
        if pair[0] > pair[1]:
            raise ValidationError("the lower limit comes first")

    return fields.Tuple((number(), number()), validate=check, **options)


def version() -> fields.Integer:
    error = "format {input} is not one that this release reads; it reads format {other}"
    return fields.Integer(strict=True, validate=validate.Equal(FORMAT, error=error))


def load(schema: Schema, document: object) -> Any:
    """`schema.load`, with every error in one InputError."""
    try:
        return schema.load(document)  # type: ignore[arg-type]
    except ValidationError as error:
        raise InputError(*_problems(error.messages, document, "")) from None


def _problems(messages: Any, data: Any, path: str) -> Iterator[Problem]:
    if not isinstance(messages, Mapping):
        for message in messages if isinstance(messages, list) else [messages]:
            yield Problem(path, str(message))
        return
    for key, inner in messages.items():
        if isinstance(key, int) and isinstance(data, list) and key < len(data):
            item = data[key]
            label = item.get("id") if isinstance(item, dict) else None
            named = f" ({label[:MAX_TEXT]})" if isinstance(label, str) else ""
            yield from _problems(inner, item, f"{path}[{key}]{named}")
        elif key == "_schema":
            yield from _problems(inner, data, path)
        else:
            part = data.get(key) if isinstance(data, dict) else None
            yield from _problems(inner, part, f"{path}.{key}" if path else str(key))
