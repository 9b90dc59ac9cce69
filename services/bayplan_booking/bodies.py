"""A request's body, and a bound on how much of such bodies one process has in hand."""

from __future__ import annotations

import gc
import threading
from collections import Counter
from contextlib import suppress
from http import HTTPStatus
from io import BytesIO

from flask import Flask, Response, current_app, g, request
from werkzeug.exceptions import (
    BadRequest,
    RequestEntityTooLarge,
    ServiceUnavailable,
    UnsupportedMediaType,
)
from werkzeug.formparser import FormDataParser

_PIECE = 256 * 1024  # a body of one piece is small, and never waits
_KEPT = 4  # bodies of the greatest size that may be arriving or waiting at once
_TURN_S = 30.0
_ZIP, _ZIP_RATIO = b"PK", 20  # a workbook is this many times as large when it is read
_MAX_FORM_PARTS = 100
_YOUNG, _ALL = 1, 2  # the garbage collector's generations
_BUSY = "other large bodies are being read; nothing is stored, so send this one again"


class _Allowance:
    """Bytes that requests take, and give back as they end."""

    def __init__(self, size: int) -> None:
        self._left, self._changed = size, threading.Condition()

    def take(self, size: int, wait_s: float) -> None:
        with self._changed:
            if not self._changed.wait_for(lambda: self._left >= size, wait_s):
                self.give_back()  # at once, or bodies that arrive together would all be refused
                raise ServiceUnavailable(_BUSY)
            self._left -= size
        g.setdefault("taken", Counter())[self] += size

    def give_back(self) -> None:
        """All that this request has taken."""
        if size := g.get("taken", {}).pop(self, 0):
            with self._changed:
                self._left += size
                self._changed.notify_all()


def install(app: Flask, max_bytes: int) -> None:
    app.config["MAX_CONTENT_LENGTH"] = max_bytes + 1
    kept, at_work = _Allowance(_KEPT * max_bytes), _Allowance(max_bytes)
    app.extensions["bodies"] = max_bytes, kept, at_work

    @app.after_request
    def note(response: Response) -> Response:
        g.refused = response.status_code >= HTTPStatus.BAD_REQUEST and "body" in g
        return response

    @app.teardown_request
    def give_back(_: BaseException | None) -> None:
        if g.get("refused"):  # the error's frames form a cycle that holds all that was parsed
            gc.collect(_ALL if "taken" in g else _YOUNG)
        kept.give_back()
        at_work.give_back()


def body() -> bytes:
    """The request's bytes, whatever type they claim to have, or the one file of a form.

    Parsed, a body takes many times its size, so large ones then take turns.
    """
    if request.content_encoding not in (None, "identity"):
        raise UnsupportedMediaType("send the body without a Content-Encoding")
    if "body" not in g:
        most, kept, at_work = current_app.extensions["bodies"]
        data = _received(most, kept)
        if request.mimetype == "multipart/form-data":
            data = _one_file(data)
        if not data or data.isspace():
            raise BadRequest("the body is empty")
        if (size := len(data) * (_ZIP_RATIO if data.startswith(_ZIP) else 1)) > _PIECE:
            at_work.take(min(size, most), _TURN_S)
        g.body = data
    found: bytes = g.body
    return found


def _received(most: int, kept: _Allowance) -> bytes:
    """Counted as it comes, so that a slow sender holds no more than it has sent."""
    data = BytesIO()
    while piece := request.stream.read(_PIECE):
        if data.tell() + len(piece) > most:  # a chunked body has no length to be refused by
            raise RequestEntityTooLarge
        if data.tell() >= _PIECE:
            kept.take(len(piece), 0)
        data.write(piece)
    if data.tell() < (request.content_length or 0):  # part of a load list looks like a whole one
        raise BadRequest(f"the body ends after {data.tell():,} of {request.content_length:,} bytes")
    return data.getvalue()


def _one_file(form: bytes) -> bytes:
    parser = FormDataParser(lambda **_: BytesIO(), max_form_parts=_MAX_FORM_PARTS)  # type: ignore[arg-type]
    found = []
    with suppress(RequestEntityTooLarge):  # too many parts: its bytes have been counted already
        *_, files = parser.parse(
            BytesIO(form), request.mimetype, len(form), request.mimetype_params
        )
        found = [file for _, file in files.items(multi=True)]
    if len(found) != 1:
        raise BadRequest(f"the form must hold exactly one file, in {_MAX_FORM_PARTS} parts at most")
    data: bytes = found[0].read()
    return data
