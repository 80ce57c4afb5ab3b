"""Numbers on their way into sentences."""


def rounded(value: float, digits: int = 3) -> float:
    """To that many significant digits, but never coarser than a whole number."""
    if 10 ** (digits - 1) <= abs(value) < 1e15:
        return round(value)
    short = float(f"{value:.{digits}g}")
    return int(short) if short.is_integer() and abs(short) < 1e15 else short
