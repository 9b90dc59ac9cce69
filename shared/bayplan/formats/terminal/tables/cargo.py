"""One container from one row of a table."""

from __future__ import annotations

import re
from collections.abc import Sequence

from bayplan.formats.terminal import sizes, values
from bayplan.formats.terminal.file import Findings, quoted
from bayplan.formats.terminal.numbers import container_number
from bayplan.formats.terminal.tables.columns import unit_of
from bayplan.formats.terminal.tables.dangerous import dangerous_goods
from bayplan.formats.terminal.tables.table import Record
from bayplan.formats.terminal.tables.weights import likely_unit, weight_kg
from bayplan.model import Container, Oversize
from bayplan.model.container import LENGTH_FT

_YES = {"Y", "YES", "TRUE", "T", "1", "1.0", "X", "R", "RF", "LIVE", "ON", "REEFER", "JA", "WAHR"}
_NO = {"N", "NO", "FALSE", "F", "0", "0.0", "NOR", "OFF", "DRY", "NEIN", "FALSCH"}
_NO |= {"AMBIENT"}
_EMPTY = {
    **dict.fromkeys(("E", "EMPTY", "MT", "MTY", "M", "4"), True),
    **dict.fromkeys(("F", "FULL", "FCL", "LCL", "L", "LADEN", "5"), False),
}
_WEIGHTS = ("vgm", "weight", "total")
_CM = {"m": 100, "mm": 0.1, "ft": 30.48}
_PAIRS = {"width_cm": ("left_cm", "right_cm"), "length_cm": ("front_cm", "back_cm")}
_SIDES = ("front_cm", "back_cm", "right_cm", "left_cm", "top_cm", *_PAIRS)


class CargoReader:
    """Reads the rows of one table, knowing what only the whole table shows."""

    def __init__(self, records: Sequence[Record], unit: str | None, findings: Findings) -> None:
        self.findings = findings
        self.trade_names = any(sizes.is_trade_name(r["iso"] or r["type"]) for r in records)
        self.units: dict[int, str] = {}
        for field in _WEIGHTS:
            for column in records[0].columns.get(field, ()) if records else ():
                given = column.unit if column.unit in ("kg", "t", "lb") else unit
                texts = (r[field] for r in records if not r["unit"])
                self.units[column.place] = given or likely_unit(texts)
                if not given and self.units[column.place] == "t":
                    findings.warn("", "the weights name no unit; by their size they are tonnes")

    def container(self, record: Record) -> Container:
        """Raises ValueError."""
        pod = values.port_code(values.name(record["pod"], "the port"))
        if not pod:
            raise ValueError("has no port of discharge")
        kg, verified = self._weight(record)
        reefer, temperature = self._cooling(record)
        oversize = self._oversize(record)
        stow, top_only = values.handling([record["stow"]])
        attached = map(container_number, record["attached"].split(";"))
        return Container(
            id=values.name(container_number(record["id"]), "the number"),
            pod=pod,
            size_type=self._size_type(record),
            weight_kg=kg,
            reefer=reefer,
            pol=values.port_code(values.name(record["pol"], "the port")),
            operator=values.name(record["operator"], "the operator") or None,
            temperature_c=temperature,
            empty=_is_empty(record),
            dg=dangerous_goods(record),
            oversize=oversize,
            stow=stow,
            top_only=top_only
            or bool(_flag(record["top_only"], "top only"))
            or (not oversize and self._unsized(record)),
            vgm=verified,
            booking=values.name(record["booking"], "the booking") or None,
            delivery=values.port_code(values.name(record["delivery"], "the place")),
            attached=tuple(values.name(number, "the number") for number in attached if number),
        )

    def _weight(self, record: Record) -> tuple[float, bool]:
        unit = unit_of(record["unit"])
        if record["unit"] and unit not in ("kg", "t", "lb"):
            raise ValueError(f"the weight's unit {quoted(record['unit'])} is not kg, t or lb")
        verified = False
        for field in _WEIGHTS:
            for text, column in record.given(field):
                if field == "vgm" and not re.search("[1-9].|[2-9]", text):  # a yes, a no or a 0
                    verified = text.upper() in _YES
                elif field == "total" and count(record) > 1:
                    raise ValueError("has a total weight: give the weight of one container")
                else:
                    kg = weight_kg(text, unit or self.units[column.place])
                    return kg, verified or field == "vgm"
        raise ValueError("has no weight")

    def _size_type(self, record: Record) -> str:
        iso, size, kind = record["iso"], record["size"], record["type"]
        if not (iso or size or kind):
            raise ValueError("has no size and type")
        feet = re.fullmatch(r"(20|40|45)(?:[.,]0+)? ?(?:'|’|FT|FEET)?", size.upper())
        text = iso or kind or size
        if feet and not re.search("[0-9]", iso or kind):
            code = sizes.size_type(feet[1] + (iso or kind), trade_names=True)
            high = re.match(r"9[.,']? ?[56]|H[CQ]?$|HIGH|2[.,]?89", record["height"].upper())
            return f"{code[0]}5{code[2:]}" if high and code[1] == "2" else code
        if size and not feet and not re.search("[0-9]", iso or kind):
            text = size if len(sizes.compact(size)) >= 4 else size + kind
        code = sizes.size_type(text, feet[1] == "45" if feet else self.trade_names)
        if sizes.is_ambiguous(text) and not feet:
            length = "45 ft" if code[0] == "L" else "a 40 ft high cube, as ISO 6346 has it"
            message = f"{quoted(text)} is read as {length}; L5G1 or 45G1 leaves no doubt"
            self.findings.warn(record.where, message, "doubtful sizes", 1)
        if feet and sizes.can_be_planned(code) and LENGTH_FT[code[0]] != int(feet[1]):
            raise ValueError(f"{quoted(text)} is {LENGTH_FT[code[0]]} ft, not {feet[1]} ft")
        return code

    def _cooling(self, record: Record) -> tuple[bool, float | None]:
        said, degrees = record["reefer"], None
        given = next(record.given("temperature"), None)
        if not given and said.upper() not in _YES | _NO and re.search("[0-9]", said):
            given, said = next(record.given("reefer")), ""
        if given and not (given[0].isalpha() and given[0].upper() in _NO):
            degrees = values.temperature(given[0], given[1].unit or "C")
            if abs(degrees) > 99:
                raise ValueError(f"the temperature {quoted(given[0])} is not a reefer's")
        live = _flag(said, "reefer")
        if live is False and degrees is not None:
            if not degrees:  # a 0 that fills an empty cell
                return False, None
            message = "has a temperature, so it counts as a live reefer though it is not marked so"
            self.findings.warn(record.where, message, "such reefers", 3)
        return bool(live) or degrees is not None, degrees

    def _oversize(self, record: Record) -> Oversize | None:
        sides = {}
        for side in _SIDES:
            for text, column in record.given(side):
                if text.upper() in _NO:
                    continue
                size = values.decimal(text.lower().removesuffix("cm"), "the over-dimension")
                if size:
                    sides[side] = round(size * _CM.get(column.unit or "", 1), 3)
        for either, pair in _PAIRS.items():
            if (size := sides.pop(either, 0)) and sides.keys().isdisjoint(pair):
                sides |= dict.fromkeys(pair, size)
                message = f"its over-{either[:-3]} names no side, so it is kept free on both"
                self.findings.warn(record.where, message, "over-dimensions without a side", 3)
        return Oversize(**sides) if sides else None

    def _unsized(self, record: Record) -> bool:
        """Whether a row without over-dimensions is marked out of gauge."""
        said = record["oog"].upper()
        if said in {*_NO, "IG", "IN GAUGE"} or not re.search("[A-Z1-9]", said):
            return False
        message = (
            "is out of gauge without dimensions: nothing is put on it, but the slots beside it "
            "are kept free only if Over left and Over right are given"
        )
        self.findings.warn(record.where, message, "out-of-gauge containers without dimensions")
        return True


def count(record: Record) -> int:
    if "count" not in record.columns or (record["id"] and not record["count"]):
        return 1
    found = re.fullmatch(
        r"([0-9]{1,3}(?:[.,' ][0-9]{3})|[0-9]{1,7})(?:[.,]0{1,2})?", record["count"]
    )
    if not found:
        raise ValueError(f"the count {quoted(record['count'])} is not a whole number")
    return int(re.sub("[^0-9]", "", found[1]))


def _flag(text: str, what: str) -> bool | None:
    if text and text.upper() not in _YES | _NO:
        raise ValueError(f"{what} is {quoted(text)}; write yes or no")
    return text.upper() in _YES if text else None


def _is_empty(record: Record) -> bool | None:
    for text, _ in record.given("empty"):
        if text.upper() in _EMPTY:
            return _EMPTY[text.upper()]
    text = record["is_empty"].upper()
    return text in _YES if text in _YES | _NO else _EMPTY.get(text)
