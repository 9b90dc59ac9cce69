"""Steps of work, and the leases that keep each from being lost or done twice.

A run is the planning of one revision, or one side job; its hash holds what passes between its
steps. A step is in the sorted set `queued` or in `leased`, scored by when the sweeper should look
at it. Whatever finds its step in neither, or its run's hash gone, is a duplicate or out of date.
"""

from __future__ import annotations

import json
import time
from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

QUEUES = {name: f"bayplan:queue:{name}" for name in ("stage1", "stage2", "aggregator")}
SIDE_QUEUE = "bayplan:queue:side"
QUEUED, LEASED = "bayplan:steps:queued", "bayplan:steps:leased"
SERVICE_OF = {
    "port-cutoff": "stage1",
    "stow-block": "stage2",
    "assemble": "aggregator",
    "conclude": "aggregator",
    "side-job": "side",
}
_SWEEP_BATCH = 500


class Step(NamedTuple):
    task: str
    run: str
    attempt: int = 0
    block: str = ""

    def __str__(self) -> str:
        return f"{self.task}/{self.run}/{self.attempt}/{self.block}"

    @classmethod
    def parse(cls, text: str) -> Step:
        task, run, attempt, block = text.split("/", 3)
        return cls(task, run, int(attempt), block)

    @property
    def queue(self) -> str:
        return QUEUES.get(SERVICE_OF[self.task], SIDE_QUEUE)

    def message(self) -> str:
        """The step as a Celery task (protocol 2) on a Redis queue.

        It is built here, and not by `send_task`, so that it can be part of an atomic write.
        """
        name = str(self)
        return json.dumps(
            {
                "headers": {"id": name, "task": self.task, "lang": "py"},
                "body": b64encode(json.dumps([[name], {}, {}]).encode()).decode(),
                "content-type": "application/json",
                "content-encoding": "utf-8",
                "properties": {
                    "body_encoding": "base64",
                    "delivery_tag": name,
                    "delivery_info": {"exchange": "", "routing_key": self.queue},
                },
            }
        )


@dataclass(frozen=True)
class Claim:
    """A step that this worker holds, and the facts of its run."""

    step: Step
    tries: int
    elapsed_s: float  # since the run's first step was claimed
    voyage: str
    port: str
    call: int
    revision: int
    method: str
    input: bytes
    time_limit_s: float = 0.0  # what the voyage's own settings allow the run, if they say


@dataclass(frozen=True)
class Outcome:
    """What a step leaves in its run. `then` follows once the count in `countdown` reaches 0."""

    writes: Mapping[str, str | bytes | int] = field(default_factory=dict)
    adds: Mapping[str, float] = field(default_factory=dict)
    countdown: str = ""
    then: Sequence[Step] = ()


def work_key(run: str) -> str:
    return f"bayplan:work:{run}"


def input_field(step: Step) -> str:
    return f"input:{step.task}:{step.attempt}:{step.block}"


def publish(pipe: Any, step: Step) -> None:
    """Add a step to a transaction."""
    pipe.zadd(QUEUED, {str(step): time.time()})
    pipe.lpush(step.queue, step.message())


# Leases go by the store's clock, so workers' clocks need not agree.
_PRELUDE = """
local queued, leased, work = KEYS[1], KEYS[2], KEYS[3]
local clock = redis.call('TIME')
local now = tonumber(clock[1]) + tonumber(clock[2]) / 1e6
local function stamp(seconds) return string.format('%.3f', seconds) end
"""

_CLAIM = """
local step = ARGV[1]
if redis.call('ZREM', queued, step) == 0 or redis.call('EXISTS', work) == 0 then return nil end
redis.call('ZADD', leased, stamp(now + tonumber(ARGV[2])), step)
redis.call('HSETNX', work, 'started', stamp(now))
local tries = redis.call('HINCRBY', work, 'tries:' .. step, 1)
local elapsed = stamp(now - tonumber(redis.call('HGET', work, 'started')))
local facts = redis.call(
  'HMGET', work, 'voyage', 'port', 'call', 'revision', 'method', ARGV[3], 'time_limit_s')
return {tries, elapsed, facts}
"""

# It also takes back a step that was sent again while the store was out of its holder's reach.
_RENEW = """
if redis.call('ZREM', queued, ARGV[1]) == 1 or redis.call('ZSCORE', leased, ARGV[1]) then
  redis.call('ZADD', leased, stamp(now + tonumber(ARGV[2])), ARGV[1])
end
"""

_FINISH = """
local step, countdown, at = ARGV[1], ARGV[2], 5
local open = redis.call('ZREM', leased, step) + redis.call('ZREM', queued, step)
if open == 0 or redis.call('EXISTS', work) == 0 then return 0 end
for _ = 1, tonumber(ARGV[3]) do
  redis.call('HSET', work, ARGV[at], ARGV[at + 1])
  at = at + 2
end
for _ = 1, tonumber(ARGV[4]) do
  redis.call('HINCRBYFLOAT', work, ARGV[at], ARGV[at + 1])
  at = at + 2
end
if countdown ~= '' and redis.call('HINCRBY', work, countdown, -1) > 0 then return 1 end
for key = 4, #KEYS do
  redis.call('ZADD', queued, stamp(now), ARGV[at])
  redis.call('LPUSH', KEYS[key], ARGV[at + 1])
  at = at + 2
end
return 1
"""

# RPUSH puts a step at the head of its queue: it has waited once already.
_RESEND = """
local sent, patience = 0, tonumber(ARGV[1])
for key = 3, #KEYS do
  local step, message = ARGV[2 * key - 4], ARGV[2 * key - 3]
  local lease, since = redis.call('ZSCORE', leased, step), redis.call('ZSCORE', queued, step)
  if (lease and tonumber(lease) <= now) or (since and tonumber(since) <= now - patience) then
    redis.call('ZREM', leased, step)
    redis.call('ZADD', queued, stamp(now), step)
    if not redis.call('LPOS', KEYS[key], message, 'RANK', -1) then
      redis.call('RPUSH', KEYS[key], message)
      sent = sent + 1
    end
  end
end
return sent
"""


class Steps:
    def __init__(self, redis: Any) -> None:
        self._redis = redis
        self._claim, self._renew, self._finish, self._resend = (
            redis.register_script(_PRELUDE + body) for body in (_CLAIM, _RENEW, _FINISH, _RESEND)
        )

    def claim(self, step: Step, lease_s: float) -> Claim | None:
        """Take a step, unless it is taken, done or out of date."""
        keys = [QUEUED, LEASED, work_key(step.run)]
        reply = self._claim(keys, [str(step), lease_s, input_field(step)])
        if not reply:
            return None
        tries, elapsed, facts = reply
        voyage, port, call, revision, method, given, limit = (fact or b"" for fact in facts)
        return Claim(
            step, tries, float(elapsed), voyage.decode(), port.decode(), int(call or 0),
            int(revision or 0), method.decode(), given, float(limit or 0),
        )  # fmt: skip

    def renew(self, step: Step, lease_s: float) -> None:
        self._renew([QUEUED, LEASED], [str(step), lease_s])

    def finish(self, step: Step, outcome: Outcome, pipe: Any = None) -> bool:
        """Record a step's outcome. Of two workers with one step, only the first is heard.

        With `pipe` it becomes part of that write, and the answer means nothing.
        """
        keys = [QUEUED, LEASED, work_key(step.run), *(each.queue for each in outcome.then)]
        args: list[object] = [str(step), outcome.countdown, len(outcome.writes), len(outcome.adds)]
        for pair in outcome.writes.items():
            args += pair
        for name, amount in outcome.adds.items():
            args += name, f"{amount:.6f}"
        for each in outcome.then:
            args += str(each), each.message()
        return bool(self._finish(keys, args, pipe))

    def read(self, run: str, fields: Sequence[str]) -> list[bytes | None]:
        values: list[bytes | None] = self._redis.hmget(work_key(run), fields)
        return values

    def sweep(self, patience_s: float) -> int:
        """Send again each step whose lease ran out, or whose message left its queue unclaimed."""
        seconds, microseconds = self._redis.time()
        now = seconds + microseconds / 1e6
        with self._redis.pipeline(transaction=False) as pipe:
            pipe.zrangebyscore(LEASED, "-inf", now, 0, _SWEEP_BATCH)
            pipe.zrangebyscore(QUEUED, "-inf", now - patience_s, 0, _SWEEP_BATCH)
            due = [Step.parse(name.decode()) for names in pipe.execute() for name in names]
        if not due:
            return 0
        args = [patience_s, *(part for step in due for part in (str(step), step.message()))]
        return int(self._resend([QUEUED, LEASED, *(step.queue for step in due)], args))
