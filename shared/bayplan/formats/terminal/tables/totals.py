"""A table's own total of weight, against the sum of what was read."""

from __future__ import annotations

from bayplan.formats.terminal.doubts import Doubt, otherwise
from bayplan.formats.terminal.file import quoted
from bayplan.formats.terminal.tables.header import GROSS
from bayplan.formats.terminal.tables.table import Table
from bayplan.formats.terminal.tables.weights import figures
from bayplan.formats.terminal.values import KG_PER_POUND

_ROUNDING = 0.005  # of the total


def check_totals(table: Table, read_kg: float) -> Doubt | None:
    """Only a single line of totals is checked: of several, some are subtotals."""
    if len(table.totals) != 1 or not table.header.fields.isdisjoint(("count", "teu")):
        return None
    [line] = table.totals
    texts = [text for name in GROSS for text, _ in line.given(name) if len(text) > 1]
    if "sub" in line.cells[0].lower():
        return None
    stated: list[float] = []
    for text in texts:
        try:
            stated += (n * unit for n in figures(text)[0] for unit in (1, 1000, KG_PER_POUND))
        except ValueError:
            return None
    if (
        stated
        and not table.cancelled
        and all(abs(kg - read_kg) > _ROUNDING * read_kg + 50 for kg in stated)
    ):
        message = (
            f"the total is {quoted(texts[0])}, but the rows that are read weigh {read_kg:,.0f} kg"
        )
        wrong = otherwise("a row is missing, or a weight is wrong")
        return Doubt("weight", message, "the rows are right", [wrong], line.where, line.quote)
    return None
