"""Dangerous goods in a table's cells: 3, 3(8), "2.1; 9", 3/1263, Class 8 UN2794."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from bayplan.formats.terminal import values
from bayplan.formats.terminal.file import quoted
from bayplan.formats.terminal.tables.table import Record
from bayplan.model import DangerousGoods
from bayplan.rules.imdg import is_class

_NO = re.compile(r"N|NO|FALSE|0|NON?[- ]?(?:DG|HAZ\w*)|NOT DG|NEIN")
_YES = {"Y", "YES", "TRUE", "X", "DG", "HAZ", "JA"}
_DECIMAL_COMMA = re.compile(
    r"(?<![0-9.])(1(?=,[1-6])|[24](?=,[1-3])|[56](?=,[12])),(?=[1-6](?![0-9.]))"
)
_TOKEN = re.compile(r"[0-9]{4}|[0-9](?:\.[0-9][A-S]?)?(?![0-9])|[()]|\bI{1,3}\b|[^\s,;/&+|:-]")
_PACKING_GROUPS = {"1": "I", "2": "II", "3": "III"}


def is_no(text: str) -> bool:
    return bool(_NO.fullmatch(text.upper()))


def dangerous_goods(record: Record) -> tuple[DangerousGoods, ...]:
    marks = [(t, column) for t, column in record.given("dg") if not is_no(t)]
    given = [(text, column) for text, column in marks if text.upper() not in _YES]
    numbered = [(t, column) for t, column in record.given("un") if not is_no(t)]
    risks = [text for text, _ in record.given("subsidiary") if not is_no(text)]
    if not given:
        if marks or numbered or risks:
            raise ValueError("is marked as dangerous, but has no IMDG class")
        return ()
    # Columns of one name, such as IMO 1 and IMO 2, add up. Those of other names repeat the first.
    given = [each for each in given if each[1].rank == given[0][1].rank]
    numbered = [each for each in numbered if each[1].rank == numbered[0][1].rank]
    entries = [entry for text, _ in given for entry in _entries(text)]
    if risks:
        more = (entry.imdg_class for text in risks for entry in _entries(text))
        entries[0] = replace(entries[0], subsidiary=(*entries[0].subsidiary, *more))
    numbers = ";".join(text for text, _ in numbered)
    if len(given) > 1 and 0 < len(numbered) < len(given):
        raise ValueError(f"has {len(given)} IMDG classes, but a UN number for only some of them")
    un_numbers = [_un_number(text) for text in re.split("[;,/&+]|(?<=[0-9]) +(?=[0-9U])", numbers)]
    if len(entries) == 1:  # several substances of one class
        entries *= len(un_numbers)
    if len(un_numbers) > len(entries):
        raise ValueError(f"has {len(entries)} IMDG classes, but {len(un_numbers)} UN numbers")
    details = [record[field].split(";") for field in ("packing_group", "flashpoint")]
    names = record["dg_name"].split("|")
    rows = zip_longest(un_numbers, *details, names, [""] * len(entries), fillvalue="")
    return tuple(_detailed(entry, row) for entry, row in zip(entries, rows, strict=False))


def _entries(text: str) -> list[DangerousGoods]:
    entries: list[DangerousGoods] = []
    words = re.sub(r"CLASS|CL\b\.?|IMDG|IMO|UN(?: ?NO\.?)?|PG|DG|\.0\b", " ", text[:2000].upper())
    inside, waiting = False, None
    for token in _TOKEN.findall(_DECIMAL_COMMA.sub(r"\1.", words)):
        last = entries[-1] if entries else None
        if token in "()":
            inside = token == "("
        elif len(token) == 4 and token.isdigit():
            if last and not last.un_number:
                entries[-1] = replace(last, un_number=token)
            elif waiting and last:
                entries.append(replace(last, un_number=waiting))
                waiting = token
            else:
                waiting = token
        elif last and token in _PACKING_GROUPS.values():
            entries[-1] = replace(last, packing_group=token)
        elif not is_class(token):
            raise ValueError(f"{quoted(text)} is not an IMDG class, such as 3 or 2.1")
        elif last and inside:
            entries[-1] = replace(last, subsidiary=(*last.subsidiary, token))
        else:
            entries.append(DangerousGoods(token, waiting))
            waiting = None
    if not entries:
        raise ValueError(f"{quoted(text)} has no IMDG class, such as 3 or 2.1")
    return [*entries, replace(entries[-1], un_number=waiting)] if waiting else entries


def _un_number(text: str) -> str:
    found = re.fullmatch(r"(?:UN)? ?([0-9]{1,4})(?:\.0+)?|", text.strip().upper())
    if not found:
        raise ValueError(f"{quoted(text)} is not a UN number")
    return found[1].zfill(4) if found[1] else ""


def _detailed(entry: DangerousGoods, cells: Sequence[str]) -> DangerousGoods:
    number, group, flashpoint, name, _ = (cell.strip() for cell in cells)
    group = _PACKING_GROUPS.get(group, values.name(group.upper(), "the packing group"))
    return replace(
        entry,
        un_number=number or entry.un_number,
        packing_group=group or entry.packing_group,
        flashpoint_c=values.temperature(flashpoint, "C") if flashpoint else None,
        name=name[:600] or None,
    )
