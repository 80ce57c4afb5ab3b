"""Reads CSV and its kin: finds the separator, and keeps a stray quote from swallowing later rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterator

from assetmaint.messages import Message

from .limits import check_shape
from .problems import listed
from .sheets import Sheet, clean_text, grid

_SEPARATORS = "\t;|,"
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_DECLARATION = re.compile(r'"?sep=(.)"?\1*[\r\n]', re.IGNORECASE)
_NAME = re.compile(r"\W{0,2}[^\W\d][^\t;|,]*")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_SAMPLE_LINES = 100
# The writer puts an apostrophe before such text, so that a spreadsheet does not run it.
FORMULA_START = re.compile(r"['\s]*[=+\-@]")


def read_delimited(text: str, name: str, source: str, separator: str | None, notes: list[Message]) -> Sheet:
    check_shape(source, max(text.count("\n"), text.count("\r")), 1)
    lines = _LINE.findall(text.replace("\x00", ""))
    if declared := _DECLARATION.match(text):
        separator, lines[0] = separator or declared[1], "\n"
    separator = separator or _find_separator(lines[:_SAMPLE_LINES])
    doubtful: list[int] = []
    cells, lengths = grid(source, _records(lines, separator, doubtful), _clean)
    if doubtful:
        notes.append(
            Message(
                "{source} has quotation marks that do not pair up as expected. Check these rows: {rows}.",
                source=source,
                rows=listed(doubtful),
            )
        )
    cut_short = not text.endswith(("\n", "\r"))
    return Sheet(name, source, cells, lengths, separator=separator, cut_short=cut_short, notes=notes)


def _find_separator(lines: list[str]) -> str:
    """The one that splits some row into the most names, and splits the other rows too."""

    def merit(separator: str) -> tuple[float, int]:
        rows = [row for row in _records(lines, separator, []) if "".join(row).strip(_SEPARATORS)]
        split = [row for row in rows if len(row) > 1]
        if not split:
            return 0, 0
        names = max(sum(bool(_NAME.fullmatch(cell.strip())) for cell in row) for row in split)
        return names * len(split) / len(rows), max(Counter(map(len, split)).values()) if names else 0

    return max(_SEPARATORS, key=merit)


def _records(lines: list[str], separator: str, doubtful: list[int]) -> Iterator[list[str]]:
    start = row_number = 0
    while start < len(lines):
        rest = map(lines.__getitem__, range(start, len(lines)))
        reader = csv.reader(rest, delimiter=separator, strict=True, skipinitialspace=True)
        read = 0
        try:
            for row in reader:
                row_number += 1
                if reader.line_num > read + 1 and _holds_rows(row, separator):
                    doubtful.append(row_number)
                read = reader.line_num
                yield row
            return
        except csv.Error:
            row_number += 1
            line = lines[start + read]
            if line.count('"') % 2:
                doubtful.append(row_number)
            yield _split_loosely(line.rstrip("\r\n"), separator)
            start += read + 1


def _holds_rows(row: list[str], separator: str) -> bool:
    return any("\n" in cell and cell.count(separator) >= max(len(row) - 1, 2) for cell in row)


def _split_loosely(line: str, separator: str) -> list[str]:
    """Splits one line, taking as text any quotation mark that does not enclose a whole cell."""
    mark = re.escape(separator)
    cells = re.findall(rf' *"((?:[^"]|"")*)" *{mark}|([^{mark}]*){mark}', line + separator)
    return [quoted.replace('""', '"') or plain for quoted, plain in cells]


def _clean(cell: str) -> str:
    if cell.isascii() and cell[:1].isalnum():  # nearly every cell
        return cell.rstrip()
    cell = clean_text(cell)
    first = cell[:1]
    if first == "'" and FORMULA_START.match(cell):
        return cell[1:].strip()
    if first == "=" and (formula := _TEXT_FORMULA.fullmatch(cell)):  # how exports keep a leading zero
        return formula[1].strip()
    return cell
