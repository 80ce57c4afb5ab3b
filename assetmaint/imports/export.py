"""Exports any input table, in a form that loads back to the same records, or any result."""

from typing import Any

from assetmaint.imports.store import exported
from assetmaint.messages import Message, Refused
from assetmaint.tables.registry import InputTable, export_names, input_tables, result_exports
from assetmaint.tables.writer import Rows

_BATCH = 5_000


def export_rows(name: str) -> Rows:
    if spec := input_tables().get(name):
        return _stored_rows(spec)
    if result := result_exports().get(name):
        return result()
    raise Refused(
        Message(
            "There is no table {name}. The tables are: {tables}.", name=name, tables=", ".join(export_names())
        )
    )


def _stored_rows(spec: InputTable) -> Rows:
    lookups = {name: lookup for name in spec.format.names if (lookup := spec.lookup(name))}
    records = spec.model._base_manager.order_by("pk")
    if not spec.extra_field:
        rows = records.values_list(*lookups.values()).iterator(_BATCH)
        return list(lookups), (list(map(exported, row)) for row in rows)
    stored: list[Any] = list(records.values_list(*lookups.values(), spec.extra_field))
    extras = sorted({name for row in stored for name in row[-1]})
    return [*lookups, *extras], ([*map(exported, row[:-1]), *map(row[-1].get, extras)] for row in stored)
