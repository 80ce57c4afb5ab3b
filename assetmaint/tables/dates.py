"""Reads one date or time under a given order of day, month and year."""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from decimal import Decimal
from functools import lru_cache
from typing import Any

from .numbers import PLAIN_CHARACTERS
from .words import as_text, folded

FIRST_YEAR, LAST_YEAR = 1850, 2200
_SERIAL_ZERO = datetime(1899, 12, 30)
_SECONDS_A_DAY = 86_400
_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
)
_MONTHS = {
    spelling: number
    for language in _MONTH_NAMES
    for number, name in enumerate(language.split(), 1)
    for spelling in (name, name[:3], name[:4])
}
# How databases and SAP write "no date".
NO_DATE = re.compile(r"(0+[-./]?0+[-./]?0+|9999-?12-?31|31[./]12[./]9999|12/31/9999)([ T][\d:.]+)?")
SHORT_YEAR = re.compile(r"\d\d?[-./ ]\w{1,9}[-./ ]\d\d(?!\d)")
_ISO = re.compile(
    r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d(?::\d\d)?)?)?", re.ASCII
)
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?", re.ASCII)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:\.0|[T ]?(\d{4}(?:\d\d)?Z?)|(?:T|,? +)(.+))?", re.ASCII)
_PART = r"(\d{1,4}|[^\W\d_]{3,9})"
_GAP = r"(?: de |[-./,] ?| |\., ?)"
_WRITTEN = re.compile(rf"{_PART}{_GAP}{_PART}{_GAP}([0-9]{{1,4}})(?:(?:T|,? +(?:às |at |- )?)(.+))?")
_CLOCK = re.compile(
    r"(\d\d?)(?:[:h.](\d\d)(?:[:.](\d\d)(?:[.,](\d+))?)?(?:h|min)?|h|(\d\d)(\d\d)?|(?= ?[ap]))"
    r" ?(?:([ap])\.?m\.?)? ?(z|utc|gmt)?(?:([+-])(\d\d?):?(\d\d)?)?",
    re.ASCII | re.IGNORECASE,
)

Clock = tuple[timedelta, tzinfo | None]


def parse_moment(cell: Any, order: str) -> datetime | None:
    """The cell's date and time, aware only if it states an offset. A pair is a date and its time."""
    try:
        moment = _parse_pair(cell[0], cell[1], order) if isinstance(cell, tuple) else _parse(cell, order)
    except (ValueError, OverflowError):
        return None
    return moment if moment and FIRST_YEAR <= moment.year <= LAST_YEAR else None


def to_utc(moment: datetime, zone: tzinfo) -> datetime:
    """A time that daylight saving repeats is its first occurrence; one that it skips moves forward."""
    return (moment if moment.tzinfo else moment.replace(tzinfo=zone)).astimezone(UTC)


def falls_in_clock_change(moment: datetime, zone: tzinfo) -> bool:
    return not moment.tzinfo and zone.utcoffset(moment) != zone.utcoffset(moment.replace(fold=1))


def _parse_pair(day: Any, clock: Any, order: str) -> datetime | None:
    moment = _parse(day, order)
    if moment is None or clock == "":
        return moment
    return _at(datetime.combine(moment, time(), moment.tzinfo), _clock_of(clock))


def _parse(cell: Any, order: str) -> datetime | None:
    if isinstance(cell, datetime):
        return cell
    if isinstance(cell, date):
        return datetime.combine(cell, time())
    text = as_text(cell)
    if _ISO.fullmatch(text) and "24:00" not in text[10:16]:
        return datetime.fromisoformat(text)
    if not text.isascii():
        text = text.translate(PLAIN_CHARACTERS)
    if _SERIAL.fullmatch(text) and text[0] != "0":
        return _SERIAL_ZERO + timedelta(seconds=round(float(text.replace(",", ".")) * _SECONDS_A_DAY))
    parts = _COMPACT.fullmatch(text) or _WRITTEN.fullmatch(text)
    day = parts and _day(parts[1], parts[2], parts[3], order)
    if not parts or not day:
        return None
    clock = parts[parts.lastindex or 0]
    return day if parts.lastindex == 3 else _at(day, _written_clock(clock))


@lru_cache(maxsize=50_000)
def _day(first: str, second: str, third: str, order: str) -> datetime | None:
    if first.isalpha():
        month, day, year = first, second, third
    elif len(first) == 4 or (order == "ymd" and len(third) <= 2):
        year, month, day = first, second, third
    elif second.isalpha() or order == "dmy":
        day, month, year = first, second, third
    elif order == "mdy":
        month, day, year = first, second, third
    else:
        return None
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    return datetime(_full_year(year), _MONTHS.get(folded(month)) or int(month), int(day))


def latest_short_year() -> int:
    """Records look back much further than they look ahead."""
    return date.today().year + 10


def _full_year(year: str) -> int:
    latest = latest_short_year()
    return int(year) if len(year) == 4 else latest - (latest - int(year)) % 100


def _at(midnight: datetime, clock: Clock | None) -> datetime | None:
    return (midnight + clock[0]).replace(tzinfo=clock[1] or midnight.tzinfo) if clock else None


def _clock_of(cell: Any) -> Clock | None:
    if isinstance(cell, datetime):
        cell = cell.timetz()
    if isinstance(cell, timedelta):
        return (cell, None) if timedelta() <= cell <= timedelta(days=1) else None
    text = as_text(cell)
    if re.fullmatch(r"0([.,]\d+)?", text) or (isinstance(cell, float | Decimal) and 0 < cell < 1):
        return timedelta(seconds=round(float(text.replace(",", ".")) * _SECONDS_A_DAY)), None
    if not isinstance(cell, str | time) and len(text) < 5:
        return None  # a number that lost its leading zeros: 830 may be 08:30 or 00:08:30
    return _written_clock(text)


@lru_cache(maxsize=100_000)
def _written_clock(text: str) -> Clock | None:
    clock = _CLOCK.fullmatch(text)
    if not clock:
        return None
    hour, minute, second = int(clock[1]), int(clock[2] or clock[5] or 0), int(clock[3] or clock[6] or 0)
    if clock[7]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (clock[7] in "pP")
    since = timedelta(hours=hour, minutes=minute, seconds=second + float(f"0.{clock[4] or 0}"))
    if minute > 59 or second > 59 or since > timedelta(days=1):  # SAP ends a day at 24:00:00
        return None
    if clock[9]:
        offset = timedelta(hours=int(clock[10]), minutes=int(clock[11] or 0))
        return since, timezone(-offset if clock[9] == "-" else offset)
    return since, UTC if clock[8] else None
