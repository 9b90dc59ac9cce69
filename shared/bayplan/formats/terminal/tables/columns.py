"""Which column holds what, from the titles that people give them."""

from __future__ import annotations

import re
import tomllib
import unicodedata
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

from bayplan.formats.terminal.file import HARMLESS, quoted, refusal
from bayplan.formats.terminal.limits import MAX_NAMED_COLUMNS
from bayplan.formats.terminal.spelling import folded
from bayplan.formats.terminal.tables.money import CURRENCY
from bayplan.formats.terminal.tables.words import UNITS, unit_of

IGNORE = "ignore"  # what a user calls a column that is to be left alone
_AS_TITLED = "auto"
WEIGHTS = ("vgm", "gross", "average", "weight", "total", "net", "tare", "max_gross")
TEMPERATURES = ("temperature", "temperature_min", "temperature_max", "flashpoint", "reefer")
SIDES = ("front_cm", "back_cm", "right_cm", "left_cm", "top_cm", "width_cm", "length_cm")
PIECE = ("piece_length", "piece_width", "piece_height")
WORTH = ("value", "must_go", "priority", "rolled_before", "is_transhipment")
# A rolled list says this of the ship that left its cargo behind, so the next ship leaves it alone.
OF_THE_LAST_SHIP = ("Cost in this plan", "Reason left ashore", "Gave way to")
UNITS_OF = {
    **dict.fromkeys(WEIGHTS, ("kg", "t", "lb")),
    **dict.fromkeys(TEMPERATURES, ("C", "F")),
    **dict.fromkeys((*SIDES, *PIECE, "oog", "dimensions"), ("cm", "mm", "m", "in", "ft")),
}
NAMED, WEAK = -1, 1000  # the ranks of a user's word, and of a title that may mean something else
RESEMBLED, GUESSED = 2000, 3000  # and of one that is only like a known one, or like none

_NUMBER = {"no", "nr", "nbr", "num", "number", "numbers", "nos", "n", "numero", "nummer", "nro"}
_FILLERS = _NUMBER | {"code", "codigo", "codice", "of", "in", "the", "and", "deg", "metric"}
_FILLERS |= {"is", "de", "d", "di", "do", "da", "du", "la", "en", "em"}
# What a title may add in brackets without changing its meaning.
_ASIDE = re.compile(
    r"e?s|un|(?:un ?)?locode|incl\w*\.? tare|"
    r"if any|(?:if )?(?:req\w*|mandatory|compulsory|optional|applicable)|pflicht\w*|"
    r"obligat\w*|e\.? ?g\b.*|y|n|yes|no|[^a-z]*"
)
_IN_MONEY = re.compile(CURRENCY, re.IGNORECASE)
_HIGHEST_FIRST = re.compile(r"(?i)[(\[] ?(?:[1a] ?[=:] ?(?:high|top|first)|a ?[-/]|h\w* ?/).*")
_NO_ROLL = re.compile(r"(?i)no[-_ ]?roll(?:[-_ ]?over|ing)?\W*(?:y/n\W*)?")
_AKIN = {
    **dict.fromkeys(("vgm", "gross", "average"), "weight"),
    **dict.fromkeys(("size", "type"), "iso"),
    **dict.fromkeys(("un", "packing_group"), "dg"),
    "temperature": "reefer",
    "is_empty": "empty",
}
_OWNERS = ("container", "cntr", "ctr", "cont", "equipment", "equip", "eqp", "eq", "box")
_NO_COST = re.compile(rf"%|\b(?:{'|'.join(_NUMBER)}|code)\b|^(?:{'|'.join(_OWNERS)})\W*value")
_YES_OR_NO = (["y", "n"], ["yes", "no"], ["j", "n"], ["s", "n"], ["o", "n"], ["ja", "nein"])
# Words that turn a title into something else than the known one inside it.
_CONTRARY = frozenset((
    "non", "not", "prev", "previous", "last", "old", "ex", "orig", "inbound", "feeder", "mother",
    "next", "onward", "final", "inland", "origin", "date", "time", "by", "method", "contact",
    "phone", "new", "revised", "amended", "corrected", "max", "min", "limit", "per", "customs",
))  # fmt: skip
_OF_THE_CARGO = ("un", "net", "tare", "max_gross", "average", "flashpoint", "subsidiary")
_A_SLIP = 0.84  # how like a known title a misspelt one is
_INITIALS = dict(
    zip(
        "hlrfbw",
        (f"{s}_cm" for s in ["top", "left", "right", "front", "back", "width"]),
        strict=True,
    )
)
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


class Column(NamedTuple):
    field: str
    rank: int
    unit: str | None
    place: int = 0
    assumed: bool = False  # nothing names its unit


Naming = Mapping[str, Column]  # a user's word for columns, by `title_key`


@cache
def titles() -> dict[str, dict[str, str]]:
    """Each fact's titles, by language."""
    text = files("bayplan.formats.terminal").joinpath("data", "titles.toml").read_text("utf-8")
    return tomllib.loads(text)


def facts() -> list[str]:
    """What a user may call a column."""
    return [*(fact for fact in titles() if fact != HARMLESS), IGNORE]


def title_key(title: str) -> str:
    return "".join(filter(str.isalnum, folded(title))) or title.strip()


def naming(columns: Mapping[str, str]) -> Naming:
    """`columns` gives each title a fact, with or without a unit: "gross" or "gross:lb"."""
    if len(columns) > MAX_NAMED_COLUMNS:
        raise refusal(f"{len(columns):,} columns are named; the limit is {MAX_NAMED_COLUMNS}")
    named = {}
    for title, given in columns.items():
        fact, _, word = (part.strip() for part in given.partition(":"))
        known = Column(HARMLESS, 0, None) if fact == IGNORE else None
        known = Column(fact, 0, None) if fact in titles() else known or column_of(fact[:80])
        if not known:
            cause = f"{quoted(fact)} is no fact of a list; give one of {', '.join(facts())}"
            raise refusal(cause, f"column {quoted(title)}")
        units = UNITS_OF.get(known.field, ())
        if word and unit_of(word) not in units:
            cause = f"takes the units {', '.join(units)}" if units else "takes no unit"
            raise refusal(f"{known.field} {cause}, not {quoted(word)}", f"column {quoted(title)}")
        own = [unit_of(each) for each in re.findall(r"[^\W\d_]+", title)[-1:]]
        unit = next((each for each in (unit_of(word), known.unit, *own) if each in units), None)
        named[title_key(title)] = Column(known.field, NAMED, unit)
    return named


def merged(kept: Mapping[str, str], given: Sequence[str]) -> dict[str, str]:
    """A terminal's named columns, after more are given as TITLE=FACT. "auto" forgets one."""
    columns = {title_key(title): (title, fact) for title, fact in kept.items()}
    for text in given:
        title, _, fact = (part.strip() for part in text.rpartition("="))
        if not title or len(text) > 200:
            raise refusal(
                "write it as TITLE=FACT, such as Masse=gross:lb", f"column {quoted(text)}"
            )
        columns[title_key(title)] = title, fact
    found = {title: fact for title, fact in columns.values() if fact != _AS_TITLED}
    naming(found)
    return found


def known_columns(header: Sequence[str], named: Naming) -> dict[int, Column]:
    """By its place, each column that has a known title."""
    found = {}
    for place, title in enumerate(header):
        # A column without a title is named by its number.
        column = named.get(title_key(title[:80] or f"column {place + 1}")) if named else None
        if column := column or (column_of(title[:80]) if title else None):
            found[place] = column._replace(place=place)
    return found


@lru_cache(maxsize=4096)
def column_of(title: str) -> Column | None:
    if title_key(title) in map(title_key, OF_THE_LAST_SHIP):
        return Column(HARMLESS, NAMED, None)
    if _NO_ROLL.fullmatch(title):  # elsewhere, "no" is a number
        return Column("must_go", 0, None)
    column = _named(bare := _IN_MONEY.sub("", _HIGHEST_FIRST.sub("", title)))
    column = column if column and column.field in ("value", "priority") else _titled(title)
    if not column or column.field not in WORTH:
        return column
    # "Value (USD)" is what the goods are worth, and "Freight tons" is no money at all.
    of_goods = is_plain_value(bare) and title != bare
    other = column.field == "value" and _NO_COST.search(folded(title))
    return None if column.unit or of_goods or other else column


def _titled(title: str) -> Column | None:
    if column := _named(title):
        return column
    column = _named(re.sub(r"(?<![0-9])[1-9]\W*$", "", title))  # IMO 1, IMO 2
    repeats = ("dg", "un", "subsidiary", "remarks", HARMLESS)
    return column if column and column.field in repeats else _in_parts(title)


def is_plain_value(title: str) -> bool:
    """Whether a title says Value, and not of what."""
    return title_key(title) in ("value", "values", "valuein")


@lru_cache(maxsize=4096)
def resembled(title: str) -> tuple[Column, ...]:
    """The known titles that stand inside this one, or that it misspells; the likeliest first."""
    words = re.findall(r"[^\W_]+", folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title)))[:12]
    if _CONTRARY.intersection(words) or len(words) > 8:
        return ()
    unit = next(
        (UNITS[word] for word in reversed(words[1:]) if word in UNITS and word != "in"), None
    )
    runs = [words[at : at + n] for n in (3, 2, 1) for at in range(len(words) - n + 1)]
    # These alone may be any port, or any weight.
    runs = [run for run in runs if run not in (["port"], ["to"]) and " ".join(run) not in UNITS]
    found = [each for run in runs if len("".join(run)) > 1 and (each := _named(" ".join(run)))]
    found = [each for each in found if each.field not in WORTH]  # Customs value, Rail priority
    found = [each for each in found if each.rank < WEAK or each.field in ("pod", "weight")]
    if re.search(
        r"\b(?:incl|with|plus|mit|con|avec|excl|without|ohne|sin|sans|zonder)\w* tar",
        " ".join(words),
    ):
        with_it = re.search(r"\b(?:incl\w*|with|plus|mit|con|avec) tar", " ".join(words))
        return (Column("gross" if with_it else "net", RESEMBLED, unit),)
    found += [Column("temperature", 0, None)] * any(re.search("temp$|темп", w) for w in words)
    # The most particular fact wins: "Net weight declared" is no gross weight.
    if any(each.field in _OF_THE_CARGO for each in found):
        found = [each for each in found if each.field in _OF_THE_CARGO]
    if len(key := title_key(title)) > 4:
        alike = (
            Column(*_known()[like], None) for like in get_close_matches(key, _known(), 1, _A_SLIP)
        )
        found += (each for each in alike if each.rank < WEAK and each.field not in WORTH)
    if sum(each.field in SIDES for each in found) > 1 and re.search("/", title):
        found.insert(0, Column("oog", 0, None))
    facts = [each.field for each in found if each.field != HARMLESS]
    if len({_AKIN.get(fact, fact) for fact in facts} & {"dg", "reefer", "oog"}) > 1:
        facts = ["remarks"]  # Reefer / DG / OOG
    if ("oog" in facts or "over" in words) and "/" not in title and words[-1] in _INITIALS:
        facts.insert(0, _INITIALS[words[-1]])  # OOG over H, L and R
    return tuple(Column(fact, RESEMBLED, unit) for fact in dict.fromkeys(facts))


def _in_parts(title: str) -> Column | None:
    """A title that says it twice: Port of discharge (POD), Class / UN No, 毛重 Weight."""
    named: list[Column] = []
    unit = None
    for part in re.findall(r"[\u3400-\u9fff]+|[^\u3400-\u9fff()\[\]/]+", title):
        if named and (own := unit_of(re.sub(r"(?i)^\s*(?:in|en) ", "", part))):
            unit = own
        elif named and _ASIDE.fullmatch(part.strip().lower()):
            continue
        elif column := _named(part):
            named.append(column)
        elif not _ASIDE.fullmatch(part.strip().lower()):
            return None
    if len({_AKIN.get(column.field, column.field) for column in named}) != 1:
        return None
    first = next((column for column in named if column.field == "dg"), named[0])
    return first._replace(unit=unit or next((c.unit for c in named if c.unit), None))


def _named(title: str) -> Column | None:
    spaced = (
        re.sub(r"(?<=[a-z])(?=[A-Z])|[°º]", " ", title).replace("Ø", "avg ").replace('"', " inch")
    )
    words = re.findall(r"[^\W_]+", folded(unicodedata.normalize("NFKC", spaced)))
    words = next((words[:-2] for pair in _YES_OR_NO if words[-2:] == pair and words[:-2]), words)
    if words[:1] == ["of"] or (words[1:2] == ["of"] and words[0] in _NUMBER):
        rest = _known().get("".join(words[words.index("of") + 1 :]), ("count", 0))[0]
        return Column(rest if rest in ("teu", HARMLESS) else "count", 0, None)
    kept = [word for word in words if word not in _FILLERS]
    if not kept:
        return Column(HARMLESS, 0, None) if title == "#" or _NUMBER & set(words) else None
    if words[-1] == "in":
        kept.append("inch")
    unit = UNITS.get(kept[-1])
    if kept == ["t"] and re.search("[°º]", title):
        return Column("temperature", WEAK, None)
    if len(kept) == 1 and unit in ("kg", "t", "lb") and kept != ["mt"]:
        return Column("weight", WEAK, unit)
    if len(kept) == 1 and unit in ("C", "F") and re.search("[°º℃℉]", title):
        return Column("temperature", WEAK, unit)
    attempts: list[tuple[str, str | None]] = [("".join(kept), None)]
    if unit:
        attempts.append(("".join(kept[:-1]), unit))
    elif glued := re.fullmatch(
        r"(.+?)(no|nr|nbr|number|code|kgs?|tonnes|tons|lbs)", attempts[0][0]
    ):
        attempts.append((glued[1], UNITS.get(glued[2])))
    for name, named_unit in attempts:
        for stem in (name, *(name.removeprefix(owner) for owner in _OWNERS)):
            known = _known().get(stem.replace("of", "")) or _known().get(stem)
            if known and (stem == name or known[0] != "held"):  # "controlled" is not "rolled"
                return Column(*known, named_unit)
    for name, named_unit in attempts:  # in the plural
        for stem in (name.removesuffix("s"), name.removesuffix("es")):
            if len(stem) > 3 and (known := _known().get(stem)) and known[0] != "id":
                return Column(*known, named_unit)
    return None


@cache
def _known() -> dict[str, tuple[str, int]]:
    known: dict[str, tuple[str, int]] = {}
    for fact, languages in titles().items():
        for rank, title in enumerate(" ".join(languages.values()).split()):
            for spelling in (title, title.translate(_UMLAUTS)):
                known.setdefault(title_key(spelling), (fact, rank + WEAK * title.startswith("?")))
    return known
