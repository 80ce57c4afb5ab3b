"""Numbers on their way into JSON and sentences."""

import math
from typing import Any

import numpy as np


def plain(value: Any) -> Any:
    """The value in JSON's types. Infinity, which stands for "no limit" or "no cycle", becomes null."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def rounded(value: float, digits: int = 3) -> float:
    """To that many significant digits, but never coarser than a whole number."""
    if 10 ** (digits - 1) <= abs(value) < 1e15:
        return round(value)
    short = float(f"{value:.{digits}g}")
    return int(short) if short.is_integer() and abs(short) < 1e15 else short
