"""Results as text, Markdown and CSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from textwrap import wrap


@dataclass(frozen=True)
class Table:
    title: str
    heads: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""


def as_text(table: Table) -> str:
    """For a terminal. A head's last word has a line of its own, to keep the columns narrow."""
    heads = [head.rpartition(" ")[::2] for head in table.heads]
    rows = [*zip(*heads, strict=True), *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    ]
    lines.insert(2, "-" * len(lines[0]))
    return "\n".join([*lines, *wrap(table.note, max(60, len(lines[0])))])


def markdown(tables: Iterable[Table]) -> str:
    parts = []
    for table in tables:
        rule = ["---", *["---:"] * (len(table.heads) - 1)]
        lines = (f"| {' | '.join(row)} |" for row in (table.heads, rule, *table.rows))
        parts += [f"### {table.title}", "\n".join(lines), table.note]
    return "\n\n".join(filter(None, parts)) + "\n"


def as_csv(records: Sequence[Mapping[str, object]]) -> str:
    text = io.StringIO()
    columns = dict.fromkeys(key for record in records for key in record)
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(records)
    return text.getvalue()


def figure(value: float) -> str:
    """With one decimal, unless it is whole."""
    return f"{round(value, 1) + 0.0:,.1f}".removesuffix(".0")
