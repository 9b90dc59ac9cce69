"""Warnings for what a table says of its cargo in places that are not read.

A dangerous, live or out-of-gauge container must never pass silently for a dry one.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from bayplan.formats.terminal.file import Findings, quoted
from bayplan.formats.terminal.sizes import is_reefer_type
from bayplan.formats.terminal.tables.dangerous import is_no
from bayplan.formats.terminal.tables.table import NOTHING, Record, Table
from bayplan.model import Container

# What to call the column, the words of a title that may mean it, and those of a remark.
_FACTS = {
    "IMDG class": (
        r"\b(?:imo|imdg|imco|dgs?|un|unno)\b|haz|danger|gefahr|peligr|危",
        r"\b(?:imo|imdg|dg|class) ?:? ?[1-9](?![0-9])|\bun ?[0-9]{4}\b",
    ),
    "Temperature": (
        r"\b(?:temp|tmp|reefer|plug|°)|set ?point|温",
        r"(?<![\w.])[-+][0-9.,]{1,5} ?(?:°|deg)? ?[cf]\b|[0-9] ?°[cf]|\blive reefer",
    ),
    "Over height, Over left and so on": (
        r"\boog\b|gauge|\bover ?(?:wi|len|long|h|dim|siz)",
        r"\boog\b|out of gauge|\bover ?-?(?:wi|len|hei|high)",
    ),
}
_PATTERNS = [
    (name, re.compile(title, re.IGNORECASE), re.compile(remark, re.IGNORECASE))
    for name, (title, remark) in _FACTS.items()
]
_CANCELLED = re.compile(r"cancell?ed|rolled(?: ?over)?|shut ?out|deleted", re.IGNORECASE)


def warn_of_unread(
    table: Table, cargo: Sequence[tuple[Record, Container]], findings: Findings
) -> None:
    read = {column.place for each in table.columns.values() for column in each}
    unread = [(at, title) for at, title in enumerate(table.header[1]) if at not in read]
    for which, (name, in_title, in_remark) in enumerate(_PATTERNS):
        plain = [record for record, box in cargo if not (box.dg, box.reefer, box.oversize)[which]]
        for at, title in unread:
            says = _is_value if in_title.search(title.replace("_", " ")) else in_remark.search
            found = [r for r in plain if at < len(r.cells) and r.cells[at] and says(r.cells[at])]
            if found:
                more = f", like {len(found) - 1:,} more of its cells" if found[1:] else ""
                message = (
                    f"{quoted(found[0].cells[at])} in column {quoted(title)} is not read{more}; "
                    f"if it bears on the stowage, put it under {name}"
                )
                findings.warn(found[0].where, message, "columns that are not read")
    says_live = not {"reefer", "temperature"}.isdisjoint(table.columns)
    for record, box in cargo:
        if not says_live and is_reefer_type(box.size_type) and box.empty is None:
            message = "a reefer gets no plug unless a column Reefer or Temperature says it is live"
            findings.warn(record.where, message, "reefers without a plug", 1)
        if word := next(filter(_CANCELLED.fullmatch, filter(None, record.cells)), None):
            message = f"says {quoted(word)}, but is read as cargo: delete the row if it is not"
            findings.warn(record.where, message, "such rows", 3)


def _is_value(text: str) -> bool:
    return text.upper() not in NOTHING and not is_no(text)
