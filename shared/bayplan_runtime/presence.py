"""Which kinds of worker are running, for /readyz."""

from __future__ import annotations

from collections.abc import Iterable

from bayplan_runtime.store import Store
from bayplan_runtime.store.steps import QUEUES


def announce(store: Store, services: Iterable[str], for_s: float) -> None:
    with store.redis.pipeline(transaction=False) as pipe:
        for service in services:
            pipe.set(_key(service), 1, px=round(for_s * 1000))
        pipe.execute()


def missing(store: Store) -> list[str]:
    found = store.redis.mget([_key(service) for service in QUEUES])
    return [service for service, there in zip(QUEUES, found, strict=True) if not there]


def _key(service: str) -> str:
    return f"bayplan:running:{service}"
