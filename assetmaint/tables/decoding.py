"""Turns the bytes of a text file into text."""

import codecs
import re

from assetmaint.messages import Message, Refused

from .problems import shown

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 1_000_000
_STRAY = re.compile("[\udc80-\udcff]")
_STRAY_AS_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
# Western words have few accents in a row, and no such signs inside them.
_FOREIGN = re.compile(r"[^\x00-\x7f\xa0–—…“”•°]{3,}|(?<=[A-Za-z])[‡ˆ‚ƒ†‰‹Æ¢£¤\ufffd]+(?=[A-Za-z])")
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19]")


def decode(data: bytes, source: str, encoding: str | None, notes: list[Message]) -> str:
    declared = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if data.startswith(codecs.BOM_UTF8):
        data, encoding = data[len(codecs.BOM_UTF8) :], None
    encoding = declared or encoding or _unmarked_utf16(data)
    if encoding:
        return _decode_as(data, source, encoding)
    start = data[:4096].decode("latin-1")
    if start.startswith("%PDF") or len(_CONTROL.findall(start)) > len(start) / 50:
        raise Refused(Message("{source} is not a table. Save it as CSV, xlsx, xls or ods.", source=source))
    try:
        return data.decode()
    except UnicodeDecodeError:
        return _decode_legacy(data, source, notes)


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:200:2], data[1:200:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _decode_as(data: bytes, source: str, encoding: str) -> str:
    try:
        text = data.decode(encoding)
    except LookupError:
        raise Refused(Message('"{encoding}" is not a known encoding.', encoding=encoding)) from None
    except UnicodeError:
        raise Refused(
            Message(
                "{source} is not valid {encoding} text. Name its encoding with --encoding.",
                source=source,
                encoding=encoding,
            )
        ) from None
    return text


def _decode_legacy(data: bytes, source: str, notes: list[Message]) -> str:
    """Windows-1252, or UTF-8 with some of it pasted in. Other code pages are refused, not garbled."""
    mixed = data.decode(errors="surrogateescape")
    strays = len(_STRAY.findall(mixed))
    valid = len(mixed) - len(mixed.encode("ascii", "ignore")) - strays
    is_mixed = valid * 10 >= strays
    text = mixed.translate(_STRAY_AS_WINDOWS) if is_mixed else data.decode("cp1252", "replace")
    marked = mixed if is_mixed else text
    foreign = [
        found
        for found in _FOREIGN.finditer(text[:_SAMPLE])
        if not is_mixed or _STRAY.search(marked, found.start(), found.end())
    ]
    sampled_strays = len(_STRAY.findall(mixed[:_SAMPLE]))
    if sum(len(found[0]) for found in foreign) > sampled_strays / 10:
        raise Refused(
            Message(
                '{source} is neither UTF-8 nor Windows-1252: line {line} would read "{text}". '
                "Name its encoding with --encoding, such as cp850, cp1251 or gbk.",
                source=source,
                line=text.count("\n", 0, foreign[0].start()) + 1,
                text=shown(foreign[0][0]),
            )
        )
    if is_mixed:
        notes.append(
            Message("{source} mixes UTF-8 and Windows-1252. Check its accented letters.", source=source)
        )
    else:
        notes.append(
            Message("{source} was read as Windows-1252. Use --encoding if that is wrong.", source=source)
        )
    return text
