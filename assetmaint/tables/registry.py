"""Where apps say which tables can be imported and exported."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.utils.module_loading import autodiscover_modules

from .formats import TableFormat
from .table import Table
from .writer import Rows


@dataclass(frozen=True)
class Link:
    """A column that names another record by that record's field `by`."""

    by: str
    create: bool = False  # make the record if it is missing
    within: tuple[str, ...] = ()  # columns whose records it must share, such as a section's network


@dataclass(frozen=True, eq=False)
class InputTable:
    """How a format is stored in a model that has a unique constraint on the format's key."""

    format: TableFormat
    model: Any
    order: int  # tables load in this order
    fields: Mapping[str, str] = field(default_factory=dict)  # column: field, where their names differ
    links: Mapping[str, Link] = field(default_factory=dict)
    extra_field: str | None = None  # the JSON field for the format's extra columns
    prepare: Callable[[Table], None] | None = None  # edits and rejects rows before they are stored
    finish: Callable[[Any], None] | None = None  # gets the report, once every table is stored
    topic: str | None = None  # the data version that a change moves on


_tables: dict[str, InputTable] = {}
_exports: dict[str, Callable[[], Rows]] = {}


def register_table(table: InputTable) -> None:
    _tables[table.format.name] = table


def register_export(name: str, rows: Callable[[], Rows]) -> None:
    _exports[name] = rows


def input_tables() -> dict[str, InputTable]:
    autodiscover_modules("tables")
    return dict(sorted(_tables.items(), key=lambda entry: entry[1].order))


def result_exports() -> dict[str, Callable[[], Rows]]:
    autodiscover_modules("tables", "exports")
    return dict(_exports)


def export_names() -> list[str]:
    return [*input_tables(), *result_exports()]
