"""Turns one column's cells into typed values. Each distinct cell is read once."""

import re
from datetime import UTC, datetime, time
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from assetmaint.messages import Message

from . import dates
from .conventions import Hint, Readings
from .formats import Column, Type
from .mapping import matching_patterns
from .numbers import parse_number
from .options import ReadOptions
from .problems import listed
from .words import as_text, folded
from .xlsx import UNCALCULATED

DTYPES: dict[Type, Any] = {
    Type.TEXT: object,
    Type.CHOICE: object,
    Type.NUMBER: "float64",
    Type.INTEGER: "Int64",
    Type.YES_NO: "boolean",
    Type.DATE: "datetime64[us]",
    Type.DATETIME: "datetime64[us, UTC]",
}
_YES_NO = {
    "yes": ("y", "true", "t", "1", "x", "sim", "s", "verdadeiro", "v"),
    "no": ("n", "false", "f", "0", "não", "falso"),
}
_NO_VALUE = {"-", "--", "—", "–", "n/a", "na", "n/d", "nd", "nan", "nat", "null", "none", "\\n"}
_SPREADSHEET_ERROR = re.compile(r"#(N/A|N/D|(DIV/0|REF|VALUE|VALOR|NUM|NÚM|NULL|NULO|SPILL)!|(NAME|NOME)\?)")
_ROUNDED_KEY = re.compile(r"\d([.,]\d+)?E\+\d\d")
_LARGEST_INTEGER = 2**31 - 1
_LARGEST_NUMBER = 1e100  # far beyond real data, and its square is still finite


class ColumnValues:
    """One column on its way from cells to values. `causes` holds the distinct cells that are refused."""

    def __init__(
        self, column: Column, header: str, cells: np.ndarray, codes: dict[str, Any], options: ReadOptions
    ) -> None:
        self.column, self.header, self.options = column, header, options
        self.positions, distinct = pd.factorize(cells)
        self.cells: list[Any] = distinct.tolist()
        if codes:
            patterns = matching_patterns(self.cells, codes)
            self.cells = [c if p is None else codes[p] for c, p in zip(self.cells, patterns, strict=True)]
        self.causes: dict[int, Message] = {}
        self.readings: Readings | None = None
        if column.type in (Type.NUMBER, Type.INTEGER):
            parse = partial(parse_number, units=column.units)
            self.readings = Readings.of("decimal", self.cells, parse, options.decimal)
        elif column.type in (Type.DATE, Type.DATETIME):
            self.readings = Readings.of("date_order", self.cells, dates.parse_moment, options.date_order)

    def convert(self, source: str, hint: Hint | None, is_key: bool, notes: list[Message]) -> pd.Series:
        column = self.column
        if self.readings:
            values = self._settle(self.readings, source, hint, notes)
            if self.readings.option == "decimal":
                self._check_numbers(values)
            else:
                values = self._place_in_time(values, source, notes)
        else:
            values = self._texts(is_key) if column.type is Type.TEXT else self._keywords()
        for index, value in enumerate(values):
            if index in self.causes:
                values[index] = empty_value(column)
            elif value is None or value == "":
                values[index] = empty_value(column)
                if column.needs_value:
                    self.causes[index] = Message("A value is required.")
        return pd.Series(values, dtype=DTYPES[column.type]).take(self.positions)

    def _texts(self, is_key: bool) -> list[Any]:
        texts = [cell if type(cell) is str else as_text(cell) for cell in self.cells]
        longest = self.column.max_length
        for index, text in enumerate(texts):
            if longest and len(text) > longest:
                self.causes[index] = Message("The text is longer than {limit} characters.", limit=longest)
            elif text[:1] == "#" and (is_key or longest) and (cause := _spreadsheet_error(text)):
                self.causes[index] = cause
            elif is_key and "E+" in text and _ROUNDED_KEY.fullmatch(text):
                self.causes[index] = Message(
                    "A spreadsheet has rounded this key. Export the column again as text."
                )
        return texts

    def _keywords(self) -> list[Any]:
        column = self.column
        known: dict[str, Any] = {}
        for choices in (_YES_NO if column.type is Type.YES_NO else {}, column.choices):
            for value, spellings in choices.items():
                meaning = value == "yes" if column.type is Type.YES_NO else value
                known |= dict.fromkeys(map(folded, (value, *spellings)), meaning)
        values = []
        for index, cell in enumerate(self.cells):
            text = as_text(cell)
            number = parse_number(text, "point")
            number = parse_number(text, "comma") if number is None else number
            values.append(known.get(folded(text) if number is None else as_text(number)))
            if values[-1] is None and text:
                self.causes[index] = Message(
                    "This is not one of: {choices}. A mapping can translate other codes.",
                    choices=", ".join(_YES_NO if column.type is Type.YES_NO else column.choices),
                )
        return values

    def _settle(self, readings: Readings, source: str, hint: Hint | None, notes: list[Message]) -> list[Any]:
        if self.column.type is Type.INTEGER and readings.doubtful and not hint:
            whole = [
                mark
                for mark, values in readings.values.items()
                if all(values[index].is_integer() for index in readings.doubtful)
            ]
            hint = Hint(whole[0]) if len(whole) == 1 else None
        chosen = readings.choose(source, self.header, hint, notes)
        values = list(readings.values[chosen])
        blanks = []
        for index in [index for index, value in enumerate(values) if value is None]:
            cell = self.cells[index]
            text = as_text(cell[0] if isinstance(cell, tuple) and readings.option != "decimal" else cell)
            if text.casefold() in _NO_VALUE or (
                readings.option != "decimal" and dates.NO_DATE.fullmatch(text)
            ):
                blanks.append(text)
            elif text:
                self.causes[index] = _spreadsheet_error(text) or self._unreadable(readings)
        for index in readings.in_conflict(chosen):
            self.causes[index] = Message(
                "The column mixes two ways of writing its values. Make them alike, or use {flag}.",
                flag=readings.flag(chosen),
            )
        if blanks and not self.column.needs_value:
            notes.append(
                Message(
                    "{source}, column {column}: these values were read as empty: {values}.",
                    source=source,
                    column=self.header,
                    values=listed(dict.fromkeys(blanks)),
                )
            )
        return values

    def _unreadable(self, readings: Readings) -> Message:
        if given := getattr(self.options, readings.option):
            if readings.option == "decimal":
                return Message("This is not a number under {flag}.", flag=readings.flag(given))
            return Message("This is not a valid date or time under {flag}.", flag=readings.flag(given))
        if readings.option == "decimal":
            return Message("This is not a number.")
        return Message(
            "This is not a valid date or time between the years {first} and {last}.",
            first=dates.FIRST_YEAR,
            last=dates.LAST_YEAR,
        )

    def _check_numbers(self, values: list[Any]) -> None:
        for index, value in enumerate(values):
            if value is not None and index not in self.causes and (cause := self._out_of_range(value)):
                self.causes[index] = cause

    def _out_of_range(self, value: float) -> Message | None:
        column = self.column
        if column.type is Type.INTEGER and not value.is_integer():
            return Message("This is not a whole number.")
        if column.minimum is not None and value < column.minimum:
            if column.minimum == 0:
                return Message("The value cannot be negative.")
            return Message("The value must be at least {limit:g}.", limit=column.minimum)
        if column.above is not None and value <= column.above:
            return Message("The value must be above {limit:g}.", limit=column.above)
        if column.maximum is not None and value > column.maximum:
            return Message("The value must be at most {limit:g}.", limit=column.maximum)
        if abs(value) > (_LARGEST_INTEGER if column.type is Type.INTEGER else _LARGEST_NUMBER):
            return Message("The number is too large.")
        return None

    def _place_in_time(self, moments: list[Any], source: str, notes: list[Message]) -> list[Any]:
        zone = self.options.zone
        place = {"source": source, "column": self.header}
        if any(m and dates.SHORT_YEAR.match(as_text(c)) for c, m in zip(self.cells, moments, strict=True)):
            notes.append(
                Message(
                    "{source}, column {column}: two-digit years were read as {first} to {last}.",
                    first=dates.latest_short_year() - 99,
                    last=dates.latest_short_year(),
                    **place,
                )
            )
        if self.column.type is Type.DATE:
            return [m and datetime.combine(m.astimezone(zone) if m.tzinfo else m, time()) for m in moments]
        if zone.key == "UTC":
            return [moment and dates.to_utc(moment, UTC) for moment in moments]
        if changed := [
            m for m in moments if m and m.time() != time() and dates.falls_in_clock_change(m, zone)
        ]:
            notes.append(
                Message(
                    "{source}, column {column}: the clocks changed at {times}. A repeated time was read as "
                    "its first occurrence, and a skipped time was moved forward.",
                    times=listed(changed, 3),
                    **place,
                )
            )
        return [moment and dates.to_utc(moment, zone) for moment in moments]


def empty_value(column: Column) -> Any:
    if column.default is None and column.type in (Type.TEXT, Type.CHOICE):
        return ""
    return column.default


def _spreadsheet_error(text: str) -> Message | None:
    if text == UNCALCULATED:
        return Message("The formula has no saved result. Open the workbook and save it again.")
    return Message("The cell holds a spreadsheet error.") if _SPREADSHEET_ERROR.fullmatch(text) else None
