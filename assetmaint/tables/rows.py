"""Tells a sheet's rows of data from what surrounds them, and finds the ragged and the repeated."""

import re

import numpy as np
import pandas as pd

from assetmaint.messages import Message

from .mapping import matching_patterns
from .numbers import parse_number
from .problems import listed
from .table import Table
from .words import as_text, folded

_RULE = re.compile(r"[-=_+*:| ]{3,}|```\w*")
_TOTAL = re.compile(r"(grand|sub)?(totals?|totais|soma|sum)(geral)?")


def data_rows(table: Table) -> np.ndarray:
    """The numbers of the rows below the header that are not empty, rules, headers again or totals."""
    sheet, header = table.sheet, table.header
    start = header.row + 1
    body = sheet.cells[start:]
    filled = body != ""
    keep = filled.any(axis=1)
    leading = body[np.arange(len(body)), filled.argmax(axis=1)]
    titles = {tuple(row) for row in sheet.cells[: header.row]}
    names = [folded(as_text(cell)) for cell in sheet.cells[header.row]]
    # Only a row that opens like a title, the header or a rule is looked at in full.
    openings = {next((cell for cell in row if cell != ""), "") for row in sheet.cells[:start]}
    openings |= {change(c) for c in openings if isinstance(c, str) for change in (str.upper, str.lower)}
    openings |= {c for c in pd.unique(leading) if isinstance(c, str) and not c[:1].isalnum()}
    for index in np.flatnonzero(keep & pd.Series(leading, dtype=object).isin(openings).to_numpy()):
        texts = [as_text(cell) for cell in body[index]]
        keep[index] = not (
            tuple(body[index]) in titles
            or all(_RULE.fullmatch(text) for text in texts if text)
            or list(map(folded, texts)) == names
        )
    rows = np.flatnonzero(keep) + start + 1
    return _without_skipped(table, _without_total(table, rows))


def _without_total(table: Table, rows: np.ndarray) -> np.ndarray:
    if len(rows) < 2:
        return rows
    last = table.sheet.cells[rows[-1] - 1]
    position = int(np.argmax(last != ""))
    figures = [cell for cell in last[position + 1 :] if cell != ""]
    if (
        _TOTAL.fullmatch(folded(as_text(last[position])))
        and last[position] != table.sheet.cells[rows[-2] - 1, position]
        and all(parse_number(c, "point") is not None or parse_number(c, "comma") is not None for c in figures)
    ):
        table.notes.append(
            Message("{source}, row {row} holds totals and was left out.", source=table.source, row=rows[-1])
        )
        return rows[:-1]
    return rows


def _without_skipped(table: Table, rows: np.ndarray) -> np.ndarray:
    skipped = np.zeros(len(rows), bool)
    for position, patterns in table.header.skips.items():
        codes, distinct = pd.factorize(table.sheet.cells[rows - 1, position])
        skipped |= np.array([found is not None for found in matching_patterns(distinct, patterns)], bool)[
            codes
        ]
    if skipped.any():
        table.notes.append(
            Message(
                "{source}: rows left out as the mapping asks: {count}.",
                source=table.source,
                count=skipped.sum(),
            )
        )
    return rows[~skipped]


def without_ragged(table: Table, rows: np.ndarray) -> np.ndarray:
    """Refuses rows of delimited text whose cells cannot be trusted to sit under their headers."""
    sheet = table.sheet
    if not sheet.separator or not len(rows):
        return rows
    width, lengths = sheet.lengths[table.header.row], sheet.lengths[rows - 1]
    named = max(position for position, label in enumerate(table.header.labels) if label) + 1
    usual = np.bincount(lengths).argmax()
    bad = (sheet.cells[rows - 1, width:] != "").any(axis=1) | (lengths > max(width, usual))
    short = lengths < named
    bad[-1] |= short[-1] and sheet.cut_short and rows[-1] == len(sheet.cells) and usual >= named
    causes = [
        Message(
            "The row has {count} cells and the header has {expected}. Look for a separator in text that is "
            "not in quotation marks, or a file that was cut short.",
            count=count,
            expected=width,
        )
        for count in lengths[bad]
    ]
    table.record_problems(rows[bad], "", causes)
    if (short & ~bad).any():
        table.notes.append(
            Message(
                "{source}: these rows have fewer cells than the header, and their last columns were read "
                "as empty: {rows}.",
                source=table.source,
                rows=listed(rows[short & ~bad]),
            )
        )
    return rows[~bad]


def drop_repeats(table: Table, earlier: list[Table]) -> None:
    """Keeps one of each set of equal rows, and refuses rows that share a key but disagree."""
    key = list(table.format.key)
    if not key or not set(key) <= set(table.frame):
        return
    shared = table.frame[table.frame.duplicated(key, keep=False)]
    is_copy = shared.duplicated().to_numpy()
    groups = shared.groupby(key, dropna=False, sort=False).ngroup().to_numpy()
    clashes = np.bincount(groups[~is_copy])[groups] > 1
    rows_of: dict[int, list[int]] = {}
    for group, row in zip(groups[clashes], shared.index[clashes], strict=True):
        rows_of.setdefault(group, []).append(row)
    causes = {group: _clash(table, rows) for group, rows in rows_of.items()}
    table.reject(shared.index[clashes], key[-1], [causes[group] for group in groups[clashes]])
    if len(copies := shared.index[is_copy & ~clashes]):
        table.frame = table.frame.drop(index=copies)
        table.notes.append(
            Message(
                "{source}: these rows repeat earlier ones and were read once: {rows}.",
                source=table.source,
                rows=listed(copies),
            )
        )
    for other in earlier:
        if other.format is table.format:
            _reject_disagreements(table, other, key)


def _reject_disagreements(table: Table, other: Table, key: list[str]) -> None:
    here, there = (each.frame.rename_axis("row").reset_index() for each in (table, other))
    both = here.merge(there, on=key, suffixes=("", " there"))
    differs = np.zeros(len(both), bool)
    for name in set(table.frame).intersection(other.frame).difference(key):
        ours, theirs = both[name], both[f"{name} there"]
        differs |= ~((ours == theirs).fillna(False) | (ours.isna() & theirs.isna())).to_numpy(bool)
    table.reject(both["row"][differs], key[-1], [_clash(other, [row]) for row in both["row there"][differs]])


def _clash(table: Table, rows: list[int]) -> Message:
    return Message(
        "The same key appears with different values in {source}, rows {rows}.",
        source=table.source,
        rows=listed(rows),
    )
