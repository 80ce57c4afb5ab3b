"""Reads xlsx, xls and ods workbooks, and the web pages that some systems save as xls."""

import io
import re
from html.parser import HTMLParser
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from assetmaint.messages import Message, Refused

from .sheets import Sheet, grid
from .xlsx import Patch, inspect_xlsx


def read_workbook(data: bytes, name: str, source: str, only: str | None) -> list[Sheet]:
    """The workbook's visible sheets, and the hidden one that `only` names."""
    try:
        patches = dict(inspect_xlsx(data, source)) if data.startswith(b"PK") else {}
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets, hidden = [], []
        for entry in workbook.sheets_metadata:
            if entry.typ != SheetTypeEnum.WorkSheet:
                continue
            label = f"{source} [{entry.name}]"
            if entry.visible != SheetVisibleEnum.Visible and entry.name != only:
                hidden.append(Message("{source} is hidden and was left out.", source=label))
                continue
            rows = _rows(workbook.get_sheet_by_name(entry.name), patches.get(entry.name, []))
            sheets.append(Sheet(entry.name, label, *grid(label, rows), file_name=name))
    except (Refused, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a damaged file can make the Rust reader panic, which is no Exception
        raise Refused(
            Message(
                "{source} cannot be opened as a workbook. It may be damaged or have a password: {error}",
                source=source,
                error=str(error),
            )
        ) from None
    sheets = [sheet for sheet in sheets if sheet.cells.size] or sheets[:1]
    if sheets:
        sheets[0].notes += hidden
    return sheets


def _rows(sheet: CalamineSheet, patches: list[Patch]) -> list[list[Any]]:
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    for row, column, text in patches:
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    # A name merged over several rows belongs to each of them. A figure would be counted twice.
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        spanned = [row for row in rows[top : bottom + 1] if column < len(row)]
        for cells in spanned[1:]:
            if isinstance(spanned[0][column], str) and any(cell != "" for cell in cells):
                cells[column] = spanned[0][column]
    return rows


class _PageTable(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.in_cell = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
            self.in_cell = False
        elif tag in ("td", "th") and self.rows:
            self.rows[-1].append("")
            self.in_cell = True
        elif tag == "br" and self.in_cell:
            self.rows[-1][-1] += "\n"

    def handle_endtag(self, tag: str) -> None:
        self.in_cell &= tag not in ("td", "th", "tr", "table")

    def handle_data(self, data: str) -> None:
        if self.in_cell:
            self.rows[-1][-1] += re.sub(r"\s+", " ", data)


def read_web_page(text: str, name: str, source: str, notes: list[Message]) -> Sheet:
    page = _PageTable()
    page.feed(text)
    if not page.rows or "<Workbook" in text[:2000]:
        raise Refused(Message("{source} is not a table. Save it as CSV, xlsx, xls or ods.", source=source))
    return Sheet(name, source, *grid(source, page.rows), notes=notes)
