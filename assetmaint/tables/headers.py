"""Finds a sheet's header row, and which of its columns feed each of ours."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

import numpy as np

from assetmaint.messages import Message, Refused

from .formats import Column, TableFormat, Type
from .mapping import IGNORED, TableMapping
from .numbers import CURRENCY
from .options import ReadOptions
from .sheets import Sheet
from .words import as_text, folded

PROBLEM_HEADER = "import_problem"  # added to refused rows, and ignored when they come back
_SEARCHED_ROWS = 60
_UNIT = re.compile(r"(.+?) *[(\[](.+)[)\]]")
_fold = lru_cache(maxsize=20_000)(folded)


@dataclass(frozen=True)
class Source:
    """Where a column's cells come from: one position, or several sources put together."""

    how: str  # cell, constant, first, moment, sum or join
    parts: tuple["Source", ...] = ()
    value: Any = None

    @property
    def positions(self) -> list[int]:
        return [self.value] if self.how == "cell" else [p for part in self.parts for p in part.positions]

    def cells(self, body: np.ndarray) -> np.ndarray:
        if self.how == "cell":
            return body[:, self.value]
        if self.how == "constant":
            return np.full(len(body), self.value, object)
        rows = zip(*(part.cells(body) for part in self.parts), strict=True)
        return np.fromiter(map(_COMBINE[self.how], rows), object, len(body))


_COMBINE = {
    "first": lambda cells: next((cell for cell in cells if cell != ""), ""),
    "moment": lambda cells: cells if cells[0] != "" else "",
    "sum": lambda cells: cells if any(cell != "" for cell in cells) else "",
    "join": lambda cells: "-".join(filter(None, map(as_text, cells))) if cells[-1] != "" else "",
}


@dataclass
class Header:
    """One row taken as the header of a format."""

    format: TableFormat
    mapping: TableMapping
    row: int  # counted from 0
    labels: list[str]  # a repeated header is "Description #2"
    sources: dict[str, Source] = field(default_factory=dict)
    fingerprints: dict[str, dict[str, Any]] = field(default_factory=dict)
    skips: dict[int, list[Any]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._positions = {_fold(label): i for i, label in reversed(list(enumerate(self.labels))) if label}
        for name, entry in self.mapping.columns.items():
            if isinstance(entry, dict) and "fingerprint" in entry:
                self.fingerprints[name] = entry
            elif source := self._mapped(entry):
                self.sources[name] = source
        for label, patterns in self.mapping.skip.items():
            if (position := self._positions.get(_fold(label))) is not None:
                self.skips[position] = patterns
        self._match_usual_names()

    @property
    def used(self) -> set[int]:
        return {p for source in self.sources.values() for p in source.positions} | set(self.skips)

    @property
    def missing(self) -> list[str]:
        found = self.sources.keys() | self.fingerprints.keys()
        lacking = [c.name for c in self.format.columns if c.required and c.name not in found]
        return lacking + [" / ".join(names) for names in self.format.one_of if not found.intersection(names)]

    def label(self, name: str) -> str:
        """Our column as the file names it."""
        positions = self.sources[name].positions if name in self.sources else []
        return " + ".join(self.labels[position] for position in positions) or name

    def _find(self, names: Any, taken: set[int] | None = None) -> Source | None:
        for name in [names] if isinstance(names, str) else names:
            position = self._positions.get(_fold(name))
            if position is not None and position not in (taken or ()):
                return Source("cell", value=position)
        return None

    def _mapped(self, entry: Any) -> Source | None:
        match entry:
            case str():
                return self._find(entry)
            case [*entries]:
                return _combined("first", [self._mapped(each) for each in entries])
            case {"constant": value}:
                return Source("constant", value=value)
            case {"date": day, "time": clock}:
                return self._find(day) and _combined("moment", [self._find(day), self._find(clock)])
            case {"sum": names}:
                return _combined("sum", [self._find(name) for name in names])
            case {"join": names}:
                return self._find(names[-1]) and _combined("join", [self._find(name) for name in names])
        return None

    def _match_usual_names(self) -> None:
        ignored = {name for name, entry in self.mapping.columns.items() if entry == IGNORED}
        columns = [c for c in self.format.columns if c.name not in ignored | self.fingerprints.keys()]
        unmapped = [column for column in columns if column.name not in self.sources]
        # A column's own name goes first, so that no other column takes it as an alias.
        for names_of in (lambda column: [column.name], _names, self._names_with_units):
            for column in unmapped:
                if column.name not in self.sources and (source := self._find(names_of(column), self.used)):
                    self.sources[column.name] = source
        for column in unmapped:
            if column.type is Type.DATETIME:
                self._add_time(column)

    def _names_with_units(self, column: Column) -> list[str]:
        names = set(map(_fold, _names(column)))
        return [
            label
            for label in self.labels
            if (parts := _UNIT.fullmatch(label))
            and _fold(parts[1]) in names
            and (re.fullmatch(CURRENCY, parts[2], re.IGNORECASE) or parts[2].casefold() in column.units)
        ]

    def _add_time(self, column: Column) -> None:
        day, clock = self.sources.get(column.name), self._find(_time_names(column), self.used)
        if day and not clock:
            after = day.value + 1
            if after < len(self.labels) and re.fullmatch(
                r"(time|hora|horario)\d?", _fold(self.labels[after])
            ):
                clock = Source("cell", value=after)
        if source := _combined("moment", [day, clock]):
            self.sources[column.name] = source


def _combined(how: str, parts: list[Source | None]) -> Source | None:
    found = tuple(part for part in parts if part)
    return Source(how, found) if len(found) > 1 else next(iter(found), None)


@cache
def _names(column: Column) -> list[str]:
    names = [column.name, *column.aliases]
    if column.type in (Type.DATE, Type.DATETIME):
        forms = ("{} date", "date {}", "data {}", "dt {}", "{} at", "{} on", "{} em", "data hora {}")
        return names + [form.format(name) for name in names for form in forms]
    return names


@cache
def _time_names(column: Column) -> list[str]:
    forms = ("{} time", "time {}", "hora {}", "horário {}", "{} hora", "hr {}")
    return [form.format(name) for name in (column.name, *column.aliases) for form in forms]


def find_header(sheet: Sheet, table_format: TableFormat, options: ReadOptions) -> Header:
    """The first of the sheet's opening rows that names the most columns of the format."""
    mapping = table_mapping(table_format, options)
    rows = candidate_rows(sheet, options)
    headers = [Header(table_format, mapping, row, labels_of(sheet, row)) for row in rows]
    return max(
        headers,
        key=lambda h: (not h.missing, len(h.used), 0 if h.used else sum(map(bool, h.labels))),
        default=Header(table_format, mapping, 0, []),
    )


def candidate_rows(sheet: Sheet, options: ReadOptions) -> list[int]:
    if options.header_row:
        return [options.header_row - 1] if 0 < options.header_row <= len(sheet.cells) else []
    return np.flatnonzero((sheet.cells[: 20 * _SEARCHED_ROWS] != "").any(axis=1))[:_SEARCHED_ROWS].tolist()


def labels_of(sheet: Sheet, row: int) -> list[str]:
    seen: Counter[str] = Counter()
    labels = []
    for cell in sheet.cells[row]:
        label = " ".join(as_text(cell).split())
        seen[_fold(label)] += 1
        labels.append(f"{label} #{seen[_fold(label)]}" if _fold(label) and seen[_fold(label)] > 1 else label)
    return labels


def table_mapping(table_format: TableFormat, options: ReadOptions) -> TableMapping:
    mapping = (options.mapping.tables if options.mapping else {}).get(table_format.name, TableMapping())
    hashed = [name for e in mapping.columns.values() if isinstance(e, dict) for name in e.get("of", ())]
    for name in (*mapping.columns, *mapping.values, *hashed):
        if name not in table_format.names:
            raise Refused(
                Message(
                    "The mapping names a column {column}, which {table} does not have. "
                    "Its columns are: {columns}.",
                    column=name,
                    table=table_format.name,
                    columns=", ".join(table_format.names),
                )
            )
    return mapping
