"""What a cell's words mean, in each language whose titles are known."""

from __future__ import annotations

import re
from functools import lru_cache

from bayplan.formats.terminal.spelling import folded


def _by_word(**meanings: str) -> dict[str, str]:
    return {word: key.rstrip("_") for key, words in meanings.items() for word in words.split()}


UNITS = _by_word(
    kg="kg kgs kgm kilo kilos kilogram kilograms kilogramm kilogrammes 公斤 千克",
    t="t tn mt mts ton tons tonne tonnes tne tonnen toneladas tonnellate tm 吨",
    lb="lb lbs lbr pound pounds libras livres libbre 磅",
    C="c cel celsius degc 摄氏度",
    F="f fah fahrenheit degf 华氏度",
    cm="cm cms 厘米",
    mm="mm 毫米",
    m="m 米",
    ft="ft",
    in_="in inch inches zoll pulgadas pouces pollici polegadas 英寸",
)
NOTHING = frozenset(
    ("", "-", "--", "---", "/", "–", "—", "N/A", "NA", "N.A.", "NIL", "NONE", "NULL", "NAN", "无")
) | {"N.V.T.", "NVT", "KEINE", "NÉANT", "./.", ".", "#N/A"}
DITTO = frozenset(
    (
        '"',
        "''",
        "”",
        "“",
        "〃",
        "„",
        '-"-',
        "DITTO",
        "IDEM",
        "SAME",
        "DO.",
        "-DO-",
        "AS ABOVE",
        "DITO",
        "DTO.",
        "同上",
    )
)

FOOTER = re.compile(
    r"(?:grand |sub ?-?|sous-|zwischen)?(?:tota+l|sum\b|summe)"
    r"|gesamt|totaal|count\b|page\b|end\b|[合总小]计",
    re.IGNORECASE,
)

SUMMARY = re.compile(
    r"(?i)\W*(?:(?:load\w*|cargo) )?(?:summary|recap|overview|totals? (?:by|per)|"
    r"[üu]bersicht|resumen)"
)

# A spreadsheet's own subtotal has the word last: DEHAM Total.
SUBTOTAL = re.compile(r"\w (?:sub-?)?(?:tota+le?|sum|summe|ergebnis|count)$|汇总$", re.IGNORECASE)

_YES = "y yes true t 1 x ja j wahr si s oui o vrai sim waar 是 有 ✓ ✔ √ ☑ ☒ tak"
_NO = "n no false f 0 ✗ ✘ ☐ nej nie nein falsch non faux nee nao falso onwaar 否"
_FLAGS = {**dict.fromkeys(_YES.split(), True), **dict.fromkeys(_NO.split(), False)}
_LIVE = {
    **_FLAGS,
    **dict.fromkeys(("r", "rf", "live", "on", "reefer", "active", "running", "an", "aan"), True),
    **dict.fromkeys(("plug", "plugged", "operating", "frozen", "chilled", "live reefer"), True),
    **dict.fromkeys(("nor", "off", "dry", "ambient", "aus", "uit", "seco", "sec", "常温"), False),
}
_EMPTY = _by_word(
    empty="e empty mt mty m 4 leer vacio vide vuoto leeg vazio 空 空箱",
    full="f full fcl lcl l laden 5 voll lleno ll plein pieno vol cheio p 重 重箱",
)
# The same orders as English lists give, without their spaces.
_ORDERS = _by_word(
    OD="andeck aufdeck oberdeck encubierta sobrecubierta cubierta enpontee pontee surlepont "
    "surpont incoperta sopracoperta coperta aandek opdek bovendek bovendeks noconves conves "
    "甲板 甲板上 舱面",
    UD="unterdeck imraum laderaum bajocubierta enbodega bodega encale cale souspont sottocoperta "
    "instiva stiva onderdek onderdeks benedendeks noporao porao 舱内 甲板下",
    TS="notop notoploading donotstack nonstackable "
    "obenauf nichtuberstauen noremontar nepasgerber nonsovrapporre bovenop naoempilhar 顶层",
)
_ONLY = re.compile(
    r"\b(?:only|nur|solo|solamente|uniquement|seulement|alleen|somente|apenas|stow|stowage|must|"
    r"please|pls|load|stauen|estibar|required|requested|req|be|to|stowed|loaded|is|keep)\b|仅限|只装"
)
_LOADING = _by_word(
    yes="l load loading ld loa export exp ok go confirmed ship add new transhipment ts",
    no="d del dis disch discharge import imp restow shift rob transit delete remove",
)
_MUST_GO = re.compile(
    r"must[- ]?(?:go|load|ship|sail)|(?:do not|don'?t|no|never|not to be)[- ]roll(?:ed|over)?"
)
_MARK = re.compile(r" ?(\*+|†|‡|[¹²³]|(?<=[0-9A-Za-z]{4} )\([1-9]\))$|^(\*+) ?(?=\w)")
_PENDING = re.compile(
    r"tb[acd]|pending|open|missing|awaited|to follow|tentative|provisional|unconfirmed|folgt|\?+"
)
_OFF = re.compile(
    r"\bnor\b|\b(?:non?|not)[- ]?(?:operat\w*|live|running|active|plug\w*|power\w*|cool\w*)|"
    r"\b(?:as|used as|run) dry\b|\bdry (?:reefer|cargo|mode)\b|\b(?:switched|power|unit) off\b|"
    r"\bunplugged|do not plug|\bambient\b|ohne (?:strom|kuhlung)"
)
_EMPTIES = re.compile(
    r"\b(?:empt(?:y|ies)|mtys?|mts|leer\w*|vides?|vacios?|vuoti|leeg|lege|vazios?)\b|空箱"
)
_FULLS = re.compile(r"\b(?:fulls?|laden|voll\w*|pleins?|llenos?|pieni|volle?|cheios?)\b|重箱")
_A_NUMBER = re.compile(r"[A-Za-z]{3}[UJZujz][ -]?[0-9]{3} ?[0-9]{3}[ /.-]{0,3}[0-9]")


def unit_of(text: str) -> str | None:
    return UNITS.get(_bare(text)) or ("in" if text.strip("() ") == '"' else None)


def flag(text: str) -> bool | None:
    """Yes or no; None for other words."""
    return _FLAGS.get(_word(text))


def is_in_gauge(text: str) -> bool:
    return flag(text) is False or _bare(text) in ("ig", "ingauge", "nooog", "standard")


def live(text: str) -> bool | None:
    return _LIVE.get(_word(text), False if says_off(text) else None)


def emptiness(text: str) -> bool | None:
    return {"empty": True, "full": False}.get(_EMPTY.get(_word(text), ""), says_empty(text))


@lru_cache(maxsize=1024)
def as_order(text: str) -> str:
    """A stow order without words such as "only"; one in another language as its handling code."""
    plain = _ONLY.sub("", folded(text))
    return _ORDERS.get(_bare(plain)) or plain.strip(" !.:-")


def loading(text: str) -> bool | None:
    """Whether a cell such as Y, Load or Discharge says that its row is to be loaded."""
    said = flag(text)
    return {"yes": True, "no": False}.get(_LOADING.get(_bare(text), "")) if said is None else said


def is_rolled(text: str) -> bool:
    return _bare(text) in ("rolled", "rolledover", "rollover")


def must_go(text: str) -> bool:
    """Whether a cell says that, and no more."""
    return bool(_MUST_GO.fullmatch(_word(text[:40])))


def is_pending(text: str) -> bool:
    return bool(_PENDING.fullmatch(_word(text)))


def says_off(text: str) -> bool:
    """Whether text says that a reefer is not running."""
    return bool(_OFF.search(folded(text[:500])))


def says_empty(text: str) -> bool | None:
    """True for a text about empties, False for one about full containers."""
    plain = folded(text[:200])
    empty, full = bool(_EMPTIES.search(plain)), bool(_FULLS.search(plain))
    return empty if empty != full else None


def is_rule(cells: list[str]) -> bool:
    """A line drawn across a table."""
    return not cells[0][:1].isalnum() and not "".join(cells).strip("-=_+:| ")


def mark_of(text: str) -> str:
    """The star or number that points to a footnote."""
    found = _MARK.search(text)
    return (found[1] or found[2]).strip("()") if found else ""


def unmarked(text: str) -> str:
    return _MARK.sub("", text) if text[-1:] in "*†‡¹²³)" or text[:1] == "*" else text


def without_numbers(text: str) -> str:
    return " ".join(_A_NUMBER.sub(" ", text).split()).strip(" ,;/&+-()")


def ends_of(leg: str) -> list[str]:
    """The two ports of DEHAM-DKAAR; nothing, if there are not two."""
    ends = [end.strip() for end in re.split(r"->|[-–>/→]| to ", leg)]
    return ends if len(ends) == 2 and all(end.replace(" ", "").isalpha() for end in ends) else []


def listed(text: str) -> list[str]:
    return re.split(r" ?[/;+&] ?|, | (?=[0-9]{4})", text)


def _word(text: str) -> str:
    return folded(text).removesuffix(".0").strip(" .!:*")


def _bare(text: str) -> str:
    return re.sub(r"[\W_]", "", folded(text))
