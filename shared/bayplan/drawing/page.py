"""plan.html: the drawings, their data and their scripts in one file."""

from __future__ import annotations

import json
import re
from base64 import b64encode
from collections.abc import Iterator, Sequence
from functools import cache
from hashlib import sha256
from html import escape
from pathlib import Path

from bayplan.drawing.packing import pack
from bayplan.formats.fields import Json
from bayplan.model import Call, Departure
from bayplan.rules.checks import checks_behind, in_words

STATIC = Path(__file__).parent / "static"
_STYLES = ("base.css", "drawing.css", "print.css")
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(\w+\.js)";\n', re.MULTILINE)

_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>{style}</style>
</head>
<body>
<div id="app"><noscript>The drawings need JavaScript. The list below does not.</noscript></div>
<details id="listing"><summary>Every container as text</summary><pre>{listing}</pre></details>
<script type="application/json" id="plan">{data}</script>
<script type="module">{script}</script>
</body>
</html>
"""


def plan_html(
    voyage_id: str, calls: Sequence[tuple[Call, Departure]], records: Sequence[Json] = ()
) -> str:
    """A page that needs no other file. A departure that is not ready is drawn as failed.

    `records` give each call's `revision` and `approved`, where it has them.
    """
    style, script = _inlined()
    packed = pack(voyage_id, calls)
    for view, record in zip(packed["calls"], records, strict=False):
        view |= record
    data = json.dumps(packed, ensure_ascii=False, separators=(",", ":"))
    return _PAGE.format(
        policy=(
            f"default-src 'none'; script-src {_digest(script)}; style-src {_digest(style)}; "
            "img-src data:; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'"
        ),
        title=escape(f"{voyage_id}: stowage plan"),
        style=style,
        listing=escape("\n".join(_listing(calls)), quote=False),
        data=data.replace("<", "\\u003c"),  # no text can then close the script element
        script=script,
    )


def _listing(calls: Sequence[tuple[Call, Departure]]) -> Iterator[str]:
    """Position and number, for a reader without scripts and for a text search."""
    if calls and calls[0][0].arrival:
        yield f"On board on arrival at {calls[0][0].port}"
        yield from sorted(f"{at} {box.id}" for box, at in calls[0][0].arrival)
    for call, departure in calls:
        yield f"\nCall {call.index + 1}, {call.port}: " + (
            "loaded or moved here" if departure.ready else "FAILED, no valid plan"
        )
        if departure.ready:
            yield in_words(checks_behind([departure]))
            came = call.arrival.positions
            placed = departure.stowage.positions.items()
            yield from sorted(f"{at} {name}" for name, at in placed if came.get(name) != at)
            for entry in departure.left_ashore:
                gave_way = f"; it gave way to {entry.gave_way_to}" * bool(entry.gave_way_to)
                yield f"ashore  {entry.id}: {entry.reason}{gave_way}"
        else:
            yield from (fault.message for fault in departure.verdict.faults)
            yield from (f"booked  {box.id}" for box in call.load)


@cache
def _inlined() -> tuple[str, str]:
    style = "".join((STATIC / name).read_text("utf-8") for name in _STYLES)
    return style, "".join(_modules("standalone.js", set()))


def _modules(name: str, seen: set[str]) -> Iterator[str]:
    """A module's text after that of its imports. They share one scope, so names must differ."""
    if name not in seen:
        seen.add(name)
        source = (STATIC / name).read_text("utf-8")
        for needed in _IMPORT.findall(source):
            yield from _modules(needed, seen)
        yield _IMPORT.sub("", source)


def _digest(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"
