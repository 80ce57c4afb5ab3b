"""Stores one table: creates the rows that are new, and updates those that differ."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.utils import timezone

from assetmaint.imports import bulk
from assetmaint.imports.links import LinkedColumn
from assetmaint.imports.report import SAMPLES, Change, TableReport
from assetmaint.tables import Table
from assetmaint.tables.registry import InputTable
from assetmaint.tables.sheets import clean_text
from assetmaint.tables.table import plain_values
from assetmaint.tables.words import as_text


@dataclass
class Store:
    """`links` have been looked up, and every row left in the table can be stored."""

    spec: InputTable
    table: Table
    links: dict[str, LinkedColumn]
    user: Any
    reason: str
    advance: Callable[[int], None]

    def run(self) -> TableReport:
        refused = len({problem.row for problem in self.table.problems})
        self.report = TableReport(
            self.spec.format.name,
            self.table.source,
            rows=len(self.table.frame) + refused,
            refused=refused,
            unknown_columns=self.table.unknown_columns,
        )
        self.values = self._values()
        self.key = self.spec.format.key
        self.stored_ids: dict[int, int] = {}
        changed = self._compare()
        new = [row for row in range(len(self.table.frame)) if row not in self.stored_ids]
        self.report.created, self.report.changed = len(new), len(changed)
        self.report.unchanged = len(self.stored_ids) - len(changed)
        self.report.new_keys = [self._label(row) for row in new[:SAMPLES]]
        self.advance(self.report.unchanged)
        if new or changed:
            self._write(new, changed)
        return self.report

    def _values(self) -> dict[str, list[Any]]:
        """The stored columns, in the form that a query for them returns."""
        frame, extras = self.table.frame, self.table.extra_columns
        values = {n: plain_values(frame[n]) for n in frame if n not in extras and self.spec.lookup(n)}
        for name, linked in self.links.items():
            if not linked.link.typed:
                values[name] = [value or None for value in values[name]]
        if self.spec.extra_field and extras:
            rows = zip(*(plain_values(frame[name]) for name in extras), strict=True)
            values[self.spec.extra_field] = [dict(zip(extras, row, strict=True)) for row in rows]
        return values

    def _stored(self, names: list[str]) -> Any:
        """Each stored record that the table has a row for: that row, its values of `names`, and its id."""
        if not self.spec.model._base_manager.exists():
            return
        rows = {key: row for row, key in enumerate(zip(*(self.values[n] for n in self.key), strict=True))}
        lookups: list[Any] = [self.spec.lookup(name) for name in (*self.key, *names)]
        width = len(self.key)
        for record in bulk.rows_matching(self.spec.model, lookups, set(self.values[self.key[0]])):
            if (row := rows.get(record[:width])) is not None:
                yield row, record[width:-1], record[-1]

    def _compare(self) -> list[int]:
        names = [name for name in self.values if name not in self.key]
        columns = [self.values[name] for name in names]
        changed = []
        for row, stored, pk in self._stored(names):
            self.stored_ids[row] = pk
            if tuple([column[row] for column in columns]) != stored:
                differences = [self._differs(n, row, old) for n, old in zip(names, stored, strict=True)]
                if any(differences):
                    changed.append(row)
        return changed

    def _differs(self, name: str, row: int, old: Any) -> bool:
        new = self.values[name][row]
        if name == self.spec.extra_field:
            new = _without_empty(old | new)
        elif (new is None and not self.spec.field_of(name).null) or (
            isinstance(old, str) and clean_text(old) == new
        ):
            new = old
        self.values[name][row] = new
        if new != old and len(self.report.changes) < SAMPLES:
            self.report.changes.append(Change(self._label(row), name, _shown(old), _shown(new)))
        return bool(new != old)

    def _write(self, new: list[int], changed: list[int]) -> None:
        model = self.spec.model
        columns = self._fields()
        parents = [linked for linked in self.links.values() if linked.is_parent]
        keeps_history = hasattr(model, "history")
        if new:
            bulk.insert(model, _only(columns, new), self.advance)
            if parents or keeps_history:
                self.stored_ids = {row: pk for row, _, pk in self._stored([])}
        for linked in parents:  # only now does every parent have an id
            linked.look_up()
            columns[linked.field] = ids = linked.ids()
            if children := [row for row in new if ids[row]]:
                bulk.update(model, self._ids(children), _only({linked.field: ids}, children), lambda _: None)
        if changed:
            bulk.update(model, self._ids(changed), _only(columns, changed), self.advance)
        if keeps_history:
            bulk.record_history(model, self._ids(new), "+", self.user, self.reason)
            bulk.record_history(model, self._ids(changed), "~", self.user, self.reason)

    def _fields(self) -> bulk.Columns:
        columns: bulk.Columns = {}
        for name, values in self.values.items():
            field, linked = self.spec.field_of(name), self.links.get(name)
            if linked:
                if linked.link.typed:
                    columns[self.spec.model._meta.get_field(linked.link.typed)] = values
                if not linked.is_parent:
                    columns[field] = linked.ids()
            elif name == self.spec.extra_field:
                columns[field] = [_without_empty(extras) for extras in values]
            elif field and not field.null and None in values:
                default = field.get_default()
                columns[field] = [default if value is None else value for value in values]
            elif field:
                columns[field] = values
        return columns

    def _ids(self, rows: list[int]) -> list[int]:
        return [self.stored_ids[row] for row in rows]

    def _label(self, row: int) -> str:
        return " ".join(str(self.values[name][row]) for name in self.key)


def _only(columns: bulk.Columns, rows: list[int]) -> bulk.Columns:
    return {field: [values[row] for row in rows] for field, values in columns.items()}


def _without_empty(extras: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in extras.items() if value is not None}


def exported(value: Any) -> Any:
    """A stored value as a table holds it."""
    if isinstance(value, datetime):
        return timezone.localtime(value, timezone.get_default_timezone())
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False, sort_keys=True) if value else None
    return value


def _shown(value: Any) -> str:
    value = exported(value)
    return "" if value is None else as_text(value)
