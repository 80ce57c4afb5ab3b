"""A grid of cells as it was found in a file or a query, before anything is made of it."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import chain, islice
from typing import Any, Self

import numpy as np
import pandas as pd

from assetmaint.messages import Message

from .limits import check_shape

_CHUNK_ROWS = 10_000
_INVISIBLE = re.compile("[\x00\u200b\ufeff\ud800-\udfff]")


@dataclass(eq=False)
class Sheet:
    """`cells[i]` is row i + 1. An empty cell is "", and the others are text, numbers, dates or times."""

    name: str
    source: str  # how messages name it
    cells: np.ndarray
    lengths: np.ndarray  # how many cells each row had before it was padded
    file_name: str = ""  # the workbook's name, which may say what a "Sheet1" holds
    separator: str | None = None  # of delimited text
    cut_short: bool = False  # the text ends without a line end
    notes: list[Message] = field(default_factory=list)

    @classmethod
    def from_rows(cls, name: str, header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> Self:
        return cls(name, name, *grid(name, chain([header], rows)))

    @classmethod
    def from_frame(cls, name: str, frame: pd.DataFrame) -> Self:
        return cls.from_rows(name, list(frame.columns), frame.itertuples(index=False, name=None))


def clean_text(text: str) -> str:
    if not text.isascii() or "\x00" in text:
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\xa0", " ")
    return text.strip()


def clean_cell(cell: Any) -> Any:
    if isinstance(cell, str):
        return clean_text(cell)
    if isinstance(cell, np.datetime64):
        cell = pd.Timestamp(cell)
    elif isinstance(cell, np.generic):
        cell = cell.item()
    if cell is None or cell is pd.NA or cell != cell:
        return ""
    if isinstance(cell, bool):
        return "true" if cell else "false"
    if isinstance(cell, pd.Timestamp):
        return cell.to_pydatetime(warn=False)
    if isinstance(cell, int | float | Decimal | date | time | timedelta):
        return cell
    return clean_text(cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell))


def grid(
    source: str, rows: Iterable[Sequence[Any]], clean_string: Callable[[str], str] | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Rows as a padded array, with their lengths. Equal cells share one object, which saves most memory.

    Given `clean_string`, every cell is text without NULs, and each distinct one is cleaned only once.
    """
    blocks, lengths, width = [], list[int](), 0
    remaining = iter(rows)
    while chunk := list(islice(remaining, _CHUNK_ROWS)):
        counts = list(map(len, chunk))
        lengths += counts
        width = max(width, *counts)
        check_shape(source, len(lengths), width)
        flat = chain.from_iterable(chunk)
        codes, distinct = pd.factorize(np.fromiter(flat if clean_string else map(clean_cell, flat), object))
        if clean_string:
            distinct = np.fromiter(map(clean_string, distinct), object)
        block = np.full((len(chunk), width), "", object)
        block[np.arange(width) < np.array(counts)[:, None]] = distinct[codes]
        blocks.append(block)
    cells = np.full((len(lengths), width), "", object)
    for number, block in enumerate(blocks):
        cells[number * _CHUNK_ROWS : (number + 1) * _CHUNK_ROWS, : block.shape[1]] = block
    return cells, np.array(lengths, int)
