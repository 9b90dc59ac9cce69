"""Vessels that are registered once. A voyage keeps its own copy, so later edits leave it alone."""

from __future__ import annotations

from bayplan.model import Vessel
from bayplan_runtime.errors import NotFound
from bayplan_runtime.store import blobs
from bayplan_runtime.store.connection import Store

_VESSELS = "bayplan:vessels"


def put(store: Store, vessel_id: str, vessel: Vessel) -> bool:
    """True if the id is new."""
    return bool(store.redis.hset(_VESSELS, vessel_id, blobs.pack(vessel)[1]))


def get(store: Store, vessel_id: str) -> Vessel:
    if not (blob := store.redis.hget(_VESSELS, vessel_id)):
        raise NotFound(f"no vessel is registered as {vessel_id}")
    return blobs.unpack(blob, Vessel)


def ids(store: Store) -> list[str]:
    return sorted(name.decode() for name in store.redis.hkeys(_VESSELS))


def delete(store: Store, vessel_id: str) -> None:
    if not store.redis.hdel(_VESSELS, vessel_id):
        raise NotFound(f"no vessel is registered as {vessel_id}")
