"""What calamine does not tell about an xlsx file: its extent, its error cells and its leading zeros."""

import io
import posixpath
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from .limits import check_shape

Patch = tuple[int, int, str]  # a cell's row and column from 0, and its text

UNCALCULATED = "#FORMULA!"
_CELL = rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"'
_FILLED_CELL = re.compile(_CELL + rb"[^>/]*>(?!</)")
_ERROR_CELL = re.compile(_CELL + rb'[^>]* t="e"[^>/]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]+)')
_UNCALCULATED_CELL = re.compile(_CELL + rb'(?![^>]*t="str")[^>/]*><f[^>/]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_STYLED_WHOLE_NUMBER = re.compile(_CELL + rb'(?: t="n")? s="(\d+)"(?: t="n")?><v>(\d+)</v>')


def inspect_xlsx(data: bytes, source: str) -> Iterator[tuple[str, list[Patch]]]:
    """Each sheet's name, with the cells that calamine would misread. Refuses a sheet too vast to hold."""
    with ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if "xl/workbook.xml" not in names:
            return
        widths = _padded_styles(archive.read("xl/styles.xml")) if "xl/styles.xml" in names else {}
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        parts = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
            link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
            if parts.get(link) in names:
                xml = archive.read(parts[link])
                _check_extent(xml, source)
                patches = [(int(r) - 1, _column_number(c) - 1, text) for c, r, text in _misread(xml, widths)]
                yield sheet.get("name", ""), patches


def _check_extent(xml: bytes, source: str) -> None:
    letters, last_row = set(), b"0"
    for cell in _FILLED_CELL.finditer(xml):
        letters.add(cell[1])
        last_row = cell[2]
    check_shape(source, int(last_row), max(map(_column_number, letters), default=0))


def _misread(xml: bytes, widths: dict[int, int]) -> Iterator[tuple[bytes, bytes, str]]:
    if b't="e"' in xml:
        yield from ((column, row, error.decode()) for column, row, error in _ERROR_CELL.findall(xml))
    if b"</f>" in xml:
        yield from ((column, row, UNCALCULATED) for column, row in _UNCALCULATED_CELL.findall(xml))
    for column, row, style, digits in _STYLED_WHOLE_NUMBER.findall(xml) if widths else ():
        if int(style) in widths:
            yield column, row, digits.decode().zfill(widths[int(style)])


def _padded_styles(xml: bytes) -> dict[int, int]:
    """The styles that show 211 as 0211, with their widths."""
    styles = ElementTree.fromstring(xml)
    codes = {form.get("numFmtId"): form.get("formatCode", "") for form in styles.iterfind("{*}numFmts/*")}
    shown = [codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/*")]
    return {number: len(code) for number, code in enumerate(shown) if re.fullmatch("00+", code)}


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
