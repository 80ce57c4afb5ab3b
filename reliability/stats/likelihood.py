"""What the maximum-likelihood fits have in common."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from assetmaint.messages import Message
from reliability.stats.distributions import Distribution
from reliability.stats.spells import Spells

# A 95% interval holds the parameters whose log-likelihood is within this of the maximum.
DROP = float(special.chdtri(1, 0.05)) / 2
Z_95 = float(special.ndtri(0.975))

Interval = tuple[float, float]


class NoMaximum(Exception):
    """The likelihood has no maximum, so there is no fit to give."""

    def __init__(self, reason: Message) -> None:
        super().__init__(reason)
        self.reason = reason


NO_FAILURES = Message("there are no failures")
TIED_AT_THE_END = Message("every failure is at the longest time, so the likelihood grows without limit")
ONLY_LATE_ENTRIES = Message(
    "no spell was watched from new and the failures come early, so the likelihood has no peak"
)
OUT_OF_RANGE = Message("its parameters are too large or too small to compute")


@dataclass(frozen=True)
class Fit:
    distribution: Distribution
    log_likelihood: float
    standard_errors: dict[str, float]
    trace_contour: Callable[[], list[Distribution]]

    @property
    def aic(self) -> float:
        return 2 * len(self.distribution.parameters) - 2 * self.log_likelihood

    @cached_property
    def contour(self) -> list[Distribution]:
        """Distributions around the fit whose log-likelihood is `DROP` below it."""
        return self.trace_contour()

    def interval(self, quantity: Callable[[Distribution], float]) -> Interval:
        """The 95% profile-likelihood interval of any quantity: its range over the contour."""
        return span(quantity(each) for each in [self.distribution, *self.contour])

    @cached_property
    def intervals(self) -> dict[str, Interval]:
        around = [each.parameters for each in self.contour]
        return {name: span(each[name] for each in around) for name in self.distribution.parameters}


def span(values: Iterable[float]) -> Interval:
    listed = np.fromiter(values, dtype=float)
    return float(np.nanmin(listed)), float(np.nanmax(listed))


def log_likelihood(distribution: Distribution, spells: Spells) -> float:
    at_failures = distribution.log_hazard(np.log(spells.time[spells.failed]))
    survived = distribution.cumulative_hazard(spells.time) - distribution.cumulative_hazard(spells.entry)
    return float((spells.count[spells.failed] * at_failures).sum() - (spells.count * survived).sum())


def log_lengths(spells: Spells, rows: np.ndarray) -> np.ndarray:
    """log(time / entry) of some late entries, exact even for the shortest spells."""
    with np.errstate(over="ignore"):
        return np.log1p((spells.time[rows] - spells.entry[rows]) / spells.entry[rows])
