"""Doing one step: claim it, keep its lease, record its outcome, or try again, or give up."""

from __future__ import annotations

import logging
import os
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import redis

from bayplan.model import InputError
from bayplan_runtime import logs, metrics, presence
from bayplan_runtime.errors import NotFound
from bayplan_runtime.settings import Settings
from bayplan_runtime.store import Store, runs, side_jobs
from bayplan_runtime.store.steps import SERVICE_OF, Claim, Outcome, Step

T = TypeVar("T")
Task = Callable[[Store, Claim], Outcome]

_STORE_DOWN = (redis.ConnectionError, redis.TimeoutError)
_PATIENCE_S = 60.0
_CAUSE_LENGTH = 500

log = logging.getLogger(__name__)


class Worker:
    def __init__(self, store: Store, settings: Settings, tasks: Mapping[str, Task]) -> None:
        self.store, self.settings, self.tasks = store, settings, tasks
        self._held: tuple[Step, float] | None = None  # and by when it must end
        self._holding = threading.Lock()

    @property
    def services(self) -> list[str]:
        return list(dict.fromkeys(SERVICE_OF[task] for task in self.tasks))

    def perform(self, name: str) -> None:
        """Act on one message. If this fails, the sweeper sends the step again."""
        try:
            if claim := self.store.steps.claim(Step.parse(name), self.settings.lease_s):
                port, revision = claim.port or None, claim.revision or None
                with logs.context(voyage=claim.voyage, port=port, revision=revision):
                    self._perform(claim)
        except redis.RedisError as error:
            log.warning("the store failed; the step will be sent again: %s", error)

    def keep_watch(self, services: Sequence[str] = ()) -> None:
        """From a thread: renew the lease, tell the store that `services` run here, and sweep."""
        threading.Thread(target=self._watch, args=[services], name="watch", daemon=True).start()

    def _perform(self, claim: Claim) -> None:
        step, most = claim.step, self.settings.max_tries
        self._held = (step, time.monotonic() + claim.time_limit_s + self.settings.step_limit_s)
        try:
            if claim.tries > most:
                self._give_up(claim, f"{_name(step)} stopped its worker {most} times")
            else:
                self._attempt(claim)
        except redis.RedisError:
            raise
        except InputError as error:
            self._give_up(claim, "; ".join(map(str, error.problems)))
        except NotFound as error:  # superseded or deleted, so this is only heard by a side job
            self._give_up(claim, str(error))
        except Exception as error:
            log.exception("%s failed", _name(step), extra={"try": claim.tries})
            if claim.tries < most:
                self._release()
                self.store.steps.renew(step, claim.tries * self.settings.sweep_s / 2)
            else:
                what = f"{type(error).__name__}: {error}"
                self._give_up(claim, f"{_name(step)} failed {most} times: {what}")
        finally:
            self._release()

    def _attempt(self, claim: Claim) -> None:
        step, start = claim.step, time.perf_counter()
        outcome = self.tasks[step.task](self.store, claim)
        service, seconds = SERVICE_OF[step.task], time.perf_counter() - start
        timed = replace(outcome, adds={**outcome.adds, f"seconds:{service}": seconds})

        def record() -> None:
            with self.store.redis.pipeline() as pipe:  # the store syncs once for both
                self.store.steps.finish(step, timed, pipe)
                metrics.observe_stage(pipe, service, seconds)
                pipe.execute()

        _patiently(record)
        level = logging.INFO if step.task in ("port-cutoff", "assemble") else logging.DEBUG
        log.log(level, "%s done", _name(step), extra={"seconds": round(seconds, 3)})

    def _give_up(self, claim: Claim, cause: str) -> None:
        cause = logs.redact(cause)[:_CAUSE_LENGTH].encode(errors="replace").decode()
        try:
            if claim.step.task == "side-job":
                side_jobs.conclude(self.store, claim, cause)
            elif runs.conclude(self.store, claim, cause):
                log.error("plan failed", extra={"cause": cause})
        except NotFound:
            log.info("the voyage has been deleted")
        self.store.steps.finish(claim.step, Outcome())

    def _release(self) -> None:
        with self._holding:
            self._held = None

    def _watch(self, services: Sequence[str]) -> None:
        settings, was_down = self.settings, False
        while True:
            try:
                self._renew()
                presence.announce(self.store, services, max(settings.lease_s, 5))
                if sent := self.store.steps.sweep(settings.lease_s):
                    log.warning("steps sent again", extra={"steps": sent})
                was_down = False
            except redis.RedisError as error:
                if not was_down:
                    log.warning("the store is out of reach: %s", error)
                was_down = True
            except Exception:
                log.exception("the sweep failed")
            time.sleep(min(settings.sweep_s, settings.lease_s / 4))

    def _renew(self) -> None:
        with self._holding:
            if not self._held:
                return
            step, deadline = self._held
            if time.monotonic() > deadline:
                # Nothing interrupts a solver, so the process goes, and is started afresh.
                log.critical("%s is past BAYPLAN_STEP_LIMIT_S", _name(step))
                os._exit(1)
            self.store.steps.renew(step, self.settings.lease_s)


def _patiently(write: Callable[[], T]) -> T:
    """Minutes of solving should outlast a restart of the store."""
    deadline = time.monotonic() + _PATIENCE_S
    while True:
        try:
            return write()
        except _STORE_DOWN:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.2)


def _name(step: Step) -> str:
    names = {"port-cutoff": "stage 1", "stow-block": f"stage 2 of block {step.block}"}
    return names.get(step.task, "the job" if step.task == "side-job" else "assembly")
