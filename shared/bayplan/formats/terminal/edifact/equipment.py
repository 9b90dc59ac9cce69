"""One container from the segments that describe it, in whatever order they stand."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bayplan.formats.terminal import values
from bayplan.formats.terminal.edifact.syntax import Segment
from bayplan.formats.terminal.file import quoted
from bayplan.formats.terminal.numbers import container_number
from bayplan.formats.terminal.sizes import size_type
from bayplan.model import Container, DangerousGoods, Oversize
from bayplan.rules.imdg import is_class

# Our mark for a reefer that needs a plug, when nobody has told us its temperature.
LIVE_REEFER = "LIVE REEFER"
OVERSIZE_SIDES = {"5": "front_cm", "6": "back_cm", "7": "right_cm", "8": "left_cm"}

_WEIGHTS = ("VGM", "WT", "AET", "G", "EGW")  # the first that has a value counts
_KG = {"KGM": 1, "KG": 1, "KGS": 1, "": 1, "TNE": 1000, "LBR": values.KG_PER_POUND}
_CM = {"CMT": 1, "CM": 1, "": 1, "MTR": 100, "MMT": 0.1, "INH": 2.54, "FOT": 30.48}
_PACKING_GROUPS = {"1": "I", "2": "II", "3": "III"}
_NO_SETTING_C = 99  # 999 and the like mark a reefer that is off


class Equipment:
    """An EQD and the segments that belong to it. Of a repeated fact, the first counts."""

    def __init__(self, eqd: Segment, segments: Sequence[Segment]) -> None:
        self.eqd = eqd
        self.by_tag: dict[str, list[Segment]] = {}
        for segment in segments:
            self.by_tag.setdefault(segment.tag, []).append(segment)

    def container(self) -> Container:
        """A weight, port or size that the file lacks is 0 or "". Raises ValueError."""
        size = self.eqd.text(3) or self.eqd.text(3, 3)
        kg, verified = self._weight()
        temperature = self._temperature()
        own = values.name(container_number(self.eqd.text(2)), "the number")
        instructions = list(self._instructions())
        stow, top_only = values.handling(instructions)
        return Container(
            id=own,
            pod=self.place("11", "12") or "",
            size_type=_size_type(size),
            weight_kg=kg,
            reefer=temperature is not None or LIVE_REEFER in instructions or self._has_range(),
            pol=self.place("9", "6"),
            operator=self.party("CF", "CA"),
            temperature_c=temperature,
            empty={"4": True, "5": False, "7": False, "8": False}.get(self.eqd.text(6)),
            dg=self._dangerous_goods(),
            oversize=self._oversize(),
            stow=stow,
            top_only=top_only,
            vgm=verified,
            booking=self.reference("BN"),
            delivery=self.place("83", "7"),
            attached=tuple(
                values.name(number, "the attached unit")
                for eqa in self._all("EQA")
                if eqa.code(1) == "CN"
                and (number := container_number(eqa.text(2))) not in ("", own)
            ),
        )

    def place(self, *qualifiers: str) -> str | None:
        return values.port_code(self._first("LOC", qualifiers, 2, 0) or "")

    def party(self, *qualifiers: str) -> str | None:
        return self._first("NAD", qualifiers, 2, 0)

    def reference(self, *qualifiers: str) -> str | None:
        return self._first("RFF", qualifiers, 1, 1)

    def _all(self, tag: str) -> Sequence[Segment]:
        return self.by_tag.get(tag, ())

    def _first(self, tag: str, qualifiers: Sequence[str], element: int, part: int) -> str | None:
        for qualifier in qualifiers:
            for segment in self._all(tag):
                if segment.code(1) == qualifier and (text := segment.text(element, part)):
                    return values.name(text, f"{tag}+{qualifier}")
        return None

    def _weight(self) -> tuple[float, bool]:
        # After a DGS, a gross weight may be that of the dangerous goods alone.
        goods_from = min((dgs.number for dgs in self._all("DGS")), default=float("inf"))
        found = []
        for mea in self._all("MEA"):
            kind = mea.code(2) or mea.code(1)
            if kind not in _WEIGHTS and mea.code(1) == "VGM":
                kind = "VGM"
            if kind not in _WEIGHTS or not (text := mea.text(3, 1)):
                continue
            if mea.code(3) not in _KG:
                raise ValueError(f"the weight's unit {quoted(mea.code(3))} is not KGM, TNE or LBR")
            if kg := values.decimal(text, "the weight") * _KG[mea.code(3)]:
                doubtful = kind == "G" and mea.number > goods_from
                found.append((doubtful, _WEIGHTS.index(kind), mea.number, kg))
        if not found:
            return 0, False
        _, rank, _, kg = min(found)
        return values.checked_weight(kg), rank == 0

    def _temperature(self) -> float | None:
        for tmp in (_unsigned(each, 2) for each in self._all("TMP")):
            if text := tmp.text(2):
                degrees = values.temperature(text, tmp.text(2, 1))
                return degrees if abs(degrees) < _NO_SETTING_C else None
        return None

    def _has_range(self) -> bool:
        if self._all("TMP"):
            return False
        return any(re.search("[1-9]", rng.text(2, 1) + rng.text(2, 2)) for rng in self._all("RNG"))

    def _instructions(self) -> Iterator[str]:
        for ftx in self._all("FTX"):
            if ftx.code(1) in ("HAN", "AAI", "SSR"):
                yield from (ftx.text(3), *ftx.parts(4))
        for han in self._all("HAN"):
            yield from (han.text(1), han.text(1, 3))

    def _oversize(self) -> Oversize | None:
        sides = {}
        for dim in self._all("DIM"):
            qualifier, sizes = dim.text(1), [dim.text(2, part) for part in (1, 2, 3)]
            side = "top_cm" if qualifier in ("9", "13") else OVERSIZE_SIDES.get(qualifier)
            given = [size for size in sizes if size.strip("0.,")]
            if not side or not given:
                continue
            if dim.code(2) not in _CM:
                raise ValueError(f"DIM's unit {quoted(dim.code(2))} is not CMT, MTR or INH")
            own = sizes[2 if side == "top_cm" else 0 if qualifier in "56" else 1]
            size = values.decimal(own if own in given else given[0], "DIM's size")
            sides[side] = round(size * _CM[dim.code(2)], 3)
        return Oversize(**sides) if sides else None

    def _dangerous_goods(self) -> tuple[DangerousGoods, ...]:
        if not self._all("DGS"):
            return ()
        entries: list[DangerousGoods] = []
        for segment in sorted((*self._all("DGS"), *self._all("FTX"), *self._all("ATT"))):
            name = ""
            if segment.tag == "DGS" and (segment.text(2) or segment.text(3)):
                entries.append(_dangerous(_unsigned(segment, 4)))
            elif segment.tag == "FTX" and segment.code(1) == "AAD":
                name = _joined(segment.parts(4))
            elif segment.tag == "ATT" and segment.code(2) == "PSN":
                name = segment.text(3, 3)
            if name and entries and not entries[-1].name:
                entries[-1] = replace(entries[-1], name=name[:600])
        return tuple(entries)


def _size_type(text: str) -> str:
    try:
        return size_type(text) if text else ""
    except ValueError:
        return values.name(text, "the size")  # kept, with a warning that it cannot be planned


def _unsigned(segment: Segment, element: int) -> Segment:
    """Without the empty element that the unescaped plus of +05.0:CEL makes."""
    if not segment.text(element) and segment.code(element + 1, 1) in ("CEL", "FAH"):
        elements = segment.elements
        return segment._replace(elements=elements[:element] + elements[element + 1 :])
    return segment


def _joined(lines: Sequence[str]) -> str:
    """Free text in lines of 70: a full line runs on, a shorter one ended at a word."""
    return "".join(line if len(line) >= 70 else f"{line} " for line in lines).strip()


def _dangerous(dgs: Segment) -> DangerousGoods:
    first, *bracketed = re.split("[()]", dgs.text(2))  # 3(8)
    main = _imdg_class(first)
    # The second component is a page of the code in older messages, and a class in newer ones.
    labels = (_imdg_class(label) for label in (*bracketed, dgs.text(2, 1), *dgs.parts(10)))
    others = [c for c in labels if c != main and is_class(c)]
    flashpoint = None
    if degrees := re.search("-?[0-9]{1,4}(?:[.,][0-9]+)?", dgs.text(4)):
        flashpoint = values.temperature(degrees[0], dgs.text(4, 1))
    return DangerousGoods(
        imdg_class=values.name(main, "the IMDG class"),
        un_number=values.name(dgs.code(3).removeprefix("UN").strip(), "the UN number") or None,
        subsidiary=tuple(dict.fromkeys(others)),
        packing_group=_PACKING_GROUPS.get(dgs.text(5), values.name(dgs.code(5), "DGS")) or None,
        flashpoint_c=flashpoint,
    )


def _imdg_class(text: str) -> str:
    code = text.strip().upper().replace(",", ".").removesuffix(".0")
    if code in ("3.1", "3.2", "3.3"):  # older editions of the code divided class 3
        return "3"
    return f"{code[0]}.{code[1:]}" if re.fullmatch("[12456][1-6][A-S]?", code) else code
