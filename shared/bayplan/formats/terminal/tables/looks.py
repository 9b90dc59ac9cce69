"""What a cell looks like: a port, a weight, a class, a yes or a no."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence

from bayplan.formats.terminal import values
from bayplan.formats.terminal.file import HARMLESS
from bayplan.formats.terminal.numbers import numbers_in
from bayplan.formats.terminal.ports import is_port
from bayplan.formats.terminal.tables import gauge, words
from bayplan.formats.terminal.tables.columns import (
    SIDES,
    WEIGHTS,
)
from bayplan.formats.terminal.tables.header import is_size
from bayplan.formats.terminal.tables.weights import figures
from bayplan.formats.terminal.tables.yard import place_in
from bayplan.rules import substances
from bayplan.rules.imdg import is_class

Test = Callable[[str], object]

_DEGREES = re.compile(r"[-+−–]? ?[0-9]{1,2}(?:[.,][0-9]+)? ?[°º]? ?[CF]?", re.IGNORECASE)
FEET = re.compile(r"(?:20|40|45)(?:[.,]0+)? ?(?:'|’|ft|feet|尺)?", re.IGNORECASE)
_KG_OF_A_BOX, _TONNES_OF_A_BOX = (1_500, 70_000), (1.5, 70)


def bears_out(name: str, texts: Sequence[str]) -> bool:
    test = _TESTS.get("weight" if name in WEIGHTS else "side" if name in SIDES else name)
    said = [text for text in texts if words.flag(text) is not False and text.strip("0.,")]
    if name in ("pod", "pol", "ship_pod", "iso"):  # a spelling or two may be odd
        return bool(test) and 2 * sum(bool(test and test(text)) for text in texts) > len(texts)
    return bool(test) and all(test and test(text) for text in said)


def is_flag(text: str) -> bool:
    return words.flag(text) is not None


def says_load(text: str) -> bool:
    return words.loading(text) is not None


def is_position(text: str) -> bool:
    return bool(re.fullmatch("[0-9]{6,8}|[0-9]{2,3}[-. ][0-9]{2}[-. ][0-9]{2}", text))


def is_dangerous(text: str) -> bool:
    parts = re.findall(r"[0-9]+(?:[.,][0-9](?![0-9])[A-S]?)?", text.upper())
    known = (
        is_class(each.replace(",", ".")) or (each[3:] and substances.listed(each)) for each in parts
    )
    return bool(parts) and all(known)


def _is_weight(text: str) -> bool:
    try:
        readings = figures(text)[0]
    except ValueError:
        return words.is_pending(text)
    return any(low <= n <= high for n in readings for low, high in (_KG_OF_A_BOX, _TONNES_OF_A_BOX))


def _is_type(text: str) -> bool:
    return is_size(text) or is_size(f"40 {text}")


def is_type_word(text: str) -> bool:
    return len(text) > 1 and not re.search("[0-9]", text) and is_size(f"40 {text}")


def _any(*tests: Test) -> Test:
    return lambda text: any(test(text) for test in tests)


def _figures(pattern: str) -> Test:
    return re.compile(pattern, re.IGNORECASE).fullmatch


_TESTS: Mapping[str, Test] = {
    **dict.fromkeys(("pod", "pol", "ship_pod"), is_port),
    **dict.fromkeys(("remarks", "goods", "dg_name", HARMLESS), bool),
    **dict.fromkeys(("temperature", "temperature_min", "temperature_max"),
        _any(_DEGREES.match, lambda text: words.live(text) is False)),
    **dict.fromkeys(("top_only", "limited", "is_empty", "held"), is_flag),
    "id": numbers_in,
    "iso": is_size,
    "size": _any(FEET.fullmatch, is_size),
    "type": _is_type,
    "weight": _is_weight,
    "reefer": _any(_DEGREES.fullmatch, lambda text: words.live(text) is not None),
    "flashpoint": _figures(r"[<>]? ?[-+]?[0-9].*"),
    "dg": _any(is_dangerous, is_flag),
    "subsidiary": is_dangerous,
    "un": lambda text: all(map(substances.listed, re.findall("[0-9]+", text) or [""])),
    "packing_group": _figures(r"(?:PG ?)?(?:I{1,3}|[123])(?:\W+(?:I{1,3}|[123]))*"),
    "side": _figures(r"[0-9]+(?:[.,][0-9]+)? ?(?:[cm]?m|in|\")?"),
    "oog": _any(gauge.sides_in, is_flag, words.is_in_gauge, _figures(r"[0-9.,/ x-]+(?:cm)?|OOG")),
    "yard": place_in,
    "dimensions": gauge.dimensions_in,
    "empty": lambda text: words.emptiness(text) is not None,
    "load": says_load,
    "stow": lambda text: values.is_stow_order(words.as_order(text)),
    "count": _figures("[0-9]{1,3}"),
}  # fmt: skip
