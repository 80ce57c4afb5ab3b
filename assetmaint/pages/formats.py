"""Numbers, money, dates and stored messages, written the way the reader's language writes them."""

import datetime as dt
import math
from collections.abc import Callable, Mapping
from decimal import Decimal
from string import Formatter
from typing import Any

from asgiref.local import Local
from django.core.signals import request_started
from django.utils import formats, timezone
from django.utils.translation import gettext

from assetmaint.messages import Message

Number = int | float | Decimal
NOTHING = "–"

_currency_source: Callable[[], str] = str
_this_request = Local()


def use_currency(source: Callable[[], str]) -> None:
    """Name the function that knows the site's currency sign. It is asked once per request."""
    global _currency_source
    _currency_source = source


def currency() -> str:
    if not hasattr(_this_request, "currency"):
        _this_request.currency = _currency_source()
    return str(_this_request.currency)


def _forget_currency(**_: Any) -> None:
    if hasattr(_this_request, "currency"):
        del _this_request.currency


request_started.connect(_forget_currency)


def separators() -> tuple[str, str]:
    """The decimal mark and the thousands mark."""
    return formats.get_format("DECIMAL_SEPARATOR"), formats.get_format("THOUSAND_SEPARATOR")


def _with_local_marks(english: str) -> str:
    decimal_mark, thousands_mark = separators()
    return english.translate({ord("."): decimal_mark, ord(","): thousands_mark})


def number(value: Number | None, digits: int | None = None) -> str:
    """With `digits` decimals; else whole numbers whole, and others to four significant digits."""
    if value is None or math.isnan(value):
        return NOTHING
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    size = abs(float(value))
    if digits is not None:
        text = f"{value:z,.{digits}f}"
    elif size >= 1e15 or 0 < size < 1e-6:
        text = f"{value:.3g}"
    elif value == int(value) or size >= 1000:
        text = f"{value:z,.0f}"
    else:
        text = f"{value:,.{3 - math.floor(math.log10(size))}f}".rstrip("0").rstrip(".")
    return _with_local_marks(text)


def money(value: Number | None, digits: int | None = None) -> str:
    if value is None or math.isnan(value):
        return NOTHING
    amount = number(value, digits or 0)
    sign, amount = ("-", amount[1:]) if amount.startswith("-") else ("", amount)
    return f"{sign}{currency()}\N{NO-BREAK SPACE}{amount}" if currency() else sign + amount


def percent(share: Number | None, digits: int | None = None) -> str:
    """A share of one, so 0.25 is 25%."""
    if share is None or math.isnan(share):
        return NOTHING
    return f"{number(share * 100, 1 if digits is None else digits)}%"


def day(value: dt.date | None) -> str:
    if isinstance(value, dt.datetime) and timezone.is_aware(value):
        value = timezone.localtime(value)
    return NOTHING if value is None else formats.date_format(value, "SHORT_DATE_FORMAT")


def moment(value: dt.datetime | None) -> str:
    if value is None:
        return NOTHING
    local = timezone.localtime(value) if timezone.is_aware(value) else value
    return f"{day(local)} {local:%H:%M}"


class _LocalFormatter(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Message):
            return say(value)
        if value is None:
            return NOTHING
        if isinstance(value, int | float):
            return _with_local_marks(format(value, format_spec))
        return format(value, format_spec)


def say(message: Message | Mapping[str, Any] | str) -> str:
    """A message, or its stored form, in the reader's language."""
    if isinstance(message, Mapping):
        message = Message.from_json(message)
    if not isinstance(message, Message):
        return str(message)
    template = gettext(message.template) if message.template else ""
    return _LocalFormatter().format(template, **message.values) if message.values else template
