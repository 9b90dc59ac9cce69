"""BAPLIE 1.5, 2.x and 3.1, COPRAR and MOVINS messages as terminal files."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bayplan.formats.terminal import values
from bayplan.formats.terminal.edifact.ballast import read_ballast
from bayplan.formats.terminal.edifact.equipment import Equipment
from bayplan.formats.terminal.edifact.syntax import Segment, messages
from bayplan.formats.terminal.file import (
    Findings,
    Function,
    Header,
    Kind,
    Move,
    Row,
    TerminalFile,
    quoted,
    refusal,
)
from bayplan.formats.terminal.limits import MAX_GROUP_SEGMENTS, MAX_SLOT_UNITS
from bayplan.formats.terminal.numbers import container_number
from bayplan.model import InputError
from bayplan.rules.imdg import is_class

_KINDS: dict[str, Kind] = {"BAPLIE": "baplie", "COPRAR": "coprar", "MOVINS": "movins"}
_FUNCTIONS: dict[str, Function] = {
    **dict.fromkeys(("", "9", "6", "7", "22", "31"), "original"),
    **dict.fromkeys(("4", "20", "33", "36"), "change"),
    "1": "cancel",
    "2": "add",
    "3": "delete",
    "5": "replace",
}
_MOVES: dict[str, Move] = {
    "LOA": "load",
    "DIS": "discharge",
    "SHI": "shift",
    "RES": "shift",
    **dict.fromkeys(("COD", "VOI", "BAL"), "stay"),
}
_DISCHARGE_ORDERS = ("43", "118")


def read_edifact(text: str, findings: Findings) -> list[TerminalFile]:
    """The file's messages in order."""
    found, others = [], []
    seen: dict[tuple[str, ...], Segment] = {}
    for segments in list(messages(text, findings)):
        unh = segments[0]
        if unh.code(2) not in _KINDS:
            others.append(unh)
            continue
        first = seen.setdefault(tuple(e for each in segments for e in each.elements), unh)
        if first is unh:
            found.append(_Message(segments, findings).read())
        else:
            message = f"this message repeats the one at {first.where}, and is read once"
            findings.warn(unh.where, message, "repeated messages")
    if not found:
        kind = f"a {quoted(others[0].code(2))} message" if others else "no message"
        raise refusal(f"holds {kind}; the messages that are read are BAPLIE, COPRAR and MOVINS")
    for unh in others:
        findings.warn(unh.where, f"a {quoted(unh.code(2))} message is skipped", "skipped messages")
    return found


class _Message:
    def __init__(self, segments: Sequence[Segment], findings: Findings) -> None:
        self.findings = findings
        self.kind = _KINDS[segments[0].code(2)]
        self.segments = segments[:-1]
        first = next((at for at, s in enumerate(segments) if _is_slot(s) or s.tag == "EQD"), -1)
        self.head, self.body = segments[:first], segments[first:-1]
        self.common = Equipment(segments[0], self.head)
        self.bgm = self._in_head("BGM")
        self.function = _FUNCTIONS.get(self.bgm.text(3), "original")
        self.discharge = self.kind == "coprar" and self.bgm.text(1) in _DISCHARGE_ORDERS
        self.lost_slots: list[str] = []

    def read(self) -> TerminalFile:
        if self.bgm.text(3) not in _FUNCTIONS:
            message = f"message function {quoted(self.bgm.text(3))} is read as an original"
            self.findings.warn(self.bgm.where, message, "unknown message functions")
        try:
            header = self._header()
        except ValueError as error:
            raise refusal(str(error), f"the header at {self.head[0].where}") from None
        rows = tuple(row for move, group in self._groups() for row in self._rows(move, group))
        for cnt in self.body[-3:]:
            stated = cnt.text(1, 1).lstrip("0")
            if cnt.tag == "CNT" and cnt.text(1) == "16" and stated != str(len(rows) or ""):
                message = f"CNT counts {quoted(stated)} containers; the message has {len(rows)}"
                self.findings.warn(cnt.where, message, "wrong container counts")
        return TerminalFile(self.kind, rows, header, self.function, (), tuple(self.lost_slots))

    def _in_head(self, tag: str) -> Segment:
        return next((each for each in self.head if each.tag == tag), Segment(0, tag, []))

    def _header(self) -> Header:
        tdt, common = self._in_head("TDT"), self.common
        ship = tdt.text(8) or (tdt.text(4) if self.head[0].text(2, 1) == "1" else "")
        is_imo = bool(re.fullmatch("[0-9]{7}", ship))
        ports = ("5", "9")
        if self.kind == "coprar":
            ports = ("11", "9") if self.discharge else ("9", "5")
        self.carrier = common.party("CF", "CA") if self.kind == "coprar" else None
        self.pod = common.place("11") if self.kind == "coprar" else None
        self.pol = common.place("9") if self.kind == "coprar" else None
        return Header(
            vessel=_printable(tdt.text(8, 3) or tdt.text(4, 3)),
            call_sign=common.reference("VM") or (None if is_imo else _printable(ship)),
            imo=ship if is_imo else None,
            voyage=_printable(tdt.text(2)) or common.reference("VON"),
            carrier=_printable(tdt.text(5)),
            port=common.place(*ports),
            next_port=common.place("61"),
            reference=f"{self.head[0].text(1)}/{self.bgm.text(2)}",
            ballast_t=read_ballast(self.head),
        )

    def _groups(self) -> Iterator[tuple[Move, list[Segment]]]:
        """The segments of each slot or, where containers come first, of each container."""
        by_slot = bool(self.body) and _is_slot(self.body[0])
        move: Move = "discharge" if self.discharge else "load"
        groups: list[tuple[Move, list[Segment]]] = []
        for segment in self.segments:
            if self.kind == "movins" and segment.tag == "HAN" and segment.code(1) in _MOVES:
                move = _MOVES[segment.code(1)]
            elif _is_slot(segment) if by_slot else segment.tag == "EQD":
                groups.append((move, [segment]))
            elif groups:
                groups[-1][1].append(segment)
        self.findings.count(sum(segment.tag == "EQD" for segment in self.body))
        return iter(groups)

    def _rows(self, move: Move, group: list[Segment]) -> Iterator[Row]:
        starts = [at for at, segment in enumerate(group) if segment.tag == "EQD"]
        slot = next(filter(_is_slot, group), None)
        try:
            position = values.position(slot.text(2)) if slot else None
        except ValueError as error:
            self.findings.warn(group[0].where, f"{error}; it is left out", "bad positions")
            position = None
        if not starts:
            self._no_container(group[0], position, any(each.tag == "MEA" for each in group))
            return
        shared = group[: starts[0]]
        if len(starts) > MAX_SLOT_UNITS or len(group) > MAX_GROUP_SEGMENTS:
            limits = f"{MAX_SLOT_UNITS} containers and {MAX_GROUP_SEGMENTS:,} segments"
            raise refusal(f"this slot's group is past the limits of {limits}", group[0].where)
        for start, end in zip(starts, [*starts[1:], len(group)], strict=True):
            eqd, own = group[start], group[start + 1 : end]
            if eqd.code(1) not in ("CN", ""):
                self._no_container(eqd, position, True)
                continue
            # Where weights stand before EQD, one weight is that of the whole slot.
            sharing = 1 if any(each.tag == "MEA" for each in own) else len(starts)
            equipment = Equipment(eqd, [*own, *shared])
            try:
                row = Row(equipment.container(), position, eqd.where, move)
                yield from self._completed(row, equipment, sharing)
            except InputError:  # a limit
                raise
            except ValueError as error:
                number = _printable(container_number(eqd.text(2))) or position
                self.findings.error(eqd.where + (f" ({number})" if number else ""), str(error))

    def _no_container(self, segment: Segment, position: str | None, cargo: bool) -> None:
        if position:
            self.lost_slots.append(position)
        if cargo:
            message = (
                f"cargo{f' at {position}' if position else ''} that is not a container is left "
                "out; allow for its weight, and block its slots in the vessel"
            )
            self.findings.warn(segment.where, message, "units that are not containers")

    def _completed(self, row: Row, equipment: Equipment, sharing: int) -> list[Row]:
        box, warn = row.box, self.findings.warn
        if sharing > 1:
            box = replace(box, weight_kg=round(box.weight_kg / sharing, 3))
            warn(row.label, f"takes an equal part of one weight for {sharing} units", "shared")
        if self.kind == "coprar":
            if self.pod and not box.pod and not self.discharge:
                warn(row.label, f"has the header's port of discharge, {self.pod}", "such ports", 3)
            pod, pol = box.pod or self.pod or "", box.pol or self.pol
            box = replace(box, pod=pod, pol=pol, operator=box.operator or self.carrier)
        facts = {
            "weight (MEA)": box.weight_kg,
            "port of discharge (LOC+11)": box.pod,
            "size and type (EQD)": box.size_type,
        }
        lacks = " and no ".join(fact for fact, given in facts.items() if not given)
        if lacks and self.function not in ("delete", "cancel"):
            # A MOVINS may give no more than the slot.
            if self.kind != "movins" and not self.findings.keep_incomplete:
                raise ValueError(f"has no {lacks}")
            warn(row.label, f"has no {lacks}, so it cannot be planned", "incomplete containers")
        for hazard in (entry.imdg_class for entry in box.dg if not is_class(entry.imdg_class)):
            message = f"{quoted(hazard)} is not an IMDG class, so the container cannot be planned"
            warn(row.label, message, "unknown classes")
        position = row.position
        if row.move == "shift":
            position = values.position(equipment.reference("DSI") or "") or position
        return [Row(box, position, row.where, row.move)] * self._units(row, equipment)

    def _units(self, row: Row, equipment: Equipment) -> int:
        """EQN books several like containers whose numbers are not known yet."""
        if row.box.id or row.position or "EQN" not in equipment.by_tag:
            return 1
        text = equipment.by_tag["EQN"][0].text(1)
        if not re.fullmatch("0*[1-9][0-9]{0,14}", text):
            raise ValueError(f"EQN {quoted(text)} is not a number of containers")
        self.findings.count(int(text) - 1)
        return int(text)


def _is_slot(segment: Segment) -> bool:
    return segment.tag == "LOC" and segment.text(1) == "147"


def _printable(text: str) -> str | None:
    return "".join(filter(str.isprintable, text[:64])) or None
