"""Which of a workbook's tables list the cargo, and which say more of the same containers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from bayplan.formats.terminal import free_text
from bayplan.formats.terminal.doubts import Doubt, otherwise
from bayplan.formats.terminal.file import NOT_READ, Findings, Source, quoted
from bayplan.formats.terminal.limits import MAX_COLUMNS
from bayplan.formats.terminal.margins import may_speak_of_cargo
from bayplan.formats.terminal.numbers import container_number, numbers_in
from bayplan.formats.terminal.spelling import folded
from bayplan.formats.terminal.tables import words
from bayplan.formats.terminal.tables.blanks import CHOICES
from bayplan.formats.terminal.tables.columns import SIDES, TEMPERATURES, Naming, known_columns
from bayplan.formats.terminal.tables.header import Header, is_number
from bayplan.formats.terminal.tables.sheets import Line, Sheet
from bayplan.formats.terminal.tables.table import Note, Record, Table, find_tables, no_table
from bayplan.model.question import Topic

Read = tuple[Table, list[Record]]

_NOT_LOADS = re.compile(
    r"disch|shift|restow|forecast|losch|descarga|dechargement|sbarco|\blos(?:sen|lijst)|卸|"
    r"import|prognose|prevision|\brob\b|on ?board|^cranes$|^stay$"
)
# What a side table adds where the list itself is silent. Its dangerous goods always add up.
_ADDED = (
    "vgm", "reefer", "temperature", "temperature_min", "temperature_max", "temperature_unit",
    "yard", "oog", "dimensions", "stow", "top_only", *SIDES,
)  # fmt: skip
_LEGEND = re.compile("legend|codes|look ?up|help|instruction|read ?me|template")
_A_FEW = 20  # lines of a cover or a legend
_SPECIAL = frozenset((*_ADDED, "dg", "un", "remarks"))


def choose(
    sheets: Sequence[Sheet], named: Naming, findings: Findings, forecast: bool
) -> tuple[list[Table], list[Table], list[Note]]:
    """The tables of cargo, the side tables, and the lines of other sheets that may bear on them."""
    found = [table for sheet in sheets if sheet.visible for table in _tables(sheet, named)]
    sheets = [
        *{id(t.sheet): t.sheet for t in found}.values(),
        *(s for s in sheets if s.name not in {t.sheet.name for t in found}),
    ]
    whole = [table for table in found if not table.lacks]
    if not whole:
        best = min(found, key=lambda table: len(table.lacks), default=None)
        if best:
            best.account(findings)
        elif lines := next((each for each in sheets if each.visible and each.lines), None):
            _widest(lines).account(findings)  # so that its columns can be named
        raise findings.refusal(*no_table(best).problems)
    if forecast:
        wanted = [table for table in whole if table.header.fields & {"count", "teu"}]
    else:
        wanted = [table for table in whole if not table.is_forecast and _is_for_loads(table.sheet)]
    tables = wanted or [table for table in whole if not free_text.held_back(table.sheet.name)]
    if not tables:
        tables = whole
    for table in (each for each in tables if not forecast and not _is_for_loads(each.sheet)):
        where, other = f"sheet {table.sheet.name}", otherwise("it is not: send the load list")
        message = "is no load list by its name, but it is the only list"
        table.doubts.append(Doubt("aboard", message, "it is cargo to be loaded", [other], where))
    sides = [
        table
        for table in found
        if table.lacks and "id" in table.header.fields and table.header.fields & _SPECIAL
        if not (table.first_section.ashore or table.first_section.doubt)
        if not forecast and _is_for_loads(table.sheet)
    ]
    used = {id(table) for table in (*tables, *sides)}
    read = {id(table.sheet) for table in found if id(table) in used}
    notes: list[Note] = []
    for table in (each for each in found if id(each.sheet) in read and id(each) not in used):
        where = table.sheet.where(table.header.number)
        held = table.first_section.ashore or table.first_section.doubt
        if table.lacks and "id" in table.header.fields and table.lines and not held:
            message = f"the table here lacks {' and '.join(table.lacks)}"
            findings.error(where, f"{message}, so its {len(table.lines):,} rows are not read")
        notes += _notes(table.sheet, table.lines, table.first_section.heading)
    for sheet in (each for each in sheets if each.lines and id(each) not in read):
        if sheet.name == CHOICES and not sheet.visible:  # of our own blank lists
            continue
        _leave_out(sheet, "forecast" if forecast else "load list", findings)
        # A list of cancellations may name containers that the load list still has.
        if sheet.visible and (_is_for_loads(sheet) or free_text.held_back(sheet.name)):
            notes += _notes(sheet, sheet.lines, sheet.name)
    return tables, sides, notes


def _notes(sheet: Sheet, lines: Sequence[Line], under: str) -> Iterator[Note]:
    # A sheet of codes explains words such as DG, and says nothing of this cargo.
    general = not free_text.held_back(under) and not _LEGEND.search(folded(under))
    for number, cells in lines:
        text = " ".join(filter(None, cells))
        speaks = general and may_speak_of_cargo(text) and len(known_columns(cells, {})) < 2
        if speaks or numbers_in(text):
            yield Note(sheet.where(number), text, under=under)


def _tables(sheet: Sheet, named: Naming) -> list[Table]:
    """A sheet's tables, also where they stand side by side, or have a column for each container."""
    found = find_tables(sheet, named)
    titles = found[0].header.titles if found else []
    first = next((title for title in titles if title), None)
    starts = [at for at, title in enumerate(titles) if title == first]
    if len(starts) > 1 and titles[starts[0] :][:3] == titles[starts[1] :][:3]:
        ends = zip(starts, [*starts[1:], None], strict=True)
        parts = (sheet.part(start, end) for start, end in ends)
        return [table for part in parts for table in find_tables(part, named)]
    if (not found or found[0].lacks) and len(sheet.lines) <= MAX_COLUMNS:
        across = any(sum(map(is_number, cells)) > 1 for _, cells in sheet.lines)
        turned = find_tables(sheet.turned(), named) if across else []
        return turned if turned and not turned[0].lacks else found
    return found


def join(tables: Sequence[Read], sides: Sequence[Read], findings: Findings) -> list[Read]:
    """Give each container what other tables say under its number."""
    if len(tables) == 1 and not sides:
        return list(tables)
    kept: list[Read] = []
    repeats: list[Read] = []
    by_number: dict[str, Record] = {}
    # The longest first, since a table of dangerous goods may repeat every column of the list.
    for table, found in sorted(tables, key=lambda read: -len(read[1])):
        again = [each for each in found if _repeats(each, by_number)]
        repeats.append((table, again))
        taken = set(map(id, again))
        kept.append((table, [each for each in found if id(each) not in taken]))
        by_number.update((container_number(each["id"]), each) for each in kept[-1][1])
    by_number.pop("", None)
    for _, found in (*repeats, *sides):
        for record in found:
            if not (own := by_number.get(container_number(record["id"]))):
                message = "is not on the load list, so this row is left out"
                wrong = otherwise("its number is wrong, or the list lacks it")
                quote = record.quote
                doubt = Doubt("aboard", message, "it is not loaded", [wrong], record.label, quote)
                findings.ask(record.label, doubt)
                continue
            own.more += (record, *record.more)
            for name in _ADDED:
                if name in record.facts and words.flag(own[name] or "no") is not None:
                    own.facts[name] = record.facts[name]  # in the place of a yes, a no or a 0
                elif name in record.facts and _differ(own[name], record[name]):
                    theirs, ours = quoted(record[name]), quoted(own[name])
                    message = f"gives {theirs} for {name}, but {ours} of {own.where} counts"
                    about: Topic = (
                        "weight" if name == "vgm" else "power" if name in TEMPERATURES else "size"
                    )
                    wrong = otherwise(f"{theirs} is right: correct the list")
                    findings.ask(
                        own.where,
                        Doubt(about, f"{record.where} {message}", f"{ours} is right", [wrong]),
                    )
    order = {id(table): at for at, (table, _) in enumerate(tables)}
    return sorted(kept, key=lambda read: order[id(read[0])])


def _differ(one: str, other: str) -> bool:
    figures = [re.findall("-?[1-9][0-9]*", text) for text in (one, other)]
    return figures[0] != figures[1] if any(figures) else one.lower() != other.lower()


def _repeats(record: Record, by_number: dict[str, Record]) -> bool:
    number = container_number(record["id"])
    if not number or number not in by_number or _SPECIAL.isdisjoint(record.facts):
        return False
    return all(record[name] in ("", by_number[number][name]) for name in ("pod", "iso"))


def _is_for_loads(sheet: Sheet) -> bool:
    return not (
        _NOT_LOADS.search(folded(sheet.name)) or free_text.held_back(sheet.name) == "surely"
    )


def _leave_out(sheet: Sheet, kind: str, findings: Findings) -> None:
    cause = f"is no {kind}"
    if not sheet.visible:
        cause = "is hidden"
    elif not _is_for_loads(sheet):
        cause = f"is no {kind}, by its name"
    rows = len(sheet.lines)
    first = " ".join(filter(None, sheet.lines[0][1]))
    findings.account(Source(sheet.name, "", NOT_READ, "", rows, first[:40]))
    message = f"{cause}, and is skipped: its {rows:,} row{'s are' if rows > 1 else ' is'} left out"
    if numbers := [text for _, cells in sheet.lines[:12] for text in cells if is_number(text)]:
        message += f" ({', '.join(numbers[:10])}{', …' * (rows > 11)})"
    if numbers or (_is_for_loads(sheet) and rows > _A_FEW):
        findings.note(f"sheet {sheet.name}", message, "skipped sheets", 100)


def _widest(sheet: Sheet) -> Table:
    """The table under the first of the fullest lines."""
    lines = sheet.lines[:20]
    at = max(range(len(lines)), key=lambda n: min(sum(map(bool, lines[n][1])), 4))
    return Table(sheet, Header(*lines[at], {}), sheet.lines[at + 1 :], ())
