"""Text from bytes, in whichever encoding it was saved."""

from __future__ import annotations

import codecs
import re

from bayplan.formats.terminal.file import Findings, quoted, refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_SCRIPTS = ["gb18030", "big5", "cp932", "cp949", "cp1251", "cp1253", "cp1256", "cp874"]


def unicode_text(data: bytes, encoding: str | None) -> str | None:
    """The text, if its encoding is given or certain; None for a code page."""
    head = data[:200]
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not marked and head.count(0) > len(head) / 4:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or marked or "utf-8").replace("\ufeff", "").rstrip("\0\x1a")
    except UnicodeError:
        if encoding or marked:
            raise refusal(f"is not {encoding or marked} text, or it is cut off") from None
        return None
    except (LookupError, ValueError):
        raise refusal(f"{quoted(encoding or '')} is not the name of an encoding") from None


def code_page_text(data: bytes, findings: Findings) -> str:
    """A best guess, which is reported. Codes and figures are ASCII in every code page."""
    encoding = "cp1252"
    nearly = data.decode(errors="replace")
    if len(re.findall("[^\0-\x7f]", nearly[:200_000])) > 4 * nearly[:200_000].count("\ufffd") > 0:
        findings.warn("", "has bytes that are not UTF-8, which are read as \ufffd")
        return nearly
    # Western text has a letter or two with an accent; other scripts have whole words.
    if words := re.findall(rb"[\x80-\xff]{2}[^\n,;\t]?[\x80-\xff][^\n]*", data[:200_000]):
        from charset_normalizer import from_bytes

        sample = data[: data.rfind(b"\n", 0, 200_000)] if len(words) > 1 else words[0]
        if best := from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best():
            encoding = best.encoding
    findings.warn(
        "", f"is not UTF-8 and is read as {encoding}; if names look wrong, give --encoding"
    )
    return data.decode(encoding, errors="replace").rstrip("\0\x1a")
