"""Whether spells that should be alike are getting shorter or longer.

Laplace's test would mistake wear-out between renewals for a trend. Cox's score test compares spells
at the same age only, whatever their distribution.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability.stats.spells import Floats, Spells, risk_table, sum_at_risk

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Trend:
    clock: str
    score: float  # standard normal when there is no trend; positive when getting worse
    p_value: float
    slope: float  # change in the log of the failure rate per unit of the clock, by one Newton step

    @property
    def direction(self) -> str | None:
        if self.p_value >= SIGNIFICANCE:
            return None
        return "worse" if self.score > 0 else "better"


def _score(spells: Spells, began: Floats) -> tuple[float, float]:
    ages, failures, at_risk = risk_table(spells)
    x = began - began.mean()
    mean = sum_at_risk(spells, ages, spells.count * x) / at_risk
    information = float(
        (failures * (sum_at_risk(spells, ages, spells.count * x * x) / at_risk - mean**2)).sum()
    )
    if information <= 1e-9 * failures.sum() * max(float(x.var()), 1e-9):
        return 0.0, 0.0
    first, last = (np.searchsorted(ages, each, side="right") for each in (spells.entry, spells.time))
    hazard, weighted = (np.r_[0.0, np.cumsum(each * failures / at_risk)] for each in (1.0, mean))
    observed = spells.failed * (x - np.r_[0.0, mean][last])
    expected = x * (hazard[last] - hazard[first]) - (weighted[last] - weighted[first])
    unit = np.arange(x.size) if spells.unit is None else spells.unit
    by_unit = np.bincount(unit, spells.count * (observed - expected))
    total = float(by_unit.sum())
    # Equipment that differs makes the score vary more than the model says.
    variance = max(information, float(((by_unit - by_unit.mean()) ** 2).sum()))
    return total / variance**0.5, total / information


def trend_test(spells: Spells, clocks: dict[str, Floats]) -> Trend:
    """The strongest trend along any clock, given when each spell began on each, by Bonferroni's rule."""
    scores = {name: _score(spells, began) for name, began in clocks.items()}
    clock = max(scores, key=lambda name: abs(scores[name][0]))
    score, slope = scores[clock]
    return Trend(clock, score, min(1.0, len(clocks) * 2 * float(special.ndtr(-abs(score)))), slope)
