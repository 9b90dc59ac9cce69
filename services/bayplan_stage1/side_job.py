"""The desk's questions. Each runs in a process of its own at low priority, so no cutoff waits."""

from __future__ import annotations

import json
import logging
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from uuid import uuid4

from redis import RedisError

from bayplan.planner import prepare
from bayplan.planner.stopping import stop_when
from bayplan_runtime import logs
from bayplan_runtime.errors import NotFound
from bayplan_runtime.settings import Settings
from bayplan_runtime.store import Store, health, side_jobs
from bayplan_runtime.store.steps import SIDE_QUEUE, Claim, Outcome, Step
from bayplan_runtime.worker import Worker

_LANES = 2  # jobs at once, for different voyages, so that a long one holds up only its own
_PAUSE_S = 1.0


def side_job(store: Store, claim: Claim) -> Outcome:
    from bayplan.desk import outlook_jobs

    kind, voyage, request = side_jobs.question(store, claim)
    done = [(voyage.open(n), departure) for n, departure in enumerate(voyage.plan().departures)]

    def check_still_stored() -> bool:
        with suppress(RedisError):
            if not store.redis.exists(voyage.blobs_key):
                raise NotFound(f"voyage {voyage.id} has been deleted")
        return False

    with stop_when(check_still_stored):
        answer = outlook_jobs.run(kind, voyage.export(), done, request)
    side_jobs.conclude(store, claim, answer)
    return Outcome()


TASKS = {"side-job": side_job}


def take_jobs(store: Store) -> None:
    """From threads: run the queued jobs."""
    running: dict[bytes | None, str] = {}  # by voyage

    def run(message: bytes) -> None:
        step, mark = json.loads(message)["headers"]["id"], uuid4().hex
        (voyage,) = store.steps.read(Step.parse(step).run, ["voyage"])
        if running.setdefault(voyage, mark) != mark:
            store.redis.lpush(SIDE_QUEUE, message)
            time.sleep(_PAUSE_S)
            return
        try:
            subprocess.run([sys.executable, "-P", "-m", __name__, step], check=False)
        finally:
            del running[voyage]

    def loop() -> None:
        while True:
            try:
                health.check(store.redis)
                if popped := store.pop([SIDE_QUEUE], _PAUSE_S):
                    run(popped[1])
            except RedisError:
                time.sleep(_PAUSE_S)
            except Exception:
                logging.getLogger(__name__).exception("a side job could not be started")

    for _ in range(_LANES):
        threading.Thread(target=loop, name="side-jobs", daemon=True).start()


def _main(step: str) -> None:
    os.nice(5)
    logs.configure("stage1")
    settings = Settings.from_env()
    worker = Worker(Store.connect(settings.store_url()), settings, TASKS)
    prepare()
    worker.keep_watch()
    worker.perform(step)


if __name__ == "__main__":
    _main(sys.argv[1])
