"""A table that has been read: typed values, and what was wrong or worth saying."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from assetmaint.messages import Message

from .formats import TableFormat
from .headers import PROBLEM_HEADER, Header
from .problems import BadRows, Problem, listed
from .sheets import Sheet
from .values import DTYPES, empty_value
from .words import as_text


@dataclass(eq=False)
class Table:
    """`frame` has the good rows, under our column names, indexed by their row numbers in the sheet."""

    sheet: Sheet
    header: Header
    frame: pd.DataFrame
    problems: list[Problem] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    unknown_columns: list[str] = field(default_factory=list)
    extra_columns: list[str] = field(default_factory=list)

    @property
    def format(self) -> TableFormat:
        return self.header.format

    @property
    def source(self) -> str:
        return self.sheet.source

    def get(self, name: str) -> pd.Series:
        """A column, or its default in every row if the file lacks it."""
        if name in self.frame:
            return self.frame[name]
        column = self.format.column(name)
        return pd.Series([empty_value(column)] * len(self.frame), self.frame.index, DTYPES[column.type])

    def records(self) -> list[dict[str, Any]]:
        names = [*self.format.names, *self.extra_columns]
        columns = [self.frame.index.tolist(), *(plain_values(self.get(name)) for name in names)]
        return [dict(zip(["row", *names], values, strict=True)) for values in zip(*columns, strict=True)]

    def reject(self, rows: Iterable[Any], column: str, cause: Message | Iterable[Message]) -> None:
        """Refuses rows, given by number or as a mask, for one cause or one each, and drops them."""
        numbers = np.asarray(rows if isinstance(rows, pd.Series | np.ndarray) else list(rows))
        if numbers.dtype == bool:  # a mask may date from before other rows were dropped
            numbers = (rows.index if isinstance(rows, pd.Series) else self.frame.index)[numbers].to_numpy()
        if len(numbers):
            self.record_problems(numbers, column, cause)
            self.frame = self.frame.drop(index=numbers, errors="ignore")

    def record_problems(self, rows: np.ndarray, column: str, cause: Message | Iterable[Message]) -> None:
        causes = [cause] * len(rows) if isinstance(cause, Message) else cause
        label = self.header.label(column)
        keys = zip(*(self.as_typed(name, rows) for name in self.format.key or [""]), strict=True)
        self.problems += [
            Problem(self.source, row, label, value, why, " ".join(filter(None, key)))
            for row, value, why, key in zip(
                rows.tolist(), self.as_typed(column, rows), causes, keys, strict=True
            )
        ]
        self.problems.sort(key=lambda problem: problem.row)

    def as_typed(self, column: str, rows: np.ndarray) -> list[str]:
        source = self.header.sources.get(column)
        return list(map(as_text, source.cells(self.sheet.cells[rows - 1]))) if source else [""] * len(rows)

    def refused_values(self, column: str) -> set[str]:
        return set(self.as_typed(column, np.array([problem.row for problem in self.problems], int)))

    def warn(self, rows: pd.Series, cause: Message) -> None:
        """Notes something odd about the rows of a mask, which load all the same."""
        if rows.any():
            self.notes.append(
                Message(
                    "{source}, rows {rows} ({count} in all): {cause}",
                    source=self.source,
                    rows=listed(rows.index[rows]),
                    count=rows.sum(),
                    cause=cause,
                )
            )

    def raise_problems(self) -> None:
        if self.problems:
            raise BadRows(self.problems)

    def refused_rows(self) -> tuple[list[Any], list[list[Any]]]:
        """The header and the refused rows as they were typed, each after its causes."""
        causes: dict[int, list[str]] = {}
        for problem in self.problems:
            cause = f"{problem.column}: {problem.cause}" if problem.column else str(problem.cause)
            causes.setdefault(problem.row, []).append(cause)
        start = int(self.header.labels[:1] == [PROBLEM_HEADER])

        def typed(row: int) -> list[Any]:
            return self.sheet.cells[row, start : self.sheet.lengths[row]].tolist()

        rows = [[" ".join(why), *typed(row - 1)] for row, why in causes.items()]
        return [PROBLEM_HEADER, *typed(self.header.row)], rows


def plain_values(series: pd.Series) -> list[Any]:
    """Python's own numbers, dates and times, with None for empty."""
    if isinstance(series.dtype, pd.DatetimeTZDtype):
        positions, distinct = pd.factorize(series)
        return np.append(distinct.to_pydatetime(), np.array([None]))[positions].tolist()
    if series.dtype.kind == "M":
        return series.to_numpy("datetime64[D]").tolist()
    return series.to_numpy(object, na_value=None).tolist()
