"""Decides a column's decimal mark or date order from all its cells, and never silently."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from assetmaint.messages import Message

from .problems import Ambiguous, shown
from .words import as_text

CANDIDATES = {"decimal": ("point", "comma"), "date_order": ("dmy", "mdy")}


@dataclass(frozen=True)
class Hint:
    """What the rest of a sheet suggests for a column that does not settle itself."""

    convention: str
    is_certain: bool = False


@dataclass
class Readings:
    """A column's distinct cells under each convention still open. None is a cell that it cannot read."""

    option: str
    cells: Sequence[Any]
    values: dict[str, list[Any]]
    votes: Counter[str]  # cells that only this convention can read
    doubtful: list[int]  # cells that the two read differently

    @classmethod
    def of(
        cls, option: str, cells: Sequence[Any], parse: Callable[[Any, str], Any], given: str | None
    ) -> "Readings":
        if given:
            return cls(option, cells, {given: [parse(cell, given) for cell in cells]}, Counter(), [])
        first, second = CANDIDATES[option]
        readings = cls(option, cells, {first: [], second: []}, Counter(), [])
        for index, cell in enumerate(cells):
            one, other = parse(cell, first), parse(cell, second)
            readings.values[first].append(one)
            readings.values[second].append(other)
            if one == other:
                continue
            if one is not None and other is not None:
                readings.doubtful.append(index)
                continue
            reader, rival = (first, second) if other is None else (second, first)
            # In a consistent column the first such cell settles it, and the rest are read only once.
            if not readings.votes and (rest := _unopposed(cells[index + 1 :], parse, reader, rival)):
                return cls(option, cells, {reader: readings.values[reader] + rest}, Counter([reader]), [])
            readings.votes[reader] += 1
        return readings

    def choose(self, source: str, header: str, hint: Hint | None, notes: list[Message]) -> str:
        """The convention to read by."""
        if self.votes:
            return self.votes.most_common(1)[0][0]
        if not self.doubtful:
            return next(iter(self.values))
        index = self.doubtful[0]
        place = {"source": source, "column": header, "value": shown(as_text(self.cells[index]))}
        if hint and not hint.is_certain:
            notes.append(
                Message(
                    '{source}, column {column}: "{value}" was read as {reading}, in line with the rest of '
                    "the file. Use {flag} if that is wrong.",
                    reading=as_text(self.values[hint.convention][index]).removesuffix("T00:00:00"),
                    flag=self.flag(next(name for name in self.values if name != hint.convention)),
                    **place,
                )
            )
        if hint:
            return hint.convention
        if self.option == "decimal":
            message = Message(
                '{source}, column {column}: the decimal mark is ambiguous, as in "{value}". '
                "Settle it with --decimal point or --decimal comma.",
                **place,
            )
        else:
            message = Message(
                '{source}, column {column}: the order of day and month is ambiguous, as in "{value}". '
                "Settle it with --date-order dmy (day first) or --date-order mdy (month first).",
                **place,
            )
        raise Ambiguous(message, self.option, source, header)

    def flag(self, convention: str) -> str:
        return f"--{self.option.replace('_', '-')} {convention}"

    def in_conflict(self, chosen: str) -> list[int]:
        """Where a column mixes conventions: the cells against the majority, and those in doubt."""
        if len(self.votes) < 2:
            return []
        other = next(values for name, values in self.values.items() if name != chosen)
        against = [i for i, value in enumerate(self.values[chosen]) if value is None and other[i] is not None]
        return against + self.doubtful


def _unopposed(cells: Sequence[Any], parse: Callable[[Any, str], Any], reader: str, rival: str) -> list[Any]:
    """The cells under one convention, or none of them if only its rival can read some."""
    values = [parse(cell, reader) for cell in cells]
    unread = (cell for cell, value in zip(cells, values, strict=True) if value is None)
    return values if all(parse(cell, rival) is None for cell in unread) else []
