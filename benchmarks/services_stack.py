"""`bayplan serve` on loopback in a temporary folder, and a client for it."""

from __future__ import annotations

import json
import os
import secrets
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from prometheus_client.parser import text_string_to_metric_families

from bayplan_runtime.events import voyage_path

_SETTLED = ("ready", "failed", "awaiting_cutoff")


class Failure(Exception):
    """The run cannot give its figure."""


class Client:
    def __init__(self, port: int, key: str, deadline: float) -> None:
        self._port, self._key, self._deadline = port, key, deadline

    def left_s(self) -> float:
        left = self._deadline - time.monotonic()
        if left <= 0:
            raise Failure("out of time: raise --limit")
        return left

    def send(self, method: str, path: str, body: bytes | None = None, expect: int = 200) -> bytes:
        connection = HTTPConnection("127.0.0.1", self._port, timeout=self.left_s())
        headers = {"Authorization": f"Bearer {self._key}", "Content-Type": "application/json"}
        try:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            answer = response.read()
        finally:
            connection.close()
        if response.status != expect:
            raise Failure(f"{method} {path}: {response.status} {answer[:300]!r}")
        return answer

    def get(self, path: str) -> Any:
        return json.loads(self.send("GET", path))

    def settled(self, voyage_id: str) -> list[Any]:
        """The voyage's calls, once none is being planned."""
        while True:
            calls: list[Any] = self.get(f"{voyage_path(voyage_id)}?wait=20")["calls"]
            states = [call["state"] for call in calls]
            if "failed" in states or all(state in _SETTLED for state in states):
                return calls

    def stage_totals(self) -> dict[tuple[str, str], float]:
        """From /metrics: (stage, "sum" or "count") to its value."""
        families = text_string_to_metric_families(self.send("GET", "/metrics").decode())
        return {
            (sample.labels["stage"], sample.name.rpartition("_")[2]): sample.value
            for family in families
            if family.name == "bayplan_stage_seconds"
            for sample in family.samples
        }


@contextmanager
def stack(workers: int, deadline: float) -> Iterator[Client]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    key = secrets.token_hex(24)
    env = {name: value for name, value in os.environ.items() if not name.startswith("BAYPLAN_")}
    env |= {"BAYPLAN_API_KEY": key, "BAYPLAN_WEBHOOK_ALLOW": "127.0.0.1/32"}
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("w+") as log:
        command = [sys.executable, "-m", "bayplan_cli", "serve", "--port", str(port)]
        command += ["--data", f"{folder}/data", "--workers", str(workers)]
        server = subprocess.Popen(command, env=env, stdout=log, stderr=log, start_new_session=True)
        try:
            client = Client(port, key, deadline)
            while not _is_ready(client):
                if server.poll() is not None:
                    raise Failure(f"bayplan serve ended:\n{Path(log.name).read_text()[-2000:]}")
                time.sleep(min(0.1, client.left_s()))
            yield client
        finally:
            server.terminate()
            with suppress(subprocess.TimeoutExpired):
                server.wait(20)
            with suppress(ProcessLookupError):
                os.killpg(server.pid, signal.SIGKILL)
            server.wait()


def _is_ready(client: Client) -> bool:
    try:
        client.send("GET", "/readyz")
    except (OSError, Failure):
        return False
    return True


@contextmanager
def plans_heard_of(client: Client) -> Iterator[set[tuple[str, int]]]:
    """The (voyage, call) of each plan.ready webhook that arrives while this is open."""
    heard: set[tuple[str, int]] = set()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            data = json.loads(self.rfile.read(int(self.headers["Content-Length"])))["data"]
            heard.add((data["voyage"], data["call"]))
            self.send_response(204)
            self.end_headers()

        def log_message(self, *_: object) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        hook = {"url": f"http://127.0.0.1:{server.server_port}/", "events": ["plan.ready"]}
        client.send("POST", "/v1/webhooks", json.dumps(hook).encode(), expect=201)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield heard
        finally:
            server.shutdown()
