"""Start-up and garbage collection for a command that does one job and exits."""

from __future__ import annotations

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def short_run() -> Iterator[None]:
    """Must be entered before NumPy is imported."""
    # Our matrices are small, so BLAS threads only cost their start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    usual = gc.get_threshold()
    gc.set_threshold(200_000, *usual[1:])  # a plan is many objects that form no cycles
    try:
        yield
    finally:
        gc.set_threshold(*usual)
