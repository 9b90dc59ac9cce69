"""A column of weights, in whichever unit and with whichever separators.

The heaviest container is at most a thousand times the lightest. So a figure fits either kg or
tonnes, and of the two readings of 21.500 or 21,500 only one fits a unit.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

from bayplan.formats.limits import MAX_WEIGHT_KG
from bayplan.formats.terminal.file import quoted
from bayplan.formats.terminal.tables.columns import unit_of
from bayplan.formats.terminal.values import KG_PER_POUND, LIGHTEST_KG, figure

_KG = {"kg": 1, "t": 1000, "lb": KG_PER_POUND}
_WEIGHT = re.compile(r"([0-9][0-9.,'’ ]{0,30}?(?:[eE]\+?[0-9]{1,2})?) ?([A-Za-z]{0,9})\.?")


def weight_kg(text: str, unit: str) -> float:
    readings, own_unit = _readings(text)
    unit = own_unit or unit
    for kg in (value * _KG[unit] for value in readings):
        if LIGHTEST_KG < kg <= MAX_WEIGHT_KG:
            return round(kg, 3)
    light = max(readings) * _KG[unit] <= LIGHTEST_KG
    raise ValueError(
        f"a weight of {figure(readings[0])} {unit} is too {'light' if light else 'heavy'} for a "
        "container: give every weight in one unit, and name it in the header"
    )


def likely_unit(texts: Iterable[str]) -> str:
    """kg or t, as most of the figures have it."""
    lead = 0
    for text in texts:
        try:
            readings, unit = _readings(text)
        except ValueError:
            continue
        if not unit and len(readings) == 1 and readings[0]:
            lead += 1 if readings[0] <= LIGHTEST_KG else -1
    return "t" if lead > 0 else "kg"


def _readings(text: str) -> tuple[list[float], str | None]:
    found = _WEIGHT.fullmatch(text)
    unit = unit_of(found[2]) if found else None
    if found and (unit in _KG or not found[2]):
        digits, readings = found[1], []
        if re.fullmatch(r"[0-9]+(?:[.,][0-9]*)?(?:[eE]\+?[0-9]+)?", digits):
            readings.append(float(digits.replace(",", ".")))
        grouped = re.fullmatch(
            r"([1-9][0-9]{0,2})([.,'’ ])([0-9]{3})(?:(?!\2)[.,]([0-9]*))?", digits
        )
        if grouped:
            readings.append(float(f"{grouped[1]}{grouped[3]}.{grouped[4] or 0}"))
        if readings:
            return readings, unit
    raise ValueError(f"the weight {quoted(text)} is not a number of kg, t or lb")
