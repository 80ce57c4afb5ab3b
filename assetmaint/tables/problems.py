"""What can be wrong with a table, in a form that both a terminal and a page can show."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any, Self

from assetmaint.messages import Message, Refused

_SHOWN_CHARACTERS = 80
_ROWS_IN_MESSAGE = 200

# Such a row is sound in itself, so it is reported only when the rest is loaded without it.
DEPENDS_ON_REFUSED = Message("The row that this names was refused.")


@dataclass(frozen=True, slots=True)
class Problem:
    """Why one row is refused. `column` is the header as the file spells it, or empty for the whole row."""

    source: str
    row: int
    column: str
    value: str
    cause: Message
    key: str = ""  # the record that the row is about

    @property
    def message(self) -> Message:
        row = f"{self.row} ({shown(self.key)})" if self.key else str(self.row)
        place = {"source": self.source, "row": row, "cause": self.cause}
        if not self.column:
            return Message("{source}, row {row}: {cause}", **place)
        if not self.value:
            return Message("{source}, row {row}, column {column}: {cause}", column=self.column, **place)
        return Message(
            '{source}, row {row}, column {column}, value "{value}": {cause}',
            column=self.column,
            value=shown(self.value),
            **place,
        )

    def to_json(self) -> dict[str, Any]:
        return {
            "source": self.source,
            "row": self.row,
            "column": self.column,
            "value": self.value,
            "cause": self.cause.to_json(),
            "key": self.key,
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        return cls(**{**stored, "cause": Message.from_json(stored["cause"])})


class BadRows(Refused):
    """Input refused for its rows. The message lists the first of them and `problems` has them all."""

    def __init__(self, problems: list[Problem]) -> None:
        self.problems = problems
        self.summary = Message(
            "The input was refused. Rows to mend: {count}.", count=len({(p.source, p.row) for p in problems})
        )
        lines = [str(problem.message) for problem in problems[:_ROWS_IN_MESSAGE]]
        if len(problems) > len(lines):
            lines.append("…")
        super().__init__(Message("{summary}\n{rows}", summary=self.summary, rows="\n".join(lines)))


class Ambiguous(Refused):
    """A column can be read in two ways. `option` is the field of `ReadOptions` that settles it."""

    def __init__(self, message: Message, option: str, source: str, column: str) -> None:
        super().__init__(message)
        self.option = option
        self.source = source
        self.column = column


def shown(text: str) -> str:
    """A value cut to one short line, with no characters that would drive a terminal."""
    line = "".join(c if c.isprintable() else " " for c in text[:_SHOWN_CHARACTERS])
    return line + "…" if len(text) > _SHOWN_CHARACTERS else line


def listed(values: Iterable[Any], most: int = 8) -> str:
    first = [shown(str(value)) for value in islice(values, most + 1)]
    return ", ".join(first if len(first) <= most else [*first[:most], "…"])
