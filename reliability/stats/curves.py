"""What the records say with no distribution assumed, to judge the fits by."""

from dataclasses import dataclass

import numpy as np

from reliability.stats.distributions import Distribution, exp
from reliability.stats.likelihood import Z_95
from reliability.stats.spells import Floats, Indices, Spells, risk_table

POINTS = 150


@dataclass(frozen=True)
class Curve:
    """An estimate with its 95% band at some ages of failure, counted from the age `start`."""

    start: float
    age: Floats
    estimate: Floats
    low: Floats
    high: Floats


def _thinned(size: int, points: int) -> Indices:
    """Every index, or an even spread with more at both ends, where a probability plot needs them."""
    if size <= points:
        return np.arange(size)
    ends = np.geomspace(1, size, points // 4).astype(np.intp)
    return np.unique(np.r_[ends - 1, size - ends, np.linspace(0, size - 1, points // 2).astype(np.intp)])


def kaplan_meier(spells: Spells, points: int = POINTS) -> Curve:
    """Survival, with Greenwood's band on the log-log scale.

    With late entries, the few spells at risk early on can all fail, which would hold the curve at zero
    for ever. It then starts after the last such age that leaves most failures ahead.
    """
    ages, failures, at_risk = risk_table(spells)
    start = float(spells.entry.min())
    emptied = np.flatnonzero((failures >= at_risk) & (np.cumsum(failures) < failures.sum() / 2))
    if emptied.size:
        later = ages > ages[emptied[-1]]
        start = float(spells.entry[spells.time > ages[emptied[-1]]].min())
        ages, failures, at_risk = ages[later], failures[later], at_risk[later]
    survival = np.cumprod(np.maximum(1 - failures / at_risk, 0), dtype=float)
    with np.errstate(all="ignore"):
        spread = Z_95 * np.sqrt(np.cumsum(failures / (at_risk * (at_risk - failures)))) / -np.log(survival)
        spread = np.nan_to_num(spread)
        low, high = survival ** exp(spread), survival ** exp(-spread)
    shown = _thinned(ages.size, points)
    return Curve(start, ages[shown], survival[shown], low[shown], high[shown])


def mean_cumulative(spells: Spells, points: int = POINTS) -> Curve:
    """Failures per unit by age, with Lawless and Nadeau's band, which allows units to differ."""
    ages, failures, at_risk = risk_table(spells)
    mean = np.cumsum(failures / at_risk)
    owed = np.r_[0.0, np.cumsum(failures / at_risk**2)]
    first, last = (np.searchsorted(ages, each, side="right") for each in (spells.entry, spells.time))
    jump = spells.failed / np.r_[1.0, at_risk][last]
    unit = np.arange(last.size) if spells.unit is None else spells.unit
    shown = _thinned(ages.size, points)
    variance = np.empty(shown.size)
    for place, reached in enumerate(shown + 1):
        residual = (
            jump * (last <= reached) - owed[np.minimum(last, reached)] + owed[np.minimum(first, reached)]
        )
        variance[place] = (np.bincount(unit, residual * spells.count) ** 2).sum()
    factor = exp(Z_95 * np.sqrt(variance) / mean[shown])
    return Curve(
        float(spells.entry.min()), ages[shown], mean[shown], mean[shown] / factor, mean[shown] * factor
    )


def failure_histogram(spells: Spells, fitted: dict[str, Distribution], bins: int = 10) -> dict[str, object]:
    """Failures by age, beside what each fit expects of the time watched at those ages.

    A density would not do: censoring and late entry thin the bars unevenly.
    """
    ages = spells.time[spells.failed]
    edges = np.linspace(0, ages.max(), bins + 1)
    counts, _ = np.histogram(ages, edges, weights=spells.count[spells.failed])
    expected = {}
    for name, distribution in fitted.items():
        entered, left = (
            distribution.cumulative_hazard(spells.entry),
            distribution.cumulative_hazard(spells.time),
        )
        marks = distribution.cumulative_hazard(edges)
        expected[name] = np.diff(
            [(spells.count * (np.clip(m, entered, left) - entered)).sum() for m in marks]
        )
    return {"edges": edges, "counts": counts, "expected": expected}
