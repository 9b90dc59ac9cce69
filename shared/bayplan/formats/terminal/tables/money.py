"""Sums of money, with whichever separators and currency."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

CURRENCY = (
    r"(?:US|S|HK|A|R)?\$|[€£¥₹]|(?<![a-z])(?:USD|EUROS?|EUR|GBP|CNY|RMB|JPY|KRW|SGD|HKD|INR|AED|AUD"
    r"|CAD|CHF|BRL|DKK|NOK|SEK|PLN|ZAR|IDR|VND)(?![a-z])"
)

_CURRENCY = re.compile(CURRENCY, re.IGNORECASE)
_CODES = {"$": "USD", "US$": "USD", "€": "EUR", "EURO": "EUR", "EUROS": "EUR", "£": "GBP"}
_PLAIN = re.compile(r"(?:[0-9]+(?:([.,])[0-9]*)?|([.,])[0-9]+)(?:e[-+]?[0-9]{1,3})?|inf(?:inity)?")
_GROUPED = re.compile(r"([1-9][0-9]{0,2}([.,'’ ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]*))?")


class Amount(NamedTuple):
    figure: float
    currency: str = ""
    mark: str = ""  # the decimal mark that it has, or would have beside its thousands' separator
    fraction: float | None = None  # what 1.500 is, where its point is a decimal one


def amount_in(text: str) -> Amount | None:
    named = _CURRENCY.search(text[:80])
    currency = _CODES.get(named[0].upper(), named[0].upper()) if named else ""
    bare = re.sub(r"[.,]-$", "", _CURRENCY.sub("", text[:80]).strip().lower())
    # An accountant's minus is a pair of brackets, or stands last.
    sign = -1 if re.search(r"^[-−–(]|-$", bare) else 1
    digits = bare.strip("-−–+() ")
    plain, grouped = _PLAIN.fullmatch(digits), _GROUPED.fullmatch(digits)
    figure = sign * float(digits.replace(",", ".")) if plain else None
    if grouped:
        whole = sign * float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
        return Amount(whole, currency, {".": ",", ",": "."}.get(grouped[2], ""), figure)
    if plain and figure is not None:
        return Amount(figure, currency, plain[1] or plain[2] or "")
    return None


def decimal_marks(amounts: Iterable[Amount]) -> set[str]:
    """Those that a column shows beyond doubt."""
    return {each.mark for each in amounts if each.fraction is None} - {""}


def spelled(value: float) -> float | str:
    """For a cell, so that it reads back the same: three decimals could be taken for thousands."""
    if round(value, 2) == value:
        return value
    return f"{value!r}0" if round(value, 3) == value else repr(value)
