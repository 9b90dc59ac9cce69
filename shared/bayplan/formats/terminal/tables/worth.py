"""What a list says of the order of rolling: values, priorities, must-go and earlier journeys."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bayplan.formats.json.cargo import MAX_VALUE
from bayplan.formats.terminal.file import Findings, quoted
from bayplan.formats.terminal.spelling import folded
from bayplan.formats.terminal.tables import money, words
from bayplan.formats.terminal.tables.columns import WEAK, WORTH
from bayplan.formats.terminal.tables.table import Given, Record, Table
from bayplan.model import Container, Costs
from bayplan.model.container import PRIORITIES, USUAL_PRIORITY

_MAY_SAY = frozenset((*WORTH, "remarks", "load"))
_LEVELS = {
    word: level
    for level, spellings in enumerate(
        (
            "a highest veryhigh top critical urgent vip hot hotbox platinum dringend urgente 紧急",
            "b high h hi gold premium priority prio hoch alta alto haute hoog 高",
            "c medium m med mid normal standard std regular usual silver mittel media moyenne "
            "normale normaal 中 普通",
            "d low l lo bronze niedrig baja basse bassa laag baixa 低",
            "e lowest verylow standby filler rollable",
        ),
        PRIORITIES[0],
    )
    for word in spellings.split()
}
_NUMBERED = re.compile(r"(?:p|prio|priority)? ?(-?[0-9]{1,9})(?:[.,]0+)?(?:\W+[^\W\d_][^0-9]*)?")
_MOST_SHOWN = 12  # spellings of a priority, in a note
_ROLLED_FROM = re.compile(
    r"(?<!not )(?<!never )\b(?:roll(?:ed)?[- ]?(?:over |in )?(?:from|ex)|previously rolled)\b"
)
_TRANSHIPMENT = re.compile(r"trans+hip(?:ment)?(?: cargo)?|trshp|t/s(?: cargo)?")


class Worth:
    """Reads one table's columns for these, and says how it understood them."""

    def __init__(self, table: Table, records: Sequence[Record], findings: Findings) -> None:
        self.table, self.findings = table, findings
        self.values = self._values(records)
        self.levels = self._levels(records)

    def applied(self, record: Record, box: Container) -> Container:
        """Raises ValueError."""
        if not record.more and _MAY_SAY.isdisjoint(record.facts):
            return box
        said = [folded(text[:200]) for name in ("remarks", "load") for text, _ in _of(record, name)]
        priority = next((text for text, _ in _of(record, "priority")), "")
        if priority and priority not in self.levels and self.levels:
            self._not_read(record, f"the priority {quoted(priority)} is not understood")
        earlier = (text for text, _ in _of(record, "rolled_before"))
        return replace(
            box,
            value=self._value(record),
            must_go=self._flag(record, "must_go") or any(map(words.must_go, (priority, *said))),
            priority=self.levels.get(priority),
            # Such a column may also count the times, or name the ship that left it.
            rolled=any(words.flag(text) is not False and _is_said(text) for text in earlier)
            or any(map(_ROLLED_FROM.search, said)),
            transhipment=self._flag(record, "is_transhipment")
            or any(map(_TRANSHIPMENT.fullmatch, said))
            or record["load"].upper() == "TS",
        )

    def _flag(self, record: Record, name: str) -> bool:
        found = False
        for text, _ in _of(record, name):
            own = bool(_TRANSHIPMENT.match(folded(text)))
            if name == "must_go":
                own = words.must_go(text) or folded(text) == "must"
            if not own and words.flag(text) is None:
                self._not_read(record, f"{quoted(text)} is neither yes nor no")
            found |= bool(own or words.flag(text))
        return found

    def _not_read(self, record: Record, cause: str) -> None:
        message = f"{cause}, so it does not bear on what is rolled"
        self.findings.note(record.label, message, "cells of rolling that are not read")

    def _value(self, record: Record) -> float | None:
        for text, column in _of(record, "value"):
            if text not in self.values or words.is_pending(text):
                continue
            if (value := self.values[text]) is None:
                cause = "is not a number"
            elif not 0 <= value <= MAX_VALUE:
                cause = "is negative" if value < 0 else f"is over the limit of {MAX_VALUE:,}"
            else:
                return value + 0.0  # never -0
            cause = f"the value {quoted(text)} {cause}"
            if column.rank < WEAK:
                raise ValueError(
                    f"{cause}. A value is the cost of leaving one container ashore; if "
                    f"{_column(record, 'value')} is something else, name it ignore"
                )
            self._not_read(record, cause)  # such as a margin, which may well be negative
        return None

    def _values(self, records: Sequence[Record]) -> dict[str, float | None]:
        """By a cell's text."""
        given = [(record, *each) for record in records for each in _of(record, "value")]
        if not given:
            return {}
        where = _column(given[0][0], "value")
        found = {text: money.amount_in(text) for _, text, _ in given}
        amounts = {text: amount for text, amount in found.items() if amount}
        if len(currencies := {each.currency for each in amounts.values()} - {""}) > 1:
            message = f"is not read, since it mixes {' and '.join(sorted(currencies))}"
            self.findings.note(where, message, f"currencies in {where}")
            return {}
        marks, values = money.decimal_marks(amounts.values()), dict.fromkeys(found)
        for text, amount in amounts.items():
            decimal = amount.fraction is not None and marks and amount.mark not in marks
            values[text] = amount.fraction if decimal else amount.figure
        message = "is read as the cost of leaving one container ashore, not as its goods' worth"
        unsure = (text for text, each in amounts.items() if each.fraction is not None and not marks)
        if text := next(unsure, ""):
            message += f"; {quoted(text)} is taken as {amounts[text].figure:.0f}"
        if lacking := len(records) - sum(_is_value(values[text]) for _, text, _ in given):
            message += f". {lacking:,} of {len(records):,} rows have no value: " + (
                "they keep no room from other cargo"
                if self.table.is_forecast
                else "each is priced by the trade's order, in which a plain laden container "
                f"costs {Costs().ashore:g} unless the voyage sets costs.ashore"
            )
        self.findings.note(where, message, f"values in {where}")
        return values

    def _levels(self, records: Sequence[Record]) -> dict[str, int | None]:
        """By a cell's text, for those that are understood."""
        given = [(record, *each) for record in records for each in _of(record, "priority")]
        if not given:
            return {}
        where = _column(given[0][0], "priority")
        texts = dict.fromkeys(text for _, text, _ in given)
        numbers = {t: int(m[1]) for t in texts if (m := _NUMBERED.fullmatch(folded(t[:80])))}
        ticked = {text.removesuffix(".0") for text in numbers} == {"0", "1"}
        odd = [text for text, number in numbers.items() if number not in PRIORITIES]
        if odd and not ticked:
            # On another scale, or as an order of work, the other figures mean something else too.
            message = f"is not read, since it has {quoted(odd[0])}: priorities run from 1 to 5"
            self.findings.note(where, message, f"scale of {where}")
            return {}
        levels: dict[str, int | None] = {}
        for text in texts:
            if text in numbers and not ticked:
                levels[text] = numbers[text]
            elif level := _LEVELS.get(re.sub(r"[\W_]|(?<=\w) ?prio(?:rity)?$", "", folded(text))):
                levels[text] = level
            elif words.flag(text) is not None or words.must_go(text):
                levels[text] = _LEVELS["high"] if words.flag(text) else None
        message = (
            f"is read on a scale from 1, the last to be rolled, to 5, with {USUAL_PRIORITY} for a "
            "blank cell"
        )
        worded = [text for text in levels if text != str(levels[text])]
        meanings = (
            f"{quoted(text)} is {'must-go' if words.must_go(text) else level}"
            for text in sorted(worded, key=lambda text: levels[text] or 0)[:_MOST_SHOWN]
            for level in (levels[text] or USUAL_PRIORITY,)
        )
        message += f": {', '.join(meanings)}" * bool(worded)
        if any(any(_of(record, "value")) for record, _, _ in given) and self.values:
            message += ". A row's value counts instead of its priority"
        unknown = f"is not read: {quoted(given[0][1])} is no priority, such as 1, A or High"
        self.findings.note(where, message if levels else unknown, f"priorities in {where}")
        return levels


def _of(record: Record, name: str) -> Iterator[Given]:
    for each in (record, *record.more):
        yield from each.given(name)


def _column(record: Record, name: str) -> str:
    own = next(each for each in (record, *record.more) if name in each.facts)
    return f"column {quoted(own.table.title(own.given(name)[0][1].place))}"


def _is_said(text: str) -> bool:
    return folded(text) not in ("never", "not rolled") and not words.is_pending(text)


def _is_value(value: float | None) -> bool:
    return value is not None and 0 <= value <= MAX_VALUE
