"""The body of a webhook: what happened, and where to read the plan."""

from __future__ import annotations

import json

from bayplan_runtime.events import Event

_LONGEST_TEXT = 500


def payload(event: Event, api_url: str) -> str:
    details = {
        name: value[:_LONGEST_TEXT] if isinstance(value, str) else value
        for name, value in event.data.items()
    }
    data = {
        "voyage": event.voyage,
        "port": event.port,
        "call": event.call,
        "revision": event.revision,
        **details,
        "plan_url": api_url + event.plan_path,
        "revision_url": api_url + event.path,
    }
    body = {"type": event.type, "timestamp": event.time, "data": data}
    return json.dumps(body, separators=(",", ":"))
