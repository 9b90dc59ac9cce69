"""Ports, positions, handling codes and figures, as any kind of file spells them.

Each reader of a value raises ValueError with the cause; the caller knows the row.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Literal

from bayplan.formats.limits import MAX_TEXT, MAX_WEIGHT_KG
from bayplan.formats.terminal.file import Findings, Row, quoted
from bayplan.formats.terminal.sizes import can_be_planned, is_reefer_type

KG_PER_POUND = 0.45359237
LIGHTEST_KG = MAX_WEIGHT_KG / 1000
FIRST_DECK_TIER = 60  # deck tiers start at 82, 80, 72 or 70; no hold comes near

_DECK = {"OND", "ONDK", "ODK", "OD", "DECK", "ONDECK", "DECKONLY", "ONDECKONLY", "ODTOP"}
_HOLD = {"UND", "UD", "BDK", "UNDER", "UNDERDECK", "BELOWDECK", "HOLD", "UNDERDECKONLY", "UDTOP"}
_TOP = {"TOP", "ONTOP", "TOPONLY", "TOPSTOW", "TOPSTOWAGE", "ODTOP", "UDTOP"}


def port_code(text: str) -> str | None:
    """A UN/LOCODE in capitals and without its space; other text as it is."""
    if re.fullmatch(r"[A-Za-z]{2} ?[A-Za-z2-9]{3}", text):
        return text.replace(" ", "").upper()
    return text if any(char.isalnum() for char in text) else None


def as_on_route(port: str, ports: Iterable[str]) -> str:
    """The route's own spelling of a port, whatever the case and the spacing."""
    known = list(ports)
    if port in known:
        return port
    key = port.replace(" ", "").casefold()
    return next((each for each in known if each.replace(" ", "").casefold() == key), port)


def position(text: str) -> str | None:
    """BBBRRTT, also from a shorter bay, a three-digit tier or 006-01-82."""
    if not text.strip("0*-?/ ") or text.upper() in ("TBA", "TBN", "N/A"):
        return None
    found = (
        re.fullmatch(r"([0-9]{1,3})([0-9]{2})([0-9]{2})", text)
        or re.fullmatch(r"([0-9]{3})([0-9]{2})([0-9]{3})", text)
        or re.fullmatch(r"([0-9]{1,3})[-./ ]([0-9]{1,2})[-./ ]([0-9]{1,3})", text)
    )
    if not found:
        raise ValueError(f"{quoted(text)} is not a position (bay, row and tier: 0060182)")
    return f"{int(found[1]):03}{int(found[2]):02}{int(found[3]):02}"


def handling(texts: Iterable[str]) -> tuple[Literal["deck", "hold"] | None, bool]:
    """Where a container must stand, and whether nothing may stand on it."""
    codes = {
        re.sub("[^A-Z]", "", code) for text in texts for code in re.split("[,;/+]", text.upper())
    }
    return "deck" if codes & _DECK else "hold" if codes & _HOLD else None, bool(codes & _TOP)


def decimal(text: str, what: str) -> float:
    """A figure without thousands separators, with a decimal point or comma."""
    tidy = text.replace("−", "-").replace("–", "-").replace(",", ".").replace(" ", "")
    if not re.fullmatch(r"[-+]?(?:[0-9]{1,18}\.?[0-9]*|\.[0-9]+)", tidy):
        raise ValueError(f"{what} {quoted(text)} is not a number")
    return float(tidy)


def figure(value: float) -> str:
    """The shortest plain spelling of a figure, to a thousandth."""
    return f"{value + 0.0:.3f}".rstrip("0").removesuffix(".")


def temperature(text: str, unit: str) -> float:
    """In Celsius, from -18, "+2,5 °C" or "0F"."""
    found = re.fullmatch(r"(.*?) ?(?:°|º|DEG\.?)? ?(C|F|CEL|FAH)?", text[:40].upper(), re.DOTALL)
    assert found  # every part is optional
    try:
        degrees = decimal(found[1], "the temperature")
    except ValueError:
        raise ValueError(f"the temperature {quoted(text)} is not one number") from None
    return round((degrees - 32) / 1.8, 1) if (found[2] or unit)[:1].upper() == "F" else degrees


def checked_weight(kg: float) -> float:
    if not 1 <= kg <= MAX_WEIGHT_KG:
        raise ValueError(f"the weight is {figure(kg)} kg; it must be 1 to {MAX_WEIGHT_KG:,} kg")
    return round(kg, 3)


def name(text: str, what: str) -> str:
    """Text that names something, and so ends up in messages, keys and pages."""
    if len(text) > MAX_TEXT or not text.isprintable():
        raise ValueError(f"{what} {quoted(text)} must be at most {MAX_TEXT} printable characters")
    return text


def check_cargo(rows: Iterable[Row], findings: Findings) -> None:
    """Warn of what is read as it stands, but will surprise whoever plans it."""
    for row in rows:
        box = row.box
        if box.size_type and not can_be_planned(box.size_type):
            message = (
                f"size {box.size_type} cannot be planned: it is not the ISO 6346 code of a 20, 40 "
                "or 45 ft container"
            )
            findings.warn(row.label, message, "sizes that cannot be planned")
        if 0 < box.weight_kg <= LIGHTEST_KG:
            message = f"{figure(box.weight_kg)} kg is less than an empty container weighs"
            findings.warn(row.label, message, "weights that are too light")
        if is_reefer_type(box.size_type) and box.empty is False and not box.reefer:
            message = "a full reefer without a temperature counts as not live, and gets no plug"
            findings.warn(row.label, message, "full reefers without a temperature", 3)
