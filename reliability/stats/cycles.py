"""The three cycle formulas. Costs are in units of the preventive cost; `ratio` is Kc / Kp.

A cycle of infinity means running to failure. Each optimum is the root of its first-order condition,
so the edge of a search is never taken for one.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from reliability.stats.distributions import Distribution, Weibull, exp, log
from reliability.stats.likelihood import Interval
from reliability.stats.spells import Floats

NEAR_BEST = 0.02
# Roots are bracketed between these cumulative hazards. Past the last, R(t) underflows.
HAZARDS = np.r_[np.geomspace(1e-300, 1e-7, 12), np.geomspace(1e-6, 650, 72)]
# A smaller saving is rounding error.
SMALLEST_SAVING = 1e-9


@dataclass(frozen=True)
class Policy(ABC):
    """The cost of a preventive cycle, as a function of its length."""

    distribution: Distribution
    ratio: float

    @abstractmethod
    def cost(self, cycle: ArrayLike) -> Floats:
        """At finite cycles."""

    @property
    @abstractmethod
    def cost_without_cycle(self) -> float: ...

    @abstractmethod
    def _optimum(self) -> float: ...

    @cached_property
    def cycle(self) -> float:
        return self._optimum() or math.inf  # zero is an underflow, not an optimum

    def cost_at(self, cycle: float) -> float:
        return float(self.cost(cycle)) if cycle < math.inf else self.cost_without_cycle

    def saving(self, cycle: float, against: float = math.inf) -> float:
        """The share of the cost at the cycle `against` that `cycle` saves."""
        if cycle == against:
            return 0.0
        with np.errstate(all="ignore"):
            return float(1 - np.divide(self.cost_at(cycle), self.cost_at(against)))

    def near_best(self) -> Interval | None:
        """The cycles around the best that cost at most 2% more."""
        ceiling = (1 + NEAR_BEST) * self.cost_at(self.cycle)
        if self.cycle == math.inf or not 0 < ceiling < math.inf:
            return None
        steps = np.r_[0.0, np.geomspace(1e-9, 600, 120)]

        def edge(sign: int) -> float:
            def excess(step: ArrayLike) -> Floats:
                return self.cost(exp(math.log(self.cycle) + sign * np.asarray(step))) / ceiling - 1

            return self.cycle * float(exp(sign * _first_rise(excess, steps)))

        return edge(-1), edge(1)


class CutOff(Policy):
    """Kc F(t) + (Kp / t) times the integral of x f(x) from t on: the published equation 9."""

    def cost(self, cycle: ArrayLike) -> Floats:
        unused_life = exp(self.distribution.log_mean_above(log(cycle)) - log(cycle))
        return self.ratio * self.distribution.failed_by(cycle) + unused_life

    @property
    def cost_without_cycle(self) -> float:
        return self.ratio

    def _optimum(self) -> float:
        if self.ratio <= 1:
            return math.inf
        life = self.distribution

        def slope(log_age: ArrayLike) -> Floats:
            log_density = life.log_hazard(log_age) - life.hazard_until(log_age)
            above = life.log_mean_above(log_age)
            return math.log(self.ratio - 1) + log_density + np.multiply(2, log_age) - above

        return float(exp(_first_rise(slope, life.log_age_at(HAZARDS))))


class AgeReplacement(Policy):
    """(Kp R(t) + Kc F(t)) over the mean life: the cost a day when a failure also renews."""

    def cost(self, cycle: ArrayLike) -> Floats:
        spent = 1 + (self.ratio - 1) * self.distribution.failed_by(cycle)
        return exp(log(spent) - self.distribution.log_life_until(log(cycle)))

    @property
    def cost_without_cycle(self) -> float:
        return float(exp(math.log(self.ratio) - self.distribution.log_mean))

    def _optimum(self) -> float:
        life = self.distribution
        if self.ratio <= 1 or (isinstance(life, Weibull) and life.shape <= 1):
            return math.inf

        def slope(log_age: ArrayLike) -> Floats:
            failed = -np.expm1(-life.hazard_until(log_age))
            return (
                exp(life.log_hazard(log_age) + life.log_life_until(log_age)) - failed - 1 / (self.ratio - 1)
            )

        # A lognormal's hazard falls again, so its cost can have a dip that running to failure beats.
        cycle = float(exp(_first_rise(slope, life.log_age_at(HAZARDS))))
        return cycle if cycle > 0 and self.saving(cycle) > SMALLEST_SAVING else math.inf


@dataclass(frozen=True)
class Overhaul(Policy):
    """(Kp + Kc (t / scale)^shape) / t: the cost a day when repairs leave the age as it was."""

    distribution: Weibull

    def cost(self, cycle: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return (1 + self.ratio * self.distribution.cumulative_hazard(cycle)) / np.asarray(cycle)

    @property
    def cost_without_cycle(self) -> float:
        if self.distribution.shape == 1:
            return self.ratio * float(exp(-self.distribution.log_scale))
        return math.inf if self.distribution.shape > 1 else 0.0

    def _optimum(self) -> float:
        if self.distribution.shape <= 1:
            return math.inf
        return float(exp(self.distribution.log_age_at(1 / (self.ratio * (self.distribution.shape - 1)))))


def economic_policy(distribution: Distribution, ratio: float, minimal: bool) -> Policy:
    if not minimal:
        return AgeReplacement(distribution, ratio)
    if not isinstance(distribution, Weibull):
        raise TypeError("minimal repair needs the power-law process")
    return Overhaul(distribution, ratio)


def _first_rise(function: Callable[[ArrayLike], Floats], grid: Floats) -> float:
    """Where the function first rises through zero along the grid, else infinity."""
    with np.errstate(all="ignore"):
        values = function(grid)
        rises = np.flatnonzero((values[:-1] <= 0) & (values[1:] > 0))
        if not rises.size:
            return math.inf
        low, high = grid[rises[0]], grid[rises[0] + 1]
        try:
            return optimize.brentq(lambda x: min(max(float(function(x)), -1e9), 1e9), low, high, xtol=1e-13)
        except (ValueError, RuntimeError):  # an underflow met NaN inside the bracket
            return math.inf
