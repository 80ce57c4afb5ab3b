"""Computed values in JSON's types. Free of Django."""

import math
from typing import Any


def plain(value: Any) -> Any:
    """NumPy's values become Python's. NaN, and the infinity that stands for "no limit", become null."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [plain(inner) for inner in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
