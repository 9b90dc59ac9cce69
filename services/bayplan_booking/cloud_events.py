"""The CloudEvents 1.0 envelope over HTTP, in structured and in binary mode."""

from __future__ import annotations

import hashlib
import json
from base64 import b64decode
from collections.abc import Mapping
from typing import Any

from werkzeug.datastructures import Headers

from bayplan.model import InputError, Problem

_REQUIRED = ("specversion", "id", "source", "type")


def unwrap(content: Any, headers: Headers) -> tuple[Any, str | None]:
    """A message's data (parsed JSON, or a file's bytes), and its identity if it is an event."""
    if "ce-specversion" in headers:
        attributes = {name: headers.get(f"ce-{name}") for name in _REQUIRED}
        return content, _identity(attributes, "ce-", content)
    if not isinstance(content, dict) or "specversion" not in content:
        return content, None
    identity = _identity(content, "", content.get("data_base64") or content.get("data"))
    if "data_base64" in content:
        try:
            return b64decode(content["data_base64"], validate=True), identity
        except (TypeError, ValueError):
            raise InputError(Problem("data_base64", "is not base64")) from None
    data = content.get("data")
    if data is None:
        raise InputError(Problem("data", "the CloudEvent must carry the cutoff"))
    return data.encode(errors="replace") if isinstance(data, str) else data, identity


def _identity(attributes: Mapping[str, Any], prefix: str, data: object) -> str:
    """The data counts too, so that a sender who uses an id twice loses no cutoff."""
    problems = [
        Problem(prefix + name, "a CloudEvent needs this as text")
        for name in _REQUIRED
        if not attributes.get(name) or not isinstance(attributes[name], str)
    ]
    if not problems and attributes["specversion"] != "1.0":
        problems.append(Problem(f"{prefix}specversion", "must be 1.0"))
    if problems:
        raise InputError(*problems)
    message = json.dumps([attributes["source"], attributes["id"], data], default=bytes.hex)
    return hashlib.sha256(message.encode()).hexdigest()[:32]
