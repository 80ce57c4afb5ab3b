"""Reads one number under a given decimal mark."""

import math
import re
from decimal import Decimal
from typing import Any

CURRENCY = r"R\$|US\$|\$|€|£|¥|BRL|USD|EUR|GBP"
# Not Unicode's compatibility forms as a whole: those would turn 10² into 102.
PLAIN_CHARACTERS = {
    **{code + 0xFEE0: code for code in range(0x21, 0x7F)},
    **dict.fromkeys(map(ord, "−–"), ord("-")),
    **dict.fromkeys(map(ord, "\xa0\u202f\u2009\u3000"), ord(" ")),
    ord("’"): ord("'"),
}
_LONGEST_TEXT = 100
_CURRENCY = re.compile(rf"^([-+(]?) *(?:{CURRENCY}) *| *(?:{CURRENCY})(?=\)?$)", re.IGNORECASE)
_SIGNED = re.compile(r"\( *([^-+].*?) *\)|([^-+].*?) *-|- *(.+)|\+? *(.+)")


def _digits(point: str, thousands: str) -> re.Pattern[str]:
    whole = rf"\d*|[1-9]\d{{0,2}}(?P<gap>[{thousands} '])\d{{3}}(?:(?P=gap)\d{{3}})*"
    return re.compile(rf"(?P<whole>{whole})(?:[{point}](?P<part>\d*))?(?P<power>[eE][-+]?\d+)?", re.ASCII)


_DIGITS = {"point": _digits(".", ","), "comma": _digits(",", ".")}


def parse_number(cell: Any, mark: str, units: tuple[str, ...] = ()) -> float | None:
    """The cell's value with `mark` (point or comma) as the decimal mark, or None if it has none."""
    if isinstance(cell, tuple):
        parts = [parse_number(part, mark, units) for part in cell if part != ""]
        return None if None in parts else float(sum(Decimal(repr(part)) for part in parts))
    if isinstance(cell, str):
        value = _parse_text(cell, mark, units) if len(cell) <= _LONGEST_TEXT else None
    else:
        value = float(cell) if isinstance(cell, int | float | Decimal) else None
    return value + 0.0 if value is not None and math.isfinite(value) else None


def _parse_text(text: str, mark: str, units: tuple[str, ...]) -> float | None:
    if not text.isascii():
        text = text.translate(PLAIN_CHARACTERS)
    unit = max((unit for unit in units if text.casefold().endswith(unit)), key=len, default="")
    bare = _CURRENCY.sub(r"\1", text[: len(text) - len(unit)].strip(), count=1)
    if bare == "-" and text != bare:  # the accounting format's zero, "R$ -"
        return 0.0
    signed = _SIGNED.fullmatch(bare)
    number = signed and _DIGITS[mark].fullmatch(signed[signed.lastindex or 0])
    if not signed or not number or not (number["whole"] or number["part"]):
        return None
    whole = number["whole"]
    if number["gap"]:
        if number["power"]:
            return None
        whole = whole.replace(number["gap"], "")
    value = float(f"{whole or 0}.{number['part'] or 0}{number['power'] or ''}")
    return value if signed[4] else -value
