"""Who is calling, by bearer key. There are no cookies, so other sites can forge nothing."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from flask import g, request
from werkzeug.exceptions import Unauthorized

from bayplan_booking.context import settings, store
from bayplan_runtime import keys
from bayplan_runtime.errors import Forbidden
from bayplan_runtime.keys import ROLES, Key
from bayplan_runtime.store import StoredVoyage

View = TypeVar("View", bound=Callable[..., Any])


def caller() -> Key:
    if "key" not in g:
        scheme, _, secret = request.headers.get("Authorization", "").strip().partition(" ")
        if scheme.lower() != "bearer" or not secret.strip():
            raise Unauthorized("send a key in the header Authorization: Bearer KEY")
        if not (found := keys.find(store(), secret.strip(), settings().api_key)):
            raise Unauthorized("the key is unknown or has been revoked")
        g.key = found
    return cast(Key, g.key)


def require(role: str) -> Callable[[View], View]:
    """Let only keys with this role, or a higher one, use a route."""
    if role not in ROLES:
        raise ValueError(f"unknown role {role}")

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(*args: Any, **kwargs: Any) -> Any:
            check_role(role)
            return view(*args, **kwargs)

        return cast(View, guarded)

    return decorate


def check_role(role: str) -> None:
    if not caller().has_role(role):
        raise Forbidden(f"this needs the role {role}; the key has the role {caller().role}")


def check_port(port: str) -> None:
    if not caller().may_see(port):
        raise Forbidden(f"this key is for {', '.join(caller().ports)} only, not for {port}")


def may_see(voyage: StoredVoyage) -> bool:
    return any(map(caller().may_see, voyage.ports))


def visible_voyage(voyage_id: str, call: int | None = None) -> StoredVoyage:
    """The voyage, if the caller's key is good for one of its ports, or for that of `call`."""
    voyage = store().voyage(voyage_id)
    if not may_see(voyage):
        raise Forbidden(f"voyage {voyage_id} calls at none of this key's ports")
    if call is not None:
        check_port(voyage.port(call))
    return voyage
