"""A file that a running service touches, for health checks that must start quickly."""

from __future__ import annotations

import os
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

_BEAT_S = 2.0
_SILENCE_S = 30.0


def start(service: str) -> None:
    def beat() -> None:
        while True:
            with suppress(OSError):
                _file(service).touch()
            time.sleep(_BEAT_S)

    threading.Thread(target=beat, name="heartbeat", daemon=True).start()


def is_beating(service: str) -> bool:
    try:
        return time.time() - _file(service).stat().st_mtime < _SILENCE_S
    except OSError:
        return False


def _file(service: str) -> Path:
    default = Path(tempfile.gettempdir(), f"bayplan-{os.getuid()}-{service}.alive")
    return Path(os.environ.get("BAYPLAN_HEARTBEAT_FILE") or default)
