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
    """A column that names another record by that record's field `by`. A name that matches none is bad."""

    by: str
    within: Mapping[str, str] = field(default_factory=dict)  # the record's lookup: the column it must equal
    create: bool = False  # make a missing record
    create_on_request: bool = False  # make it under --create-missing
    typed: str | None = None  # the field that keeps the name as typed, so that it need match nothing


@dataclass(frozen=True, eq=False)
class InputTable:
    """How a format is stored in a model that has a unique constraint on the format's key."""

    format: TableFormat
    model: Any
    order: int  # tables load in this order
    fields: Mapping[str, str] = field(default_factory=dict)  # column: field or lookup, where they differ
    links: Mapping[str, Link] = field(default_factory=dict)
    extra_field: str | None = None  # the JSON field for the format's extra columns
    placeholder: Callable[[str], dict[str, Any]] | None = None  # the other cells of a row made from a name
    prepare: Callable[[Table], None] | None = None  # edits and rejects rows before they are stored
    check_parents: Callable[[Table], None] | None = None  # rejects orphans and loops, after all other checks
    verify: Callable[[Table], None] | None = None  # may refuse, once every table is stored
    finish: Callable[[Any], None] | None = None  # gets the report, last of all
    follows: tuple[str, ...] = ()  # other tables whose import also calls `finish`
    topic: str | None = None  # the data version that a change moves on

    def field_of(self, column: str) -> Any:
        """The model's own field for a column, or None."""
        name = self.fields.get(column, column)
        return next((each for each in self.model._meta.concrete_fields if each.name == name), None)

    def lookup(self, column: str) -> str | None:
        """How a query reads a column as users write it, or None if it is not stored."""
        name = self.fields.get(column, column)
        if link := self.links.get(column):
            return link.typed or f"{name}__{link.by}"
        return name if "__" in name or self.field_of(column) else None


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
