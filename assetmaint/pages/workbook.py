"""A report as a workbook: its summary, then a sheet for each table and each chart's points."""

import datetime as dt
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

import xlsxwriter
from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _

from assetmaint.pages.formats import moment, say
from assetmaint.pages.report import Badge, Button, Chart, Column, Facts, Link, Note, Report, Table

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
ROWS_IN_A_SHEET = 1_048_576
NUMBER_FORMATS = {
    "integer": "#,##0",
    "money": "#,##0.00",
    "percent": "0.0%",
    "date": 14,  # Excel's built-in formats follow the reader's own region
    "datetime": 22,
}


def workbook_response(report: Report) -> HttpResponse:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as book:
        _add_sheet(book, _("Summary"), [Column(report.title), Column("")], _summary(report), width=60)
        for block in report.blocks:
            if isinstance(block, Table):
                rows = block.rows.iterator(2000) if isinstance(block.rows, QuerySet) else block.rows
                _add_sheet(book, say(block.title), block.columns, map(block.cells, rows))
            elif isinstance(block, Chart):
                columns = [Column(_("Series")), Column(block.x_title or "x"), Column(block.y_title or "y")]
                _add_sheet(book, say(block.title), columns, _points(block))
    name = f"{slugify(say(report.title))}-{timezone.localdate()}.xlsx"
    disposition = content_disposition_header(True, name) or ""
    return HttpResponse(content.getvalue(), content_type=XLSX, headers={"Content-Disposition": disposition})


def _summary(report: Report) -> Iterator[Sequence[Any]]:
    yield [report.conclusion]
    yield [_("Computed"), moment(report.computed or timezone.now())]
    if report.changed_since:
        yield [_("The data has changed since.")]
    for figure in report.figures:
        yield [figure.label, figure.value, figure.note]
    for block in report.blocks:
        if isinstance(block, Note):
            yield [block.text]
        elif isinstance(block, Facts):
            yield from [[], [block.title], *block.pairs]


def _points(chart: Chart) -> Iterator[Sequence[Any]]:
    for trace in chart.traces:
        for x, y in zip(trace.get("x", ()), trace.get("y", ()), strict=False):
            yield [trace.get("name", ""), x, y]


def _add_sheet(
    book: Any, title: str, columns: Sequence[Column], rows: Iterable[Sequence[Any]], width: int = 18
) -> None:
    styles = {kind: book.add_format({"num_format": code}) for kind, code in NUMBER_FORMATS.items()}
    bold = book.add_format({"bold": True})

    def start_sheet() -> Any:
        sheet = book.add_worksheet(_free_name(book, title))
        sheet.set_column(0, len(columns), width)
        sheet.freeze_panes(1, 0)
        for place, column in enumerate(columns):
            sheet.write_string(0, place, say(column.label), bold)
        return sheet

    sheet, line = start_sheet(), 0
    for row in rows:
        line += 1
        if line == ROWS_IN_A_SHEET:
            sheet, line = start_sheet(), 1
        for place, cell in enumerate(row):
            _write(sheet, line, place, cell, columns[place].kind if place < len(columns) else "text", styles)


def _write(sheet: Any, line: int, place: int, cell: Any, kind: str, styles: dict[str, Any]) -> None:
    value = cell.value if isinstance(cell, Link | Badge) else cell
    if hasattr(value, "item"):
        value = value.item()
    if value is None or isinstance(value, Button):
        return
    if isinstance(value, bool):
        sheet.write_boolean(line, place, value)
    elif isinstance(value, int | float | Decimal):
        if math.isfinite(value):
            sheet.write_number(line, place, value, styles.get(kind))
    elif isinstance(value, dt.datetime):
        local = timezone.make_naive(value) if timezone.is_aware(value) else value
        sheet.write_datetime(line, place, local, styles["date" if kind == "date" else "datetime"])
    elif isinstance(value, dt.date):
        sheet.write_datetime(line, place, value, styles["date"])
    else:
        # Never plain write(), which would run text that starts with "=".
        sheet.write_string(line, place, say(value))


def _free_name(book: Any, title: str) -> str:
    stem = re.sub(r"[\[\]:*?/\\']", " ", title)[:27].strip() or _("Table")
    taken = {sheet.name.lower() for sheet in book.worksheets()} | {"history"}  # Excel reserves that name
    names = (stem if count == 1 else f"{stem} {count}" for count in range(1, 1000))
    return next(name for name in names if name.lower() not in taken)
