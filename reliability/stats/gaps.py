"""The gap method as published: complete gaps between linked failures, judged by chi-square."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from assetmaint.json_values import plain
from assetmaint.messages import Message
from reliability.stats.cycles import CutOff
from reliability.stats.distributions import Distribution
from reliability.stats.spells import Floats, Spells
from reliability.stats.survival import fit_all

BINS = 10
SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class ChiSquare:
    statistic: float
    degrees_of_freedom: int
    p_value: float
    critical_value: float

    @property
    def rejected(self) -> bool:
        return self.statistic > self.critical_value


def chi_square(counts: ArrayLike, parameters: int) -> ChiSquare:
    """Pearson's test of counts in equally likely classes."""
    observed = np.asarray(counts, dtype=float)
    statistic = float(((observed - observed.mean()) ** 2).sum() / observed.mean())
    freedom = observed.size - 1 - parameters
    p_value, critical = special.chdtrc(freedom, statistic), special.chdtri(freedom, SIGNIFICANCE)
    return ChiSquare(statistic, freedom, float(p_value), float(critical))


def _judge(distribution: Distribution, gaps: Floats, ratio: float) -> dict[str, Any]:
    deciles = distribution.quantile(np.arange(1, BINS) / BINS)
    observed = np.bincount(np.searchsorted(deciles, gaps), minlength=BINS)
    test = chi_square(observed, len(distribution.parameters))
    return {
        **distribution.parameters,
        **vars(test),
        "rejected": test.rejected,
        "deciles": deciles,
        "observed": observed,
        "expected": gaps.size / BINS,
        "cycle": CutOff(distribution, ratio).cycle,
    }


def gap_method(gaps: Floats, ratio: float, min_gaps: int) -> tuple[dict[str, Any], list[Message]]:
    """Its result as JSON, and its notes."""
    result: dict[str, Any] = {"gaps": gaps.size, "needed": min_gaps, "best": None, "cycle": None, "fits": {}}
    if gaps.size < max(min_gaps, 1):
        too_few = Message(
            "The gap method has insufficient data. Gaps between linked failures: {gaps}. Needed: {needed}.",
            gaps=gaps.size,
            needed=min_gaps,
        )
        return result, [too_few]
    fits = fit_all(Spells.of(gaps))
    judged = {name: _judge(fit.distribution, gaps, ratio) for name, fit in fits.found.items()}
    # With thousands of gaps every p-value can underflow to zero.
    best = max(judged, key=lambda name: (judged[name]["p_value"], -judged[name]["statistic"]))
    counts, edges = np.histogram(gaps, BINS, range=(0, gaps.max()))
    all_rejected = all(each["rejected"] for each in judged.values())
    result |= {
        "best": best,
        "cycle": judged[best]["cycle"],
        "fits": judged,
        "all_rejected": all_rejected,
        "histogram": {"edges": edges, "counts": counts},
    }
    rejection = Message("In the gap method, the chi-square test rejects every distribution at the 5% level.")
    return plain(result), [rejection] if all_rejected else []
