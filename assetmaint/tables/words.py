"""Compares headers, names and keywords the way people do."""

import re
import unicodedata
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

_LINKING_WORDS = {"de", "da", "do", "of"}


def words(text: str) -> list[str]:
    """The words of a name, without case, accents, punctuation or linking words."""
    letters = unicodedata.normalize("NFKD", text.replace("º", "").replace("ª", "")).casefold()
    found = re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
    return [word for word in found if word not in _LINKING_WORDS] or found


def folded(text: str) -> str:
    """Equal for `Data de Início`, `data_inicio` and `DATA INICIO`."""
    return "".join(words(text))


def as_text(cell: Any) -> str:
    """A cell as its user sees it: a workbook's 211.0 is `211`."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, tuple):
        return " ".join(filter(None, map(as_text, cell)))
    if isinstance(cell, float | Decimal) and -(10**18) < cell < 10**18 and cell == int(cell):
        return str(int(cell))
    if isinstance(cell, datetime | date | time):
        return cell.isoformat()
    return str(cell)
