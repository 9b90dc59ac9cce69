"""Refusals other than bad input. Each message says what to do."""


class NotFound(Exception):
    """There is no such voyage, call, revision or other thing."""


class Conflict(Exception):
    """The request is well formed, but does not fit what is stored."""


class Forbidden(Exception):
    """The caller's key does not allow it."""
