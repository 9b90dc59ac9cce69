"""API keys. Only a key's hash is stored; being 256 random bits, it needs no slow one."""

from __future__ import annotations

import hashlib
import hmac
import secrets
from collections.abc import Iterable

import msgspec

from bayplan.model import InputError, Problem
from bayplan_runtime.errors import NotFound
from bayplan_runtime.events import now
from bayplan_runtime.store import Store

ROLES = ("terminal", "planner", "administrator")  # each may do all that those before it may
_KEYS = "bayplan:keys"


class Key(msgspec.Struct, frozen=True):
    id: str
    name: str
    role: str
    ports: tuple[str, ...] = ()  # none: every port
    created: str | None = None

    def has_role(self, least: str) -> bool:
        return ROLES.index(self.role) >= ROLES.index(least)

    def may_see(self, port: str) -> bool:
        return not self.ports or port in self.ports


def create(store: Store, name: str, role: str, ports: Iterable[str] = ()) -> tuple[Key, str]:
    """A new key and its secret, which cannot be read again."""
    secret = new_secret()
    key = Key(secrets.token_hex(4), name, role, tuple(dict.fromkeys(ports)), now())
    problems = [
        Problem(where, "must be 1 to 64 printable characters")
        for where, text in (("name", name), *(("port", port) for port in key.ports))
        if not text.strip() or len(text) > 64 or not text.isprintable()
    ]
    if role not in ROLES:
        problems.append(Problem("role", f"must be one of {', '.join(ROLES)}"))
    if key.ports and role != "terminal":
        problems.append(Problem("port", "only a terminal's key can be limited to ports"))
    if problems:
        raise InputError(*problems)
    store.redis.hset(_KEYS, _hash(secret), msgspec.json.encode(key))
    return key, secret


def new_secret() -> str:
    return f"bp_{secrets.token_urlsafe(32)}"


def find(store: Store, secret: str, administrator: str | None = None) -> Key | None:
    if administrator and hmac.compare_digest(_hash(secret), _hash(administrator)):
        return Key("environment", "administrator", "administrator")
    stored = store.redis.hget(_KEYS, _hash(secret))
    return msgspec.json.decode(stored, type=Key) if stored else None


def every(store: Store) -> list[Key]:
    return sorted(_by_hash(store).values(), key=lambda key: key.created or "")


def revoke(store: Store, id_or_name: str) -> Key:
    found = {h: key for h, key in _by_hash(store).items() if id_or_name in (key.id, key.name)}
    if not found:
        raise NotFound(f"no key has the id or name {id_or_name}")
    if len(found) > 1:
        raise InputError(Problem(id_or_name, f"{len(found)} keys have this name: give an id"))
    hashed, key = found.popitem()
    store.redis.hdel(_KEYS, hashed)
    return key


def _by_hash(store: Store) -> dict[bytes, Key]:
    stored = store.redis.hgetall(_KEYS)
    return {hashed: msgspec.json.decode(key, type=Key) for hashed, key in stored.items()}


def _hash(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
