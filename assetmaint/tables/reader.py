"""Works out which table each sheet holds, and reads it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from assetmaint.messages import Message, Refused

from .files import open_sheets
from .formats import TableFormat
from .headers import PROBLEM_HEADER, Header, find_header
from .options import ReadOptions
from .parsing import parse_sheet
from .problems import BadRows, listed
from .rows import drop_repeats
from .sheets import Sheet
from .table import Table
from .words import as_text, folded, words

_SAMPLE_ROWS = 5
_SAMPLE_VALUES = 50


def read_table(
    path: str | Path, formats: TableFormat | Sequence[TableFormat], options: ReadOptions | None = None
) -> Table:
    """The one table at a path. Given several formats, its headers choose among them."""
    formats = [formats] if isinstance(formats, TableFormat) else formats
    only = formats[0].name if len(formats) == 1 else None
    tables = read_sheets(open_sheets(path, options), formats, options, only)
    if len(tables) > 1:
        raise _several(tables)
    tables[0].raise_problems()
    return tables[0]


def read_tables(
    path: str | Path,
    formats: Sequence[TableFormat],
    options: ReadOptions | None = None,
    required: Sequence[str] = (),
) -> dict[str, Table]:
    """The tables in a folder, zip file or workbook, by name."""
    tables = read_sheets(open_sheets(path, options), formats, options)
    found = {table.format.name: table for table in tables}
    if repeated := [table for table in tables if found[table.format.name] is not table]:
        raise _several([repeated[0], found[repeated[0].format.name]])
    if missing := [name for name in required if name not in found]:
        raise Refused(Message("{path} lacks these tables: {tables}.", path=str(path), tables=listed(missing)))
    if problems := [problem for table in tables for problem in table.problems]:
        raise BadRows(problems)
    return found


def read_sheets(
    sheets: Sequence[Sheet],
    formats: Sequence[TableFormat],
    options: ReadOptions | None = None,
    table: str | None = None,
) -> list[Table]:
    """Each sheet that holds one of the formats, or the one named, with its bad rows set aside."""
    options = (options or ReadOptions()).settled()
    wanted = _named(formats, table) if table else None
    tables: list[Table] = []
    left_out = []
    for sheet in sheets:
        alone = len(sheets) == 1
        header = _recognise(sheet, formats, options, wanted, alone)
        if header:
            read = parse_sheet(sheet, header, options)
            drop_repeats(read, tables)
            tables.append(read)
        else:
            left_out.append(sheet)
    if not tables:
        raise _unrecognised(sheets, [wanted] if wanted else formats, options)
    if left_out and not wanted:
        tables[0].notes.append(
            Message(
                "These were left out, as their names and columns match no table that is read here: {sheets}.",
                sheets=listed((sheet.source for sheet in left_out), 30),
            )
        )
    return tables


def _named(formats: Sequence[TableFormat], name: str) -> TableFormat:
    for table_format in formats:
        if folded(name) in map(folded, (table_format.name, *table_format.aliases)):
            return table_format
    raise Refused(
        Message(
            "There is no table {name}. The tables are: {tables}.",
            name=name,
            tables=", ".join(table_format.name for table_format in formats),
        )
    )


def _recognise(
    sheet: Sheet,
    formats: Sequence[TableFormat],
    options: ReadOptions,
    wanted: TableFormat | None,
    alone: bool,
) -> Header | None:
    if wanted and alone:
        return find_header(sheet, wanted, options)
    headers = [find_header(sheet, table_format, options) for table_format in formats]
    header = _best(sheet, headers, alone or bool(wanted))
    return header if header and wanted in (None, header.format) else None


def _best(sheet: Sheet, headers: list[Header], eager: bool) -> Header | None:
    """A table's own name decides. Otherwise the columns do, helped by a name such as `orders 2024`."""

    def names(header: Header) -> list[str]:
        return [header.format.name, *header.format.aliases, *header.mapping.sheets]

    def is_hinted(header: Header) -> bool:
        title = f" {' '.join(words(f'{sheet.file_name} {sheet.name}'))} "
        return any(f" {' '.join(words(name))} " in title for name in names(header))

    def share(header: Header) -> float:
        labels = [label for label in header.labels if label not in ("", PROBLEM_HEADER)]
        return len(header.used) / max(len(labels), 1)

    named = [header for header in headers if folded(sheet.name) in map(folded, names(header))]
    if named:
        return min(named, key=lambda header: len(header.missing))
    most = max(len(header.used) for header in headers)
    fitting = [
        header
        for header in headers
        if header.used
        and not header.missing
        # A sheet of orders that lacks a required column must not pass for a sheet of requests.
        and (len(header.used) == most or (is_hinted(header) and share(header) > 0.5))
        and (
            is_hinted(header)
            or share(header) > 0.5
            or header.mapping.columns
            or (eager and len(header.used) > 1)
        )
    ]
    ranks = [(is_hinted(h), len(h.used), bool(h.mapping.columns)) for h in fitting]
    best = [header for header, rank in zip(fitting, ranks, strict=True) if rank == max(ranks)]
    if len(best) > 1:
        raise Refused(
            Message(
                "{source} could hold any of these tables: {tables}. Name the file after its table.",
                source=sheet.source,
                tables=listed(header.format.name for header in best),
            )
        )
    # A sheet that is plainly meant as a table is refused for what it lacks, not passed over.
    meant = (header for header in headers if is_hinted(header) and len(header.used) == most > 1)
    return best[0] if best else next(meant, None)


def _unrecognised(sheets: Sequence[Sheet], formats: Sequence[TableFormat], options: ReadOptions) -> Refused:
    pairs = [(sheet, find_header(sheet, each, options)) for sheet in sheets for each in formats]
    if not any((sheet.cells != "").any() for sheet in sheets):
        return Refused(Message("{source} is empty.", source=listed(sheet.source for sheet in sheets)))
    sheet, nearest = max(pairs, key=lambda pair: (len(pair[1].used), -len(pair[1].missing)))
    found = listed(filter(None, nearest.labels), 40)
    if nearest.used and nearest.missing:
        return Refused(
            Message(
                "{source} lacks columns that {table} needs: {missing}. Its columns are: {found}. "
                "Rename them, or use --mapping.",
                source=sheet.source,
                table=nearest.format.name,
                missing=", ".join(nearest.missing),
                found=found,
            )
        )
    return Refused(
        Message(
            "{source} matches none of these tables: {tables}. Its columns are: {found}. "
            "Name the file after its table, rename the columns, or use --mapping.",
            source=sheet.source,
            tables=", ".join(table_format.name for table_format in formats),
            found=found,
        )
    )


def _several(tables: list[Table]) -> Refused:
    return Refused(
        Message(
            "Several sheets hold the same table: {sheets}. Keep one, or choose with --sheet.",
            sheets=listed(table.source for table in tables),
        )
    )


@dataclass(frozen=True)
class Layout:
    """What a sheet looks like, for a user who is about to map it."""

    format: TableFormat | None
    headers: list[str]
    matched: dict[str, str]  # our column: the sheet's header
    missing: list[str]
    sample: list[list[str]]
    values: dict[str, list[str]]  # the sheet's header: its first distinct values


def describe(
    sheet: Sheet, formats: Sequence[TableFormat], options: ReadOptions | None = None, table: str | None = None
) -> Layout:
    options = (options or ReadOptions()).settled()
    wanted = _named(formats, table) if table else None
    try:
        known = _recognise(sheet, formats, options, wanted, alone=True)
    except Refused:
        known = None
    header = known or max((find_header(sheet, f, options) for f in formats), key=lambda h: len(h.used))
    columns = {label: position for position, label in enumerate(header.labels) if label}
    body = sheet.cells[header.row + 1 :, list(columns.values())]
    body = body[(body != "").any(axis=1)]
    return Layout(
        format=known.format if known else None,
        headers=list(columns),
        matched={n: known.label(n) for n, s in known.sources.items() if s.positions} if known else {},
        missing=known.missing if known else [],
        sample=[[as_text(cell) for cell in row] for row in body[:_SAMPLE_ROWS]],
        values={
            label: [as_text(cell) for cell in pd.unique(cells[cells != ""])[:_SAMPLE_VALUES]]
            for label, cells in zip(columns, body.T, strict=True)
        },
    )
