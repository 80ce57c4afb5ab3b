"""How a table is declared: its columns, their types and the other names that they go by."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any


class Type(Enum):
    TEXT = "text"
    NUMBER = "number"
    INTEGER = "integer"
    YES_NO = "yes_no"
    DATE = "date"
    DATETIME = "datetime"
    CHOICE = "choice"


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    type: Type = Type.TEXT
    required: bool = False
    may_be_empty: bool = False  # a required header whose cells may be empty
    aliases: tuple[str, ...] = ()  # the earlier wins where a file has several
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # value: its other spellings
    default: Any = None  # for empty cells
    minimum: float | None = None
    above: float | None = None
    maximum: float | None = None
    max_length: int | None = None
    units: tuple[str, ...] = ()  # may follow the header in brackets, or a number in its cell
    help: Any = ""

    @property
    def needs_value(self) -> bool:
        return self.required and not self.may_be_empty and self.default is None


@dataclass(frozen=True, eq=False)
class TableFormat:
    name: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    one_of: tuple[tuple[str, ...], ...] = ()  # a file needs at least one column of each
    extra: Type | None = None  # unknown columns whose every value has this type are kept

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)
