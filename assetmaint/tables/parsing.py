"""Reads one sheet as one format."""

import hashlib
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from assetmaint.messages import Message, Refused

from .conventions import Hint
from .formats import Column, Type
from .headers import PROBLEM_HEADER, Header, Source
from .mapping import IGNORED
from .options import ReadOptions
from .problems import listed
from .rows import data_rows, without_ragged
from .sheets import Sheet
from .table import Table, plain_values
from .values import ColumnValues
from .words import as_text, words


def parse_sheet(sheet: Sheet, header: Header, options: ReadOptions) -> Table:
    """Bad rows are left out of the table's frame and listed in its problems."""
    _require_columns(sheet, header)
    table = Table(sheet, header, pd.DataFrame(), notes=list(sheet.notes))
    rows = without_ragged(table, data_rows(table))
    body = sheet.cells[rows - 1]
    columns = [
        ColumnValues(
            column,
            header.label(column.name),
            header.sources[column.name].cells(body),
            header.mapping.values.get(column.name, {}),
            options,
        )
        for column in header.format.columns
        if column.name in header.sources
    ]
    columns += _sort_other_columns(table, body, options)
    converted = {}
    for values in columns:
        name = values.column.name
        is_key = name in header.format.key
        series = values.convert(sheet.source, _hint(sheet, values, columns), is_key, table.notes)
        converted[name] = series.set_axis(rows)
        if values.causes:
            bad = np.isin(values.positions, list(values.causes))
            table.record_problems(rows[bad], name, [values.causes[i] for i in values.positions[bad]])
    frame = pd.DataFrame(converted, index=rows)
    for name, entry in header.fingerprints.items():
        frame[name] = _fingerprints(entry, frame, header, body)
    table.frame = frame.drop(index=list({problem.row for problem in table.problems}), errors="ignore")
    found = {*converted, *header.fingerprints}
    if absent := [n for n, entry in header.mapping.columns.items() if n not in found and entry != IGNORED]:
        table.notes.append(
            Message(
                "{source} has none of the headers that the mapping gives for: {columns}.",
                source=sheet.source,
                columns=", ".join(absent),
            )
        )
    if not len(rows) and not table.problems:
        table.notes.append(Message("{source} has a header but no rows.", source=sheet.source))
    return table


def _require_columns(sheet: Sheet, header: Header) -> None:
    if not (sheet.cells[:1000] != "").any():
        raise Refused(Message("{source} is empty.", source=sheet.source))
    if header.missing or not header.used:
        raise Refused(
            Message(
                "{source} lacks columns that {table} needs: {missing}. Its columns are: {found}. "
                "Rename them, or use --mapping.",
                source=sheet.source,
                table=header.format.name,
                missing=", ".join(header.missing or header.format.names),
                found=listed(filter(None, header.labels), 40),
            )
        )


def _sort_other_columns(table: Table, body: np.ndarray, options: ReadOptions) -> list[ColumnValues]:
    """Keeps the columns that the format takes as extra, and lists the rest as unknown."""
    header, extras = table.header, []
    used = header.used
    for position, label in enumerate(header.labels):
        cells = body[:, position]
        if position in used or label == PROBLEM_HEADER or (not label and (cells == "").all()):
            continue
        if _repeats_used_column(table, position, body):
            continue
        name = "_".join(words(label))
        if header.format.extra and name and name not in header.format.names:
            values = ColumnValues(Column(name, header.format.extra), label, cells, {}, options)
            if _mostly_readable(values):
                header.sources[name] = Source("cell", value=position)
                table.extra_columns.append(name)
                extras.append(values)
                continue
        table.unknown_columns.append(label or f"#{position + 1}")
    if table.unknown_columns:
        table.notes.append(
            Message(
                "{source}: these columns are unknown and were ignored: {columns}.",
                source=table.source,
                columns=listed(table.unknown_columns, 200),
            )
        )
    return extras


def _repeats_used_column(table: Table, position: int, body: np.ndarray) -> bool:
    """Whether this is a second copy of a column. Refuses a second column that contradicts the first."""
    header = table.header
    first_label, mark, _ = header.labels[position].rpartition(" #")
    for name, source in header.sources.items():
        if not mark or source.how != "cell" or words(header.labels[source.value]) != words(first_label):
            continue
        if (body[:, position] == body[:, source.value]).all():
            return True
        is_text = name in header.format.names and header.format.column(name).type is Type.TEXT
        if name not in header.mapping.columns and (not is_text or name in header.format.key):
            raise Refused(
                Message(
                    "{source} has two different columns named {column}. Delete one, or choose in a mapping.",
                    source=table.source,
                    column=first_label,
                )
            )
    return False


def _mostly_readable(values: ColumnValues) -> bool:
    """One mistyped cell makes a bad row of an extra column, rather than losing the column."""
    if values.readings is None:
        return True
    readable = [
        any(v is not None for v in each) for each in zip(*values.readings.values.values(), strict=True)
    ]
    filled = [cell != "" for cell in values.cells]
    counts = np.bincount(values.positions, minlength=len(filled))
    return bool(2 * counts[readable].sum() > counts[filled].sum())


def _hint(sheet: Sheet, values: ColumnValues, columns: list[ColumnValues]) -> Hint | None:
    """The convention that the sheet's other columns agree on."""
    readings = values.readings
    if not readings or not readings.doubtful:
        return None
    shown = {
        name
        for other in columns
        if other.readings and other.readings.option == readings.option
        for name in other.readings.votes
    }
    # Where commas part the cells, 1.234 is the standard form of a decimal.
    is_standard = (
        values.column.type is Type.NUMBER
        and sheet.separator == ","
        and not any("," in as_text(cell) for cell in values.cells)
    )
    if len(shown) == 1:
        return Hint(min(shown), is_certain=is_standard and shown == {"point"})
    return Hint("point") if is_standard and not shown else None


def _fingerprints(entry: dict[str, Any], frame: pd.DataFrame, header: Header, body: np.ndarray) -> pd.Series:
    """Keys made from each row's content, so that they hold across imports, row orders and file forms.

    Text counts as it was typed, so that a change to the mapping's values updates the same records.
    """
    parts = []
    for name in sorted(entry.get("of") or header.sources):
        source = header.sources.get(name)
        if source and source.positions:
            is_typed = frame[name].dtype.kind in "fiM"
            cells = plain_values(frame[name]) if is_typed else source.cells(body)
            parts.append(["" if cell is None else as_text(cell) for cell in cells])
    seen: Counter[str] = Counter()
    keys = []
    for texts in zip(*parts, strict=True) if parts else [()] * len(frame):
        digest = hashlib.sha256("\x1f".join(texts).encode()).hexdigest()[:14].upper()
        seen[digest] += 1
        keys.append(entry["fingerprint"] + digest + (f"-{seen[digest]}" if seen[digest] > 1 else ""))
    return pd.Series(keys, frame.index, object)
