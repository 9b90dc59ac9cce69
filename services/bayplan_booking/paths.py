"""Ids with a slash, such as 042E/W. WSGI decodes %2F before routing, so this keeps it encoded."""

from __future__ import annotations

from collections.abc import Iterable
from urllib.parse import unquote, unquote_to_bytes
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.routing import UnicodeConverter


class Segment(UnicodeConverter):
    def to_python(self, value: str) -> str:
        return unquote(value)


def keep_slashes(app: WSGIApplication) -> WSGIApplication:
    def wrapped(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        raw = environ.get("RAW_URI", "").partition("?")[0].encode("latin-1", "replace")
        parts = [unquote_to_bytes(part).decode("latin-1") for part in raw.split(b"/")]
        if "/".join(parts) != path:  # mounted under a prefix, or asked for by absolute URL
            parts = path.split("/")
        environ["PATH_INFO"] = "/".join(p.replace("%", "%25").replace("/", "%2F") for p in parts)
        return app(environ, start)

    return wrapped
