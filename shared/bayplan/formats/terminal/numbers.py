"""Container numbers, and stand-ins for those that are not known yet."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from hashlib import sha256

from stdnum.iso6346 import calc_check_digit

from bayplan.formats.plain import plain
from bayplan.formats.terminal.file import Findings, Row
from bayplan.formats.terminal.spelling import on_the_wire
from bayplan.model import Container

_ISO = re.compile(r"[A-Z]{4}[0-9]{7}")
_IN_TEXT = re.compile(r"(?<![A-Z])[A-Z]{3}[UJZ][ -]?[0-9]{3} ?[0-9]{3}[ /.-]{0,3}[0-9](?![0-9])")
_SPACING = re.compile(r"[\s\-./]")
_UNKNOWN = re.compile(r"(?:TB[ACDN]|UNKNOWN|DUMMY|NONUMBER)[0-9]*|NA|NIL|NONE|[?*]*|0+|X{3,}")
_STAND_IN = re.compile(r"TBA-[0-9A-F]{6}-[0-9]+")
MAX_NUMBER = 17  # characters in EDIFACT


def container_number(text: str) -> str:
    """An ISO 6346 number without its spacing, "" for one not known yet, other text as it is."""
    compact = _SPACING.sub("", text).upper()
    if is_stand_in(text) or _UNKNOWN.fullmatch(compact):
        return ""
    return compact if _ISO.fullmatch(compact) else text.strip()


def numbers_in(text: str) -> list[str]:
    """The ISO 6346 numbers among other words."""
    return [container_number(found) for found in _IN_TEXT.findall(text.upper())]


def is_iso_number(number: str) -> bool:
    return bool(_ISO.fullmatch(number))


def is_stand_in(number: str) -> bool:
    return bool(_STAND_IN.fullmatch(number))


def outgoing_number(box: Container) -> str:
    return "" if is_stand_in(box.id) else box.id


def sent_number(number: str) -> str:
    """A container's number as EDIFACT carries it."""
    return (
        ""
        if is_stand_in(number)
        else number
        if is_iso_number(number)
        else on_the_wire(number, MAX_NUMBER)
    )


def check_numbers(rows: Iterable[Row], findings: Findings, unnumbered: bool = False) -> None:
    """With `unnumbered`, a container without a number is nothing to remark on."""
    first: dict[str, str] = {}
    for row in rows:
        number = row.box.id
        if row.box.breakbulk or (unnumbered and not number):
            continue
        if not number:
            findings.note(row.where, "the container has no number yet", "without a number")
        elif number in first:
            message = f"{number} is listed more than once (first at {first[number]})"
            findings.note(row.where, message, "repeated numbers", 25)
        elif not is_iso_number(number):
            message = f"{number} is not an ISO 6346 number (four letters and seven digits)"
            findings.note(row.where, message, "numbers that are not ISO 6346")
        elif (digit := calc_check_digit(number[:10])) != number[10]:
            message = f"{number} has a wrong check digit: it should be {digit}"
            findings.note(row.where, message, "wrong check digits", 10)
        first.setdefault(number, row.where)


def with_stand_ins(rows: Sequence[Row], scope: str, seen: Counter[str] | None = None) -> list[Row]:
    """Give each container without a number a stand-in made from `scope` and its own facts.

    So a list that is sent again, with other rows added or in another order, keeps its stand-ins.
    `seen` carries the count over several lists.
    """
    seen = Counter() if seen is None else seen
    named = []
    for row in rows:
        if not row.box.id:
            stem = sha256(repr((scope, _known_by(row.box))).encode()).hexdigest()[:6].upper()
            seen[stem] += 1
            row = replace(row, box=replace(row.box, id=f"TBA-{stem}-{seen[stem]}"))
        named.append(row)
    return named


def unranked(box: Container) -> Container:
    """Without what ranks it for rolling, which does not make it another container."""
    return replace(box, value=None, must_go=False, priority=None, rolled=False, transhipment=False)


def _known_by(box: Container) -> object:
    """The facts that make a stand-in. With any more, a list sent again would lose stored ones."""
    goods = tuple(replace(each, net_kg=None, reference=None) for each in box.dg)
    return plain(
        replace(
            unranked(box),
            dg=goods,
            handling=(),
            temperature_range_c=(),
            routing=None,
            edifact=None,
            yard=None,
        )
    )
