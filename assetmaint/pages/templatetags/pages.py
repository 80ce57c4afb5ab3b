"""`{% load pages %}`: local formats as filters, and the pieces of the report templates."""

import datetime as dt
from collections.abc import Callable
from decimal import Decimal
from numbers import Real
from typing import Any

from django import template
from django.core.paginator import Paginator
from django.template import RequestContext
from django.template.loader import render_to_string
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from assetmaint.pages import formats
from assetmaint.pages.charts import chart_json
from assetmaint.pages.report import Badge, Button, Column, Custom, Link, Table

register = template.Library()
for each in (formats.number, formats.money, formats.percent, formats.day, formats.moment, formats.say):
    register.filter(each)
register.filter(chart_json)

NUMBER_WRITERS: dict[str, Callable[[Any, int | None], str]] = {
    "number": formats.number,
    "integer": lambda value, digits: formats.number(value, 0),
    "money": formats.money,
    "percent": formats.percent,
}
TEXT = Column("")


def written(value: Any, column: Column) -> str:
    if value is None or (isinstance(value, str) and not value):
        return formats.NOTHING
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, Real | Decimal) and column.kind in NUMBER_WRITERS:
        return NUMBER_WRITERS[column.kind](value, column.digits)
    if isinstance(value, float):
        return formats.number(value)
    if isinstance(value, dt.datetime) and column.kind != "date":
        return formats.moment(value)
    if isinstance(value, dt.date):
        return formats.day(value)
    return formats.say(value)


@register.simple_tag(takes_context=True)
def cell(context: RequestContext, value: Any, column: Column = TEXT) -> SafeString:
    if isinstance(value, Link):
        return format_html('<a href="{}">{}</a>', value.url, written(value.value, column))
    if isinstance(value, Badge):
        return format_html('<span class="am-badge am-{}">{}</span>', value.tone, written(value.value, column))
    if isinstance(value, Button):
        return button(context, value)
    return conditional_escape(written(value, column))


@register.simple_tag(takes_context=True)
def button(context: RequestContext, shown: Button) -> SafeString:
    if shown.permission and not context["request"].user.has_perm(shown.permission):
        return SafeString()
    values = {"button": shown, "csrf_token": context.get("csrf_token")}
    return render_to_string("pages/button.html", values)


def _wrapping(value: Any, column: Column) -> str:
    """Short texts, dates and codes stay on one line: a browser would break F001-S03 at its hyphen."""
    if isinstance(value, Button):
        return "am-whole"
    text = written(value.value if isinstance(value, Link | Badge) else value, column)
    longest = 30 if " " not in text else 16 if text[0].isdigit() else 12
    return "am-whole" if len(text) <= longest else "am-prose"


@register.simple_tag(takes_context=True)
def table_page(context: RequestContext, table: Table, place: int) -> dict[str, Any]:
    """The rows to show of the report's `place`th block, and the addresses of the pages beside them."""
    query, key = context["request"].GET.copy(), f"page{place}"
    page = Paginator(table.rows, table.page_size).get_page(query.get(key))

    def address(number: int) -> str:
        query[key] = str(number)
        return f"?{query.urlencode()}#block{place}"

    def is_numeric(column: Column) -> bool:
        return column.kind in NUMBER_WRITERS

    return {
        "page": page,
        "headers": [(column.label, is_numeric(column)) for column in table.columns],
        "rows": [
            [
                (
                    cell(context, value, column),
                    "am-number" if is_numeric(column) else _wrapping(value, column),
                )
                for value, column in zip(table.cells(row), table.columns, strict=True)
            ]
            for row in page
        ],
        "previous": page.has_previous() and address(page.number - 1),
        "next": page.has_next() and address(page.number + 1),
    }


@register.simple_tag(takes_context=True)
def custom_block(context: RequestContext, block: Custom) -> SafeString:
    return render_to_string(block.template_name, block.context, context["request"])
