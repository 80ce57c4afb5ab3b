"""Reads xlsx, xls and ods workbooks, and the web pages that some systems save as xls."""

import io
import posixpath
import re
from collections.abc import Iterator
from html.parser import HTMLParser
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from assetmaint.messages import Message, Refused

from .limits import check_shape
from .sheets import Sheet, grid

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>/]*>(?!</)')
_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>/]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]+)')
_UNCALCULATED_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^>]*t="str")[^>/]*><f[^>/]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>()'
)
UNCALCULATED = "#FORMULA!"


def read_workbook(data: bytes, name: str, source: str, only: str | None) -> list[Sheet]:
    """The workbook's visible sheets, and the hidden one that `only` names."""
    try:
        errors = dict(_inspect_xlsx(data, source)) if data.startswith(b"PK") else {}
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets, hidden = [], []
        for entry in workbook.sheets_metadata:
            if entry.typ != SheetTypeEnum.WorkSheet:
                continue
            label = f"{source} [{entry.name}]"
            if entry.visible != SheetVisibleEnum.Visible and entry.name != only:
                hidden.append(Message("{source} is hidden and was left out.", source=label))
                continue
            rows = workbook.get_sheet_by_name(entry.name).to_python(skip_empty_area=False)
            for row, column, error in errors.get(entry.name, ()):
                rows += [[] for _ in range(row + 1 - len(rows))]
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = error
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


def _inspect_xlsx(data: bytes, source: str) -> Iterator[tuple[str, list[tuple[int, int, str]]]]:
    """Each sheet's error cells, which calamine reads as empty. Refuses a sheet too wide to hold."""
    with ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        parts = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
            link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
            if parts.get(link) not in archive.namelist():
                continue
            xml = archive.read(parts[link])
            letters, last_row = set(), b"0"
            for cell in _FILLED_CELL.finditer(xml):
                letters.add(cell[1])
                last_row = cell[2]
            check_shape(source, int(last_row), max(map(_column_number, letters), default=0))
            found = _ERROR_CELL.findall(xml) if b't="e"' in xml else []
            found += _UNCALCULATED_CELL.findall(xml) if b"</f>" in xml else []
            yield (
                sheet.get("name", ""),
                [(int(r) - 1, _column_number(c) - 1, text.decode() or UNCALCULATED) for c, r, text in found],
            )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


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
