"""One container from the segments that describe it, in whatever order they stand."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from bayplan.formats.terminal import free_text, values
from bayplan.formats.terminal.doubts import LEAVE_OUT, Doubt
from bayplan.formats.terminal.edifact.dangerous import dangerous_goods
from bayplan.formats.terminal.edifact.syntax import TEXT_LINE, Segment, unsigned
from bayplan.formats.terminal.file import quoted
from bayplan.formats.terminal.numbers import container_number, is_iso_number
from bayplan.formats.terminal.plannable import weight_doubts
from bayplan.formats.terminal.sizes import is_dry_type, size_type
from bayplan.model import Breakbulk, Container, Oversize
from bayplan.model.container import Routing
from bayplan.rules.handling import is_order

# Our mark for a reefer that needs a plug, when nobody has told us its temperature.
LIVE_REEFER = "LIVE REEFER"
OVERSIZE_SIDES = {"5": "front_cm", "6": "back_cm", "7": "right_cm", "8": "left_cm"}
OPTIONAL_PORTS = ("64", "68", "70")
OTHER_REMARKS = ("CLR", "SIN", "ABS")  # kept among the handling codes, as CLR:DR
WEIGHTS = ("VGM", "WT", "AET", "G", "EGW")  # the first that has a value counts
CONTAINERS = ("CN", "SW", "")  # the kinds of equipment that have a size and type

_KG = {"KGM": 1, "KG": 1, "KGS": 1, "": 1, "TNE": 1000, "LBR": values.KG_PER_POUND}
_CM = {"CMT": 1, "CM": 1, "": 1, "MTR": 100, "MMT": 0.1, "INH": 2.54, "FOT": 30.48}
_EMPTY = {"4": True, "5": False, "7": False, "8": False}
_TRANSHIPPED = ("6", "13")  # an equipment's status
_NO_SETTING_C = 99  # 999 and the like mark a reefer that is off
_LIVE = frozenset((LIVE_REEFER, "RCT", "ABS:118"))
_ROUTED = frozenset(("13", "76", "97", "152", *OPTIONAL_PORTS))
_NO_ORDERS = ("AAA", "AAC", "AAD", "AAY")  # texts about the goods and their weighing


class Equipment:
    """An EQD and the segments that belong to it. Of a repeated fact, the first counts."""

    def __init__(self, eqd: Segment, segments: Sequence[Segment]) -> None:
        self.eqd = eqd
        self.by_tag: dict[str, list[Segment]] = {}
        for segment in segments:
            self.by_tag.setdefault(segment.tag, []).append(segment)
        self.doubts: list[Doubt] = []
        self.read_text: list[int] = []  # the free texts that turned out to be orders
        self._places: dict[str, list[str]] = {}
        # A TDT among a container's segments starts the ports of another leg of its journey.
        own = segments
        if "TDT" in self.by_tag and eqd.tag == "EQD":
            own = list(takewhile(lambda each: not _is_other_leg(each), segments))
        for loc in own if own is not segments else self._all("LOC"):
            if loc.tag == "LOC" and (place := loc.text(2)):
                self._places.setdefault(loc.text(1), [place, loc.text(3)])

    def container(self) -> Container:
        """A weight, port or size that the file lacks is 0 or "". Raises ValueError."""
        box = self._container()
        if self.eqd.code(1) not in CONTAINERS:
            piece = self._piece()
            box = replace(box, breakbulk=piece, size_type=piece.size_type, top_only=True)
        for ftx in (*self._all("FTX"), *self._all("HAN")):
            box = self._with_text(box, ftx)
        return box

    def _with_text(self, box: Container, segment: Segment) -> Container:
        """Free text may say what the segments for it do not."""
        subject = segment.code(1) if segment.tag == "FTX" else "HAN"
        text = words_of(segment)
        if not text or (box.dg and subject in ("AAC", "AAD")):
            return box
        if text == "LPN" or free_text.held_back(text, of_goods=subject == "AAA"):
            message = f"{quoted(text)} may mean that it is not to be loaded"
            self.doubts.append(Doubt("aboard", message, "it is to be loaded", [LEAVE_OUT]))
        box, doubt = free_text.danger_in(box, text, f"the text {quoted(text)}")
        self.doubts += filter(None, [doubt])
        return box

    def _piece(self) -> Breakbulk:
        gross = next((dim for dim in self._all("DIM") if dim.text(1) == "1"), None)
        sizes = [_cm(gross, gross.text(2, at) or "0") for at in (1, 2, 3)] if gross else [0.0] * 3
        goods = (words_of(ftx) for ftx in self._all("FTX") if ftx.code(1) == "AAA")
        description = "".join(filter(str.isprintable, next(goods, "")))[:TEXT_LINE].strip()
        return Breakbulk(sizes[0], sizes[1], sizes[2], description=description or None)

    def _container(self) -> Container:
        size = self.eqd.text(3) or self.eqd.text(3, 3)
        kg, verified = self._weight()
        temperature, span = self._temperatures()
        own = values.name(container_number(self.eqd.text(2)), "the number")
        if "EQN" in self.by_tag and not is_iso_number(own):
            own = ""  # the manual puts a sequence number here
        orders, kept = self._instructions()
        live = bool(span) or not _LIVE.isdisjoint(kept)
        if temperature == 0 and not live and is_dry_type(_size_type(size)):
            temperature = None  # a 0 that fills the field
        stow, top_only = values.handling(orders)
        pod, routing = self._routing()
        dgs = self._all("DGS")
        details = (*dgs, *self._all("FTX"), *self._all("ATT"), *self._all("MEA")) if dgs else ()
        return Container(
            id=own,
            pod=pod,
            size_type=_size_type(size),
            weight_kg=kg,
            reefer=temperature is not None or live,
            pol=self.place("9", "6"),
            operator=self.party("CF", "CA"),
            temperature_c=temperature,
            empty=_EMPTY.get(self.eqd.text(6)),
            dg=dangerous_goods(details) if dgs else (),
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
            handling=tuple(code for code in kept if code != LIVE_REEFER) if kept else (),
            temperature_range_c=span,
            routing=routing,
            transhipment=self.eqd.text(5) in _TRANSHIPPED,
        )

    def place(self, *qualifiers: str) -> str | None:
        for qualifier in qualifiers:
            if qualifier in self._places:
                return values.port_code(values.name(self._places[qualifier][0], f"LOC+{qualifier}"))
        return None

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

    def _routing(self) -> tuple[str, Routing | None]:
        """Where this ship lands the container, and the other places of its journey."""
        pod = self.place("11", "12")
        at_pol, at_pod = (self._places.get(each, ("", ""))[1] for each in ("9", "11"))
        if not (at_pol or at_pod) and _ROUTED.isdisjoint(self._places):
            return pod or "", None
        options = tuple(filter(None, map(self.place, OPTIONAL_PORTS)))
        if self.place("97") not in (None, "XXOPT") and not options:
            options = (self.place("97") or "",)
        undecided = bool(options) and pod in (None, "XXOPT")
        landed, onward, passed = values.transhipped(
            options[0] if undecided else pod, self.place("13"), self.place("9", "6")
        )
        routing = Routing(
            origin=self.place("76"),
            onward_pod=onward,
            next_pod=self.place("152"),
            options=options,
            pol_terminal=values.name(at_pol, "the terminal") or None,
            pod_terminal=values.name(at_pod, "the terminal") or None,
            transhipment=passed,
            undecided=undecided,
        )
        return landed, routing

    def _weight(self) -> tuple[float, bool]:
        # After a DGS, a gross weight may be that of the dangerous goods alone.
        goods_from = min((dgs.number for dgs in self._all("DGS")), default=float("inf"))
        found, limits = [], {}
        for mea in self._all("MEA"):
            kind = weighed_as(mea)
            if kind in ("T", "MW") and mea.code(3) in _KG and mea.text(3, 1).isdecimal():
                limits[kind] = int(mea.text(3, 1)[:9]) * _KG[mea.code(3)]
            if kind not in WEIGHTS or not (text := mea.text(3, 1)):
                continue
            if (unit := mea.code(3)) not in _KG:
                raise ValueError(f"the weight's unit {quoted(unit)} is not KGM, TNE or LBR")
            if kg := values.decimal(text, "the weight") * _KG[unit]:
                doubtful = kind == "G" and mea.number > goods_from
                found.append((doubtful, WEIGHTS.index(kind), mea.number, kg))
        if not found:
            return 0, False
        _, rank, _, kg = min(found)
        if len(found) > 1 or limits:
            others = [other for doubtful, _, _, other in found if not doubtful]
            self.doubts += weight_doubts(kg, others, limits.get("T"), limits.get("MW"))
        return values.checked_weight(kg), rank == 0

    def _temperatures(self) -> tuple[float | None, tuple[float, ...]]:
        """The setting, and the range."""
        setting = None
        for tmp in (unsigned(each, 2) for each in self._all("TMP")):
            if text := tmp.text(2):
                setting = values.temperature(text, tmp.text(2, 1))
                if abs(setting) >= _NO_SETTING_C:
                    return None, ()
                break
        for rng in self._all("RNG"):
            # An unescaped plus before a figure splits the element.
            unit, *texts = [part.strip() for at in (2, 3, 4) for part in rng.parts(at)] or [""]
            if re.search("[1-9]", "".join(texts)):
                ends = [values.temperature(text, unit) for text in texts if text]
                if max(map(abs, ends)) < _NO_SETTING_C:
                    return setting, (min(ends), max(ends))
        return setting, ()

    def _instructions(self) -> tuple[list[str], tuple[str, ...]]:
        """The texts that set `stow` and `top_only`, and all that go out again."""
        orders: list[str] = []
        kept: list[str] = []
        for han in self._all("HAN"):
            code, text = han.text(1), han.text(1, 3)
            orders += (code, text)
            kept += (code, *[text] * is_order(text)) if code not in ("", "ZZZ") else (text,)
        for ftx in self._all("FTX"):
            subject, texts = ftx.code(1), [t for t in (ftx.text(3), *ftx.parts(4)) if t.strip()]
            if subject == "HAN":
                orders += texts
                kept += texts
                if ftx.code(3) == "TOP":  # in COPRAR's own list, the top layer of a hold
                    orders.append("UD")
            elif subject in OTHER_REMARKS:
                kept += (f"{subject}:{text.strip()}" for text in texts)
            elif subject not in _NO_ORDERS:
                # Some terminals invent a subject, as in FTX+ONDECK.
                said = [t for t in (*texts, subject) if t == LIVE_REEFER or values.is_stow_order(t)]
                usual = subject in ("AAI", "SSR")
                orders += said if usual else ()
                kept += said if usual else (f"SIN:{text}" for text in said)
                self.read_text += [ftx.number] * bool(said)
        return orders, values.handling_codes(kept) if kept else ()

    def _oversize(self) -> Oversize | None:
        sides = {}
        for dim in self._all("DIM"):
            qualifier, sizes = dim.text(1), [dim.text(2, part) for part in (1, 2, 3)]
            side = "top_cm" if qualifier in ("9", "13") else OVERSIZE_SIDES.get(qualifier)
            given = [size for size in sizes if size.strip("0.,")]
            if not side or not given:
                continue
            own = sizes[2 if side == "top_cm" else 0 if qualifier in "56" else 1]
            sides[side] = _cm(dim, own if own in given else given[0])
        return Oversize(**sides) if sides else None


def is_slot(segment: Segment) -> bool:
    return segment.tag == "LOC" and segment.text(1) == "147"


def weighed_as(mea: Segment) -> str:
    """What a MEA measures, wherever its version says so."""
    kind = mea.code(2) or mea.code(1)
    return "VGM" if kind not in WEIGHTS and mea.code(1) == "VGM" else kind


def words_of(segment: Segment) -> str:
    """The free text of an FTX or a HAN."""
    if segment.tag == "HAN":
        return segment.text(1, 3) or segment.text(1)
    return " ".join(segment.parts(4)).strip() or segment.text(3)


def _cm(dim: Segment, text: str) -> float:
    if dim.code(2) not in _CM:
        raise ValueError(f"DIM's unit {quoted(dim.code(2))} is not CMT, MTR or INH")
    return round(values.decimal(text, "DIM's size") * _CM[dim.code(2)], 3)


def _is_other_leg(segment: Segment) -> bool:
    return segment.tag == "TDT" and segment.text(1) != "20"


def _size_type(text: str) -> str:
    try:
        return size_type(text) if text else ""
    except ValueError:
        return values.name(text, "the size")  # kept, with a warning that it cannot be planned
