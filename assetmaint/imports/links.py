"""Finds the records that a table's rows name."""

import re
import unicodedata
from typing import Any

import pandas as pd

from assetmaint.imports import bulk
from assetmaint.messages import Message
from assetmaint.tables import Table
from assetmaint.tables.problems import DEPENDS_ON_REFUSED, listed
from assetmaint.tables.registry import InputTable

Key = tuple[Any, ...]  # a name, then the names of what it lies within


class LinkedColumn:
    def __init__(self, spec: InputTable, table: Table, column: str) -> None:
        self.table, self.column = table, column
        self.link = spec.links[column]
        self.field = spec.field_of(column)
        self.target = self.field.related_model
        self.is_parent = self.target is spec.model
        self.found: dict[Key, int] = {}

    def keys(self) -> "pd.MultiIndex":
        return pd.MultiIndex.from_frame(self.table.frame[[self.column, *self.link.within.values()]])

    def look_up(self) -> list[Key]:
        """Reads the named records' ids, and returns the names that match none."""
        named = [key for key in self.keys().unique() if key[0]]
        rows = bulk.rows_matching(self.target, [self.link.by, *self.link.within], {key[0] for key in named})
        self.found = {row[:-1]: row[-1] for row in rows}
        return [key for key in named if key not in self.found]

    def ids(self) -> list[int | None]:
        frame = self.table.frame
        names = (frame[name].tolist() for name in (self.column, *self.link.within.values()))
        return list(map(self.found.get, zip(*names, strict=True)))

    def reject(self, missing: list[Key], refused_names: set[str]) -> None:
        keys = self.keys()
        is_missing = keys.isin(missing)
        similar = self._similar(missing)
        causes = {
            key: DEPENDS_ON_REFUSED if key[0] in refused_names else self._cause(key, similar.get(key))
            for key in missing
        }
        self.table.reject(is_missing, self.column, [causes[key] for key in keys[is_missing]])

    def note_near_misses(self, missing: list[Key]) -> None:
        if similar := self._similar(missing):
            self.table.notes.append(
                Message(
                    "{source}, column {column}: some keys match no record but differ from one only in "
                    "letter case, punctuation or leading zeros, and were not linked: {pairs}.",
                    source=self.table.source,
                    column=self.table.header.label(self.column),
                    pairs=listed(f"{key[0]} ≠ {name}" for key, name in similar.items()),
                )
            )

    def _similar(self, missing: list[Key]) -> dict[Key, str]:
        if self.link.within:
            stored: Any = self.found
        else:
            stored = self.target._base_manager.order_by().values_list(self.link.by)
        names = {(_loose(key[0]), *key[1:]): key[0] for key in stored}
        return {key: name for key in missing if (name := names.get((_loose(key[0]), *key[1:])))}

    def _cause(self, key: Key, similar: str | None) -> Message:
        if similar:
            return Message('No record has this key. Did you mean "{similar}"?', similar=similar)
        if self.link.within:
            return Message("No record has this key for {owner}.", owner=" ".join(key[1:]))
        if self.link.create_on_request:
            return Message("No record has this key. Import it first, or use --create-missing.")
        return Message("No record has this key. Import it first.")


def _loose(name: str) -> str:
    plain = unicodedata.normalize("NFKC", name).casefold().removesuffix(".0")
    return re.sub(r"\W", "", plain).lstrip("0")
