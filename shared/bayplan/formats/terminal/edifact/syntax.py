"""EDIFACT syntax: from bytes to messages of segments, and back.

This does not use pydifact, which is several times slower (benchmarks/read_baplie.py compares the
two) and fails on several forms that terminals send. Tests use it as a second reader.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from bayplan.formats.limits import MAX_CONTAINERS
from bayplan.formats.terminal.file import Findings, quoted, refusal
from bayplan.formats.terminal.limits import (
    MAX_ELEMENTS,
    MAX_MESSAGES,
    MAX_SEGMENT_CHARS,
    MAX_SEGMENTS,
)

Element = str | tuple[str, ...]

TEXT_LINE = 70  # the characters in a component of free text

# Once a file's own separators are replaced by these, no text can be taken for one.
_END, _ELEMENT, _COMPONENT = "\x1c", "\x1d", "\x1f"
_START = re.compile(
    r"UNA(?P<advice>[^A-Z0-9]{4,5}[^A-Z0-9 ])\s*(?=UN[BGH][^A-Z0-9\s])"
    r"|UNB(?P<separator>[+\x1d])(?:UNO|IAT|KEC|[A-Z]{4}:)"
    r"|UNH\+[^+']{0,35}\+[A-Z]{6}:",
    re.IGNORECASE,
)
_TAG = re.compile(rf"[A-Za-z]{{3}}(?:{_ELEMENT}|$)")
_CARGO_TAGS = "LOC|MEA|EQD|DGS|TMP|DIM|RFF|NAD|FTX|GDS|HAN|CNT|UNT"
_RELEASED = {_END: "\x02", _ELEMENT: "\x03", _COMPONENT: "\x04"}
_CODE_PAGES = {"D": "iso8859-2", "E": "iso8859-5", "F": "iso8859-7", "K": "iso8859-9"}


class Segment(NamedTuple):
    number: int  # its place in the file, from 1
    tag: str
    elements: list[str]

    def parts(self, element: int) -> list[str]:
        """An element's components. Element 1 is the first after the tag."""
        if element >= len(self.elements):
            return []
        return self.elements[element].split(_COMPONENT)

    def text(self, element: int, component: int = 0) -> str:
        try:
            return self.elements[element].split(_COMPONENT)[component].strip()
        except IndexError:
            return ""

    def code(self, element: int, component: int = 0) -> str:
        return self.text(element, component).upper()

    def with_text(self, element: int, component: int, text: str) -> Segment:
        elements = [*self.elements, *[""] * (element + 1 - len(self.elements))]
        parts = elements[element].split(_COMPONENT)
        parts += [""] * (component + 1 - len(parts))
        parts[component] = text
        elements[element] = _COMPONENT.join(parts).rstrip(_COMPONENT)
        return self._replace(elements=elements)

    @property
    def where(self) -> str:
        return f"segment {self.number}"


def unsigned(segment: Segment, element: int) -> Segment:
    """Without the empty element that the unescaped plus of +05.0:CEL makes."""
    if not segment.text(element) and segment.code(element + 1, 1) in ("CEL", "FAH"):
        elements = segment.elements
        return segment._replace(elements=elements[:element] + elements[element + 1 :])
    return segment


def is_edifact(text: str) -> bool:
    head = text[:4096]
    return bool(_START.search(head) or _START.search(re.sub("[\r\n]", "", head)))


def code_page(data: bytes) -> str:
    """The encoding that a file which is not UTF-8 declares."""
    found = re.search(rb"UNB.UNO([A-Z])", data[:4096])
    return _CODE_PAGES.get(found[1].decode() if found else "", "latin-1")


def messages(text: str, findings: Findings) -> Iterator[list[Segment]]:
    """Each message from its UNH to its UNT. A file that is cut off raises InputError."""
    message: list[Segment] = []
    interchange: Segment | None = None
    count = 0
    for segment in _segments(text, findings):
        if message and segment.tag in ("UNH", "UNB", "UNZ"):
            break
        if segment.tag == "UNH" or message:
            message.append(segment)
        elif segment.tag == "UNB" and interchange:
            break
        elif segment.tag in ("UNB", "UNZ"):
            interchange = segment if segment.tag == "UNB" else None
        elif segment.tag not in ("UNG", "UNE"):
            cause = f"{segment.tag} stands outside any message: the file is cut off or damaged"
            raise refusal(cause, segment.where)
        if segment.tag == "UNT":
            if (stated := segment.text(1)).lstrip("0") != str(len(message)):
                cause = f"UNT's segment count is {quoted(stated)}; the message has {len(message)}"
                findings.note(segment.where, cause, "wrong segment counts")
            if (count := count + 1) > MAX_MESSAGES:
                raise refusal(f"has more than {MAX_MESSAGES:,} messages, which is the limit")
            yield message
            message = []
    if message:
        raise refusal("the file is cut off: the message ends here, without UNT", message[-1].where)
    if interchange:
        raise refusal("the file is cut off: this interchange has no UNZ", interchange.where)


def _segments(text: str, findings: Findings) -> Iterator[Segment]:
    number = elements = 0
    for body, terminator in _interchanges(text):
        if number + body.count(_END) > MAX_SEGMENTS:
            raise refusal(f"has more than {MAX_SEGMENTS:,} segments, which is the limit")
        if (elements := elements + body.count(_ELEMENT)) > MAX_ELEMENTS:
            raise refusal(f"has more than {MAX_ELEMENTS:,} data elements, which is the limit")
        if body.count(f"{_END}EQD") > MAX_CONTAINERS:  # before the work of reading them
            findings.count(MAX_CONTAINERS + 1)
        held = ""
        for piece in body.split(_END):
            if _TAG.match(start := piece.lstrip(" \t")) and (len(start) > 3 or _alone(held)):
                if held:
                    yield _segment(number, held)
                held, number = start, number + 1
            elif start and not held.upper().startswith(("UNT", "UNZ")):
                held += terminator + piece
                shown = quoted(piece.replace(_ELEMENT, "+").replace(_COMPONENT, ":"))
                message = f"{shown} is read as text after an unescaped {terminator}"
                findings.note(f"segment {number}", message, "unescaped terminators", 3)
            elif _is_stump(start):
                raise refusal("the file is cut off after this segment", f"segment {number}")
            if len(held) > MAX_SEGMENT_CHARS:
                cause = f"is longer than {MAX_SEGMENT_CHARS:,} characters, which is the limit"
                raise refusal(cause, f"segment {number}")
        if held:
            yield _segment(number, held)


def _alone(before: str) -> bool:
    """Whether three letters on their own are a segment, and not the end of a text (L'EAU)."""
    return not before.upper().startswith(("FTX", "NAD", "TDT", "ATT"))


def _is_stump(text: str) -> bool:
    return bool(re.match(r"U$|UN$|UN[ABH]", text.strip()))


def _segment(number: int, text: str) -> Segment:
    return Segment(number, text[:3].upper(), text.split(_ELEMENT))


def _interchanges(text: str) -> Iterator[tuple[str, str]]:
    """Each interchange with our own separators, and the terminator that it had."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if re.search(r"UNH\+[^'\n]*\nBGM\+[^'\n]*\n[A-Z]{3}\+", text[:4096]):
        text = text.replace("\n", "'")  # one segment a line, and no terminators
    elif not re.search(r"UNA[^A-Z0-9\n]{5}\nUN[BH][^'~\n]*\n", text[:4096]):
        text = text.replace("\n", "")
    at = count = 0
    while start := _START.search(text, at):
        if (count := count + 1) > MAX_MESSAGES:
            raise refusal(f"has more than {MAX_MESSAGES:,} interchanges, which is the limit")
        advice = "\x1f\x1d.  \x1c" if start["separator"] == _ELEMENT else ":+.? '"
        if start["advice"]:
            advice = start["advice"]
        component, element, release, terminator = (advice[at] for at in (0, 1, 3, -1))
        if len({component, element, release, terminator}) < 4:
            raise refusal(f"UNA gives one character two meanings: {quoted(advice)}")
        begin = start.end() if start["advice"] else start.start()
        end, plus = re.escape(terminator), re.escape(element)
        unreleased = "" if release == " " else f"(?<!{re.escape(release)}{end})"
        closing = re.compile(
            rf"{end}{unreleased}[ \t]*UNZ{plus}[^{end}]{{0,99}}{end}?", re.IGNORECASE
        )
        found = closing.search(text, begin)
        at = found.end() if found else len(text)
        yield _own_separators(text[begin:at], component, element, release, terminator), terminator
    if _is_stump(text[at:]):
        raise refusal("the file is cut off at the start of an interchange")


def _own_separators(
    body: str, component: str, element: str, release: str, end: str, exact: bool = False
) -> str:
    theirs = {_END: end, _ELEMENT: element, _COMPONENT: component}
    for mark in ("\x01", *_RELEASED.values(), *(theirs.keys() - theirs.values())):
        if mark not in theirs.values():
            body = body.replace(mark, " ")
    if escapes := release != " " and release in body:
        body = body.replace(release * 2, "\x01")
        for ours, separator in theirs.items():
            body = body.replace(release + separator, _RELEASED[ours])
        body = body.replace(release, "")
    body = body.translate({ord(separator): ours for ours, separator in theirs.items()})
    if not escapes:
        return body
    if _RELEASED[_END] in body and not exact:
        # A text that ends in a question mark would swallow the segment after it.
        body = re.sub(
            rf"({_END}FTX[^{_END}]{{0,700}}?)\x02(?=(?:{_CARGO_TAGS}){_ELEMENT})",
            f"\\1\x01{_END}",
            body,
        )
    return body.translate({1: release, **{ord(_RELEASED[k]): v for k, v in theirs.items()}})


def text_of(segments: Iterable[Segment]) -> str:
    """Segments as they stand, with the usual separators."""
    text = "".join([f"{s.tag}{_ELEMENT.join(s.elements)[3:]}{_END}" for s in segments])
    for mark in "?+:'":
        text = text.replace(mark, f"?{mark}")
    text = text.replace(_ELEMENT, "+").replace(_COMPONENT, ":").replace(_END, "'")
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def parsed(text: str) -> list[Segment]:
    """What `text_of` or `segment_text` wrote."""
    pieces = _own_separators(text, ":", "+", "?", "'", exact=True).split(_END)
    return [_segment(number, piece) for number, piece in enumerate(pieces, 1) if _TAG.match(piece)]


@lru_cache(maxsize=1024)  # ports and operators recur
def segment_text(tag: str, *elements: Element) -> str:
    """One segment, with every separator in its text released."""
    texts = [[each] if isinstance(each, str) else list(each) for each in elements]
    for components in texts:
        while components and not components[-1]:
            components.pop()
    while texts and not texts[-1]:
        texts.pop()
    return "+".join([tag, *(":".join(map(_escaped, each)) for each in texts)]) + "'"


def _escaped(text: str) -> str:
    if text.isalnum() or not text:
        return text
    return re.sub(r"([?+:'])", r"?\1", re.sub(r"[\x00-\x1f\x7f]", " ", text))
