"""Questions about a voyage that take planning to answer, and change nothing."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from typing import Any

from bayplan_runtime.errors import NotFound
from bayplan_runtime.store import blobs, records, release, steps
from bayplan_runtime.store.change import Change
from bayplan_runtime.store.connection import Store
from bayplan_runtime.store.stored_voyage import StoredVoyage

Json = dict[str, Any]

_ANSWER_KEPT_S = 3600
_QUESTION_KEPT_S = 24 * 3600
_PLANS_A_JOB = 4  # of the whole voyage, at most
_KINDS = ("outlook", "quote", "alternative", "room")


def submit(store: Store, voyage_id: str, kind: str, request: Mapping[str, Any]) -> Json:
    """Queue a job, unless the same question about the same state has been asked and not failed."""
    store.update(voyage_id, _mark_as_ours)
    voyage = store.voyage(voyage_id)
    record = records.encode(voyage.record)
    limit_s = (voyage.settings.time_limit_s or 0) * len(voyage.ports) * _PLANS_A_JOB
    question = json.dumps({"kind": kind, "request": request}, sort_keys=True)
    job_id = f"job_{blobs.digest((question, record))}"
    step, key = steps.Step("side-job", job_id), steps.work_key(job_id)

    def write(pipe: Any) -> None:
        asked, cause = pipe.hmget(key, "voyage", "cause")
        if not asked or cause:
            facts = {"voyage": voyage_id, "kind": kind, "record": record, "time_limit_s": limit_s}
            pipe.multi()
            pipe.delete(key)
            pipe.hset(key, mapping={**facts, steps.input_field(step): question})
            pipe.expire(key, _QUESTION_KEPT_S)
            steps.publish(pipe, step)

    store.redis.transaction(write, key)
    return read(store, job_id)


def _mark_as_ours(change: Change) -> None:
    """An earlier release takes a kind that it does not know for an outlook. Now it keeps off."""
    change.record.shape = change.put(release.shape())


def read(
    store: Store, job_id: str, wait_s: float = 0, abandoned: Callable[[], bool] = bool
) -> Json:
    def look() -> Json:
        fields = ("voyage", "kind", "started", "result", "cause")
        found = (each and each.decode() for each in store.steps.read(job_id, fields))
        voyage, kind, started, result, cause = found
        if not kind:
            raise NotFound(f"there is no job {job_id}; an answer is kept for an hour")
        state = "failed" if cause else "done" if result else "running" if started else "queued"
        answer = json.loads(result) if result else None
        return {
            "id": job_id, "voyage": voyage, "kind": kind, "state": state, "result": answer,
            "cause": cause,
        }  # fmt: skip

    def ended(job: Json) -> bool:
        return job["state"] in ("done", "failed")

    return store.wait(steps.work_key(job_id), look, ended, wait_s, abandoned)


def question(store: Store, claim: steps.Claim) -> tuple[str, StoredVoyage, Json]:
    """A job's kind, the voyage as it stood when the job was submitted, and the request."""
    (record,) = store.steps.read(claim.step.run, ["record"])
    if not record:
        raise NotFound("the job has expired")
    asked = json.loads(claim.input)
    if asked["kind"] not in _KINDS:
        raise release.LaterRelease(f"a later release asked for {asked['kind']}: upgrade bayplan")
    return asked["kind"], store.snapshot(record), asked["request"]


def conclude(store: Store, claim: steps.Claim, result: Json | str) -> None:
    """End a job with its answer, or with the cause of its failure."""
    writes = {"cause": result} if isinstance(result, str) else {"result": json.dumps(result)}
    if store.steps.finish(claim.step, steps.Outcome(writes)):
        key = steps.work_key(claim.step.run)
        store.redis.expire(key, _ANSWER_KEPT_S)
        store.redis.publish(key, "")
