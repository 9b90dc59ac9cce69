"""The ballast that a departure needs, as a remark in its BAPLIE.

BAPLIE has no segment for tanks. With this remark the file can be checked on its own.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from urllib.parse import quote, unquote

from bayplan.formats.terminal.edifact.syntax import Segment, segment_text
from bayplan.formats.terminal.file import refusal

_TITLE = "BALLAST TONNES "
_LINE, _LINES = 70, 5  # what one FTX holds


def ballast_remark(ballast_t: Mapping[str, float]) -> Iterator[str]:
    tanks = [
        f"{quote(tank, safe='')}={float(t)!r}".removesuffix(".0")
        for tank, t in ballast_t.items()
        if t
    ]
    text = _TITLE + ",".join(tanks) if tanks else ""
    lines = [text[at : at + _LINE] for at in range(0, len(text), _LINE)]
    for at in range(0, len(lines), _LINES):
        yield segment_text("FTX", "AAI", "", "", tuple(lines[at : at + _LINES]))


def read_ballast(header: Sequence[Segment]) -> dict[str, float] | None:
    remarks = [each for each in header if each.tag == "FTX" and each.code(1) == "AAI"]
    text = "".join(line for remark in remarks for line in remark.parts(4))
    if not text.startswith(_TITLE):
        return None
    try:
        pairs = (entry.split("=") for entry in text.removeprefix(_TITLE).split(","))
        return {unquote(tank): float(tonnes) for tank, tonnes in pairs}
    except ValueError:
        raise refusal("the ballast is not a list of TANK=TONNES", remarks[0].where) from None
