"""Writes tables so that they load back unchanged and no text can run as a formula."""

import csv
import io
import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pandas as pd
import xlsxwriter

from assetmaint.messages import Message, Refused

from .delimited import FORMULA_START
from .formats import TableFormat, Type
from .words import as_text

Rows = tuple[Sequence[Any], Iterable[Sequence[Any]]]

_SHEET_ROWS = 1_048_576
_CELL_CHARACTERS = 32_767
_FIRST_WORKBOOK_DAY = date(1900, 3, 1)
_DATE_FORMATS = {Type.DATE: "yyyy-mm-dd", Type.DATETIME: "yyyy-mm-dd hh:mm:ss"}


def write_csv(
    stream: IO[str], header: Sequence[Any], rows: Iterable[Sequence[Any]], separator: str = ","
) -> None:
    # The csv module quotes a line break only if it is part of the line end, so rows end in both.
    writer = csv.writer(_UnixLines(stream), delimiter=separator, lineterminator="\r\n")
    writer.writerow(_csv_cell(cell, separator) for cell in header)
    writer.writerows([_csv_cell(cell, separator) for cell in row] for row in rows)


class _UnixLines:
    def __init__(self, stream: IO[str]) -> None:
        self.stream = stream

    def write(self, line: str) -> None:
        self.stream.write(line[:-2] + "\n")


def _plain(cell: Any) -> Any:
    if isinstance(cell, np.generic):
        cell = cell.item()
    if cell is None or cell is pd.NA or cell != cell:
        return ""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return cell if isinstance(cell, str | int | float | Decimal | date) else str(cell)


def _csv_cell(cell: Any, separator: str) -> str:
    if type(cell) is not str:
        cell = _plain(cell)
    if isinstance(cell, str):
        return "'" + cell if FORMULA_START.match(cell) else cell
    text = as_text(cell)
    if separator != "," and isinstance(cell, float | Decimal) and text[-4:-3] == "." and "e" not in text:
        return text + "0"  # 1.234 could be read as a thousand and more
    return text


def write_workbook(target: str | Path | IO[bytes], sheets: Mapping[str, Rows]) -> None:
    """Rows beyond what a sheet can hold go on in further sheets."""
    with _workbook(target) as workbook:
        styles = {kind: workbook.add_format({"num_format": form}) for kind, form in _DATE_FORMATS.items()}
        for name, (header, rows) in sheets.items():
            sheet = _add_sheet(workbook, name, header)
            for count, row in enumerate(rows):
                line = count % (_SHEET_ROWS - 1) + 1
                if count and line == 1:
                    sheet = _add_sheet(workbook, name, header)
                for position, cell in enumerate(row):
                    _write_cell(sheet, line, position, _plain(cell), styles)


def _workbook(target: str | Path | IO[bytes]) -> Any:
    return xlsxwriter.Workbook(target, {"constant_memory": True})


def _add_sheet(workbook: Any, name: str, header: Sequence[Any]) -> Any:
    stem = "".join(" " if c in "[]:*?/\\'" else c for c in str(name)).strip() or "Sheet"
    taken = {sheet.name.lower() for sheet in workbook.worksheets()}
    titles = (stem[:31], *(f"{stem[:26]} {number}" for number in range(2, len(taken) + 3)))
    sheet = workbook.add_worksheet(next(title for title in titles if title.lower() not in taken))
    bold = workbook.add_format({"bold": True})
    for position, label in enumerate(header):
        sheet.set_column(position, position, max(19, min(len(str(label)) + 2, 40)))
        sheet.write_string(0, position, str(label), bold)
    sheet.freeze_panes(1, 0)
    return sheet


def _write_cell(sheet: Any, row: int, column: int, cell: Any, styles: dict[Type, Any]) -> None:
    if isinstance(cell, int | float | Decimal) and math.isfinite(cell):
        sheet.write_number(row, column, _Exact(cell))
    elif isinstance(cell, date) and _fits_workbook(cell):
        if isinstance(cell, datetime):
            sheet.write_datetime(row, column, cell.replace(tzinfo=None), styles[Type.DATETIME])
        else:
            sheet.write_datetime(row, column, cell, styles[Type.DATE])
    elif text := as_text(cell):
        if len(text) > _CELL_CHARACTERS:
            raise Refused(
                Message("Row {row} has more text than a workbook's cell holds. Use CSV.", row=row + 1)
            )
        if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
            text += " "
        sheet.write_string(row, column, text)


class _Exact(float):
    """XlsxWriter keeps 16 digits, and a float needs up to 17 to come back the same."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).upper().removesuffix(".0")


def _fits_workbook(moment: date) -> bool:
    """A workbook's dates have no offset, so a time that needs one to come back is written as text."""
    if not isinstance(moment, datetime):
        return moment >= _FIRST_WORKBOOK_DAY
    return moment.date() >= _FIRST_WORKBOOK_DAY and not moment.microsecond and not moment.fold


def write_template(target: str | Path | IO[bytes], formats: Sequence[TableFormat]) -> None:
    """An empty sheet for each format. Text columns keep leading zeros, and choices drop down."""
    with _workbook(target) as workbook:
        styles = {
            k: workbook.add_format({"num_format": f}) for k, f in {**_DATE_FORMATS, Type.TEXT: "@"}.items()
        }
        required = workbook.add_format({"bold": True, "bg_color": "#FDE68A"})
        for table_format in formats:
            sheet = _add_sheet(workbook, table_format.name, table_format.names)
            for position, column in enumerate(table_format.columns):
                sheet.set_column(position, position, 21, styles.get(column.type))
                if column.required:
                    sheet.write_string(0, position, column.name, required)
                rule: dict[str, Any] = {"validate": "any", "input_message": str(column.help)[:255]}
                if column.type in (Type.CHOICE, Type.YES_NO):
                    choices = list(column.choices) if column.type is Type.CHOICE else ["yes", "no"]
                    rule |= {"validate": "list", "source": choices, "error_type": "warning"}
                if rule["input_message"] or "source" in rule:
                    sheet.data_validation(1, position, _SHEET_ROWS - 1, position, rule)


def write_file(path: str | Path, tables: Mapping[str, Rows], separator: str = ",") -> None:
    """Writes a workbook, a zip file, a folder (no suffix) or one table as text, whole or not at all."""
    path = Path(path)
    suffix = path.suffix.lower()
    try:
        if path.is_dir() or (not suffix and len(tables) > 1):
            path.mkdir(exist_ok=True)
            for name, table in tables.items():
                write_file(path / f"{name}.csv", {name: table}, separator)
        elif suffix == ".xlsx":
            with _replacing(path) as file:
                write_workbook(file, tables)
        elif suffix == ".zip":
            with _replacing(path) as file, ZipFile(file, "w", ZIP_DEFLATED) as archive:
                for name, table in tables.items():
                    with archive.open(f"{name}.csv", "w", force_zip64=True) as member:
                        _write_text(member, table, separator)
        elif suffix in (".csv", ".tsv", ".txt", "") and len(tables) == 1:
            with _replacing(path) as file:
                _write_text(file, next(iter(tables.values())), "\t" if suffix == ".tsv" else separator)
        else:
            raise Refused(
                Message("{path} must end in .xlsx or .zip, or for one table in .csv or .tsv.", path=str(path))
            )
    except OSError as error:
        raise Refused(
            Message("{path} cannot be written: {error}.", path=str(path), error=error.strerror)
        ) from None


def _write_text(file: IO[bytes], table: Rows, separator: str) -> None:
    text = io.StringIO(newline="")
    write_csv(text, *table, separator)
    content = text.getvalue()
    # Excel garbles accents in UTF-8 that has no byte-order mark, and some scripts trip over one.
    file.write(content.encode("utf-8" if content.isascii() else "utf-8-sig"))


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    if path.exists() and not path.is_file():  # a pipe or a device
        with path.open("wb") as file:
            yield file
        return
    path = path.resolve()
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            yield file
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
