"""The CloudEvents 1.0 envelope over HTTP, in structured and in binary mode."""

from __future__ import annotations

import hashlib
import json
from base64 import b64decode
from collections.abc import Mapping
from typing import Any
from urllib.parse import unquote

from werkzeug.datastructures import Headers

from bayplan.formats.terminal import is_json
from bayplan.model import InputError, Problem
from bayplan_booking.context import json_of

_REQUIRED = ("specversion", "id", "source", "type")


def unwrap(body: bytes, headers: Headers) -> tuple[Any, str | None]:
    """A message's data (parsed JSON, or a file's bytes), and its identity if it is an event."""
    content = _parsed(body)
    if "ce-specversion" in headers:
        attributes = {name: unquote(headers.get(f"ce-{name}", "")) for name in _REQUIRED}
        _check(attributes, "ce-")
    elif isinstance(content, dict) and "specversion" in content:
        attributes = content
        _check(attributes, "")
        content = _parsed(_data(attributes))
    else:
        return content, None
    return content, _identity(attributes, content)


def _parsed(content: Any) -> Any:
    return json_of(content) if isinstance(content, bytes) and is_json(content) else content


def _check(attributes: Mapping[str, Any], prefix: str) -> None:
    problems = [
        Problem(prefix + name, "a CloudEvent needs this as text")
        for name in _REQUIRED
        if not attributes.get(name) or not isinstance(attributes[name], str)
    ]
    if not problems and attributes["specversion"] != "1.0":
        problems.append(Problem(f"{prefix}specversion", "must be 1.0"))
    if problems:
        raise InputError(*problems)


def _data(event: Mapping[str, Any]) -> Any:
    if "data_base64" in event:
        try:
            return b64decode(event["data_base64"], validate=True)
        except (TypeError, ValueError):
            raise InputError(Problem("data_base64", "is not base64")) from None
    data = event.get("data")
    if data is None:
        raise InputError(Problem("data", "the CloudEvent must carry the cutoff"))
    return data.encode(errors="replace") if isinstance(data, str) else data


def _identity(attributes: Mapping[str, Any], data: object) -> str:
    """The same however a broker writes the event out.

    The data counts too, so that a sender who uses an id twice loses no cutoff.
    """
    message = [attributes["source"], attributes["id"], data]
    text = json.dumps(message, sort_keys=True, default=bytes.hex)
    return hashlib.sha256(text.encode()).hexdigest()[:32]
