"""BAPLIE 2.2 and 3.1 and MOVINS 2.1."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from functools import lru_cache
from zlib import crc32

from bayplan.formats.terminal.edifact.ballast import ballast_remark
from bayplan.formats.terminal.edifact.equipment import LIVE_REEFER, OVERSIZE_SIDES
from bayplan.formats.terminal.edifact.syntax import Element, repertoire
from bayplan.formats.terminal.edifact.syntax import segment_text as segment
from bayplan.formats.terminal.file import Header
from bayplan.formats.terminal.moves import Moves
from bayplan.formats.terminal.numbers import outgoing_number
from bayplan.formats.terminal.values import figure
from bayplan.model import Container, DangerousGoods

Placed = Iterable[tuple[Container, str | None]]

_LOCODE = ("139", "6")
_PACKING_GROUPS = {"I": "1", "II": "2", "III": "3"}


def baplie22(header: Header, placed: Placed) -> bytes:
    body = list(_voyage_95b(header))
    for box, position in placed:
        body += _slot_22(box, position)
    return _interchange(("BAPLIE", "D", "95B", "UN", "SMDG22"), "", header, body)


@lru_cache(maxsize=16_384)  # most containers sail on in the same slot, from call to call
def _slot_22(box: Container, position: str | None) -> tuple[str, ...]:
    return (
        segment("LOC", "147", (position or "", "", "5")),
        *(segment("FTX", "HAN", "", "", code) for code in _handling(box)),
        *_weight_95b(box, "VGM" if box.vgm else "WT"),
        *_dimensions(box, "9"),
        *_temperature(box),
        *_ports(box, _LOCODE),
        segment("RFF", ("BM", "1")),
        *_booking(box),
        _equipment(box),
        *_attached(box),
        *_operator_95b(box),
        *_dangerous_95b(box),
    )


def baplie31(header: Header, placed: Placed) -> bytes:
    carrier = (header.carrier, "LINES", "306") if header.carrier else ""
    ship = (header.imo or "", "", "11") if header.imo else (header.call_sign or "", "", "296")
    body = [
        segment("TDT", "20", header.voyage or "", "", "", carrier, "", "", (*ship, _ship(header))),
        *_calls(header, ()),
        *([segment("RFF", ("VM", header.call_sign))] if header.imo and header.call_sign else ()),
        *ballast_remark(header.ballast_t or {}),
        segment("UNS", "D"),
    ]
    for box, position in placed:
        weight = ("KGM", figure(box.weight_kg))
        body += [
            segment("LOC", "147", (position or "", "9711", "5")),
            _equipment(box, "6346", "5"),
            *([segment("NAD", "CF", (box.operator, "LINES", "306"))] if box.operator else ()),
            *(
                [segment("MEA", "AAE", "VGM" if box.vgm else "AET", weight)]
                if box.weight_kg
                else ()
            ),
            *(segment("HAN", _handling_31(code)) for code in _handling(box)),
            *_dimensions(box, "13"),
            *_booking(box),
            *_ports(box, ()),
            *_temperature(box),
            *_attached(box),
        ]
        for entry in box.dg:
            body.append(_dangerous(entry))
            if entry.name:
                body.append(segment("ATT", "26", ("PSN", "DGATT", "306"), ("", "", "", entry.name)))
        body.append(segment("CNT", ("8", "1")))
    return _interchange(("BAPLIE", "D", "13B", "UN", "SMDG31"), "658", header, body)


def movins(header: Header, moves: Moves) -> bytes:
    body = list(_voyage_95b(header))
    for code, section in (("DIS", moves.discharges), ("RES", moves.shifts), ("LOA", moves.loads)):
        if section:
            body.append(segment("HAN", code))
        for box, old, new, _ in section:
            body += [
                segment("LOC", "147", (old or new or "", "", "5")),
                segment("RFF", ("DSI", new) if old and new else ("BM", "1")),
                *_booking(box),
                *(segment("FTX", "HAN", "", "", code) for code in _handling(box)),
                *_weight_95b(box, "WT"),
                *_dimensions(box, "9"),
                *_ports(box, _LOCODE),
                *_operator_95b(box),
                *_temperature(box),
                _equipment(box),
                *_attached(box),
                *_dangerous_95b(box),
            ]
    return _interchange(("MOVINS", "D", "95B", "UN", "SMDG21"), "", header, body)


def _interchange(kind: Element, document: str, header: Header, body: Sequence[str]) -> bytes:
    now = datetime.now(UTC)
    # Receivers drop a repeated reference, so it follows the content.
    reference = str(crc32("".join(body).encode(errors="replace")))
    message = [
        segment("UNH", reference, kind),
        segment("BGM", document, reference, "9"),
        segment("DTM", ("137", f"{now:%Y%m%d%H%M}", "203"))
        if document
        else segment("DTM", ("137", f"{now:%y%m%d%H%M}", "201")),
        *body,
    ]
    message.append(segment("UNT", str(len(message) + 1), reference))
    text = "\n".join([*message, segment("UNZ", "1", reference), ""])
    syntax, encoding = repertoire(text)
    stamp = (f"{now:%y%m%d}", f"{now:%H%M}")
    receiver = header.port if header.port and header.port.isascii() else "TERMINAL"
    unb = segment("UNB", syntax, "BAYPLAN", receiver.upper()[:35], stamp, reference)
    return f"{unb}\n{text}".encode(encoding, errors="replace")


def _voyage_95b(header: Header) -> Iterator[str]:
    ship = (header.imo, "146", "11") if header.imo else (header.call_sign or "", "103", "ZZZ")
    carrier = (header.carrier or "", "172", "20")
    yield segment("TDT", "20", header.voyage or "", "", "", carrier, "", "", (*ship, _ship(header)))
    yield from _calls(header, _LOCODE)
    yield from ballast_remark(header.ballast_t or {})


def _ship(header: Header) -> str:
    return (header.vessel or "")[:35]


def _calls(header: Header, code_list: tuple[str, ...]) -> Iterator[str]:
    for qualifier, port in (("5", header.port), ("61", header.next_port)):
        if port:
            yield segment("LOC", qualifier, (port, *code_list))
    # The guides ask for a time of departure. A plan has none, so the value is left out.
    yield segment("DTM", "133")
    if header.voyage:
        yield segment("RFF", ("VON", header.voyage))


def _equipment(box: Container, *code_list: str) -> str:
    status = {None: "", True: "4", False: "5"}[box.empty]
    number, size = (
        (text, *code_list) if text else "" for text in (outgoing_number(box), box.size_type)
    )
    return segment("EQD", "CN", number, size, "", "", status)


def _handling(box: Container) -> Iterator[str]:
    if box.stow:
        yield "OND" if box.stow == "deck" else "UND"
    if box.top_only:
        yield "TOP"
    if box.reefer and box.temperature_c is None:
        yield LIVE_REEFER


def _handling_31(code: str) -> Element:
    return ("ZZZ", "HANDLING", "306", code) if code == LIVE_REEFER else (code, "HANDLING", "306")


def _weight_95b(box: Container, qualifier: str) -> Iterator[str]:
    if box.weight_kg:
        yield segment("MEA", qualifier, "", ("KGM", figure(box.weight_kg)))


def _operator_95b(box: Container) -> Iterator[str]:
    if box.operator:
        yield segment("NAD", "CA", (box.operator, "172", "20"))


def _booking(box: Container) -> Iterator[str]:
    if box.booking:
        yield segment("RFF", ("BN", box.booking))


def _attached(box: Container) -> Iterator[str]:
    return (segment("EQA", "CN", number) for number in box.attached)


def _ports(box: Container, code_list: tuple[str, ...]) -> Iterator[str]:
    for qualifier, port in (("9", box.pol), ("11", box.pod), ("83", box.delivery)):
        if port:
            yield segment("LOC", qualifier, (port, *code_list))


def _temperature(box: Container) -> Iterator[str]:
    # A temperature says that the reefer is live, so one that is off goes out without it.
    if box.reefer and box.temperature_c is not None:
        yield segment("TMP", "2", (_degrees(box.temperature_c), "CEL"))


def _degrees(value: float) -> str:
    """Three digits, as in -18.0 and 04.5."""
    if round(value, 1) != value:
        return figure(value)
    return f"{'-' if value < 0 else ''}{abs(value):04.1f}"


def _dimensions(box: Container, over_height: str) -> Iterator[str]:
    if not box.oversize:
        return
    for qualifier, side in {**OVERSIZE_SIDES, over_height: "top_cm"}.items():
        if size := getattr(box.oversize, side):
            skipped = {"5": 0, "6": 0, "7": 1, "8": 1}.get(qualifier, 2)
            yield segment("DIM", qualifier, ("CMT", *[""] * skipped, figure(size)))


def _dangerous(entry: DangerousGoods) -> str:
    flashpoint = () if entry.flashpoint_c is None else (_degrees(entry.flashpoint_c), "CEL")
    group = _PACKING_GROUPS.get(entry.packing_group or "", entry.packing_group or "")
    known = (entry.imdg_class, entry.un_number or "", flashpoint, group)
    return segment("DGS", "IMD", *known, "", "", "", "", entry.subsidiary)


def _dangerous_95b(box: Container) -> Iterator[str]:
    for entry in box.dg:
        yield _dangerous(entry)
        if name := (entry.name or "")[:350]:
            lines = tuple(name[at : at + 70] for at in range(0, 350, 70))
            yield segment("FTX", "AAD", "", "", lines)
