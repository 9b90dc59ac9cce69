"""A departure's file as a terminal may have it."""

from __future__ import annotations

from bayplan.desk.commercial import call_without_values, departure_without_values
from bayplan.formats.terminal import Writer
from bayplan.model import Call, Departure


def written_without_values(writer: Writer, voyage: str, call: Call, departure: Departure) -> bytes:
    write = writer.unpriced or writer.write
    return write(voyage, call_without_values(call), departure_without_values(call, departure))
