"""The three lifetime distributions.

Their primitives take and return logarithms, because real fits reach scales such as 6e21.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliability.stats.spells import Floats

LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)


def exp(value: ArrayLike) -> Floats:
    """The exponential, where overflowing to infinity is an answer."""
    with np.errstate(over="ignore"):
        return np.exp(np.asarray(value, dtype=float))


def log(value: ArrayLike) -> Floats:
    """The logarithm, where minus infinity at zero is an answer."""
    with np.errstate(divide="ignore"):
        return np.log(np.asarray(value, dtype=float))


class Distribution(ABC):
    name: ClassVar[str]

    @property
    @abstractmethod
    def parameters(self) -> dict[str, float]: ...

    @property
    @abstractmethod
    def log_mean(self) -> float: ...

    @abstractmethod
    def hazard_until(self, log_age: ArrayLike) -> Floats:
        """The cumulative hazard, -log R."""

    @abstractmethod
    def log_age_at(self, cumulative_hazard: ArrayLike) -> Floats:
        """The inverse of `hazard_until`."""

    @abstractmethod
    def log_hazard(self, log_age: ArrayLike) -> Floats: ...

    @abstractmethod
    def log_mean_below(self, log_age: ArrayLike) -> Floats:
        """The integral of x f(x) from 0 to the age."""

    @abstractmethod
    def log_mean_above(self, log_age: ArrayLike) -> Floats:
        """The integral of x f(x) from the age to infinity."""

    def log_life_until(self, log_age: ArrayLike) -> Floats:
        """The integral of R from 0 to the age: the mean life when renewed at that age."""
        return np.logaddexp(self.log_mean_below(log_age), np.subtract(log_age, self.hazard_until(log_age)))

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return self.hazard_until(log(age))

    def survival(self, age: ArrayLike) -> Floats:
        return np.exp(-self.cumulative_hazard(age))

    def failed_by(self, age: ArrayLike) -> Floats:
        return -np.expm1(-self.cumulative_hazard(age))

    def quantile(self, share: ArrayLike) -> Floats:
        return exp(self.log_age_at(-np.log1p(-np.asarray(share, dtype=float))))

    @property
    def mean(self) -> float:
        return float(exp(self.log_mean))


@dataclass(frozen=True)
class Weibull(Distribution):
    name: ClassVar[str] = "weibull"
    log_scale: float
    shape: float = 1.0

    @property
    def scale(self) -> float:
        return float(exp(self.log_scale))

    @property
    def parameters(self) -> dict[str, float]:
        return {"scale": self.scale, "shape": self.shape}

    @property
    def log_mean(self) -> float:
        return float(self.log_scale + special.gammaln(1 + 1 / self.shape))

    def hazard_until(self, log_age: ArrayLike) -> Floats:
        return exp(self.shape * np.subtract(log_age, self.log_scale))

    def log_age_at(self, cumulative_hazard: ArrayLike) -> Floats:
        return self.log_scale + log(cumulative_hazard) / self.shape

    def log_hazard(self, log_age: ArrayLike) -> Floats:
        return np.log(self.shape) - self.log_scale + (self.shape - 1) * np.subtract(log_age, self.log_scale)

    def log_mean_below(self, log_age: ArrayLike) -> Floats:
        return self.log_mean + log(special.gammainc(1 + 1 / self.shape, self.hazard_until(log_age)))

    def log_mean_above(self, log_age: ArrayLike) -> Floats:
        return self.log_mean + log(special.gammaincc(1 + 1 / self.shape, self.hazard_until(log_age)))


@dataclass(frozen=True)
class Exponential(Weibull):
    """The Weibull of shape 1."""

    name: ClassVar[str] = "exponential"

    @property
    def parameters(self) -> dict[str, float]:
        return {"rate": float(exp(-self.log_scale))}


@dataclass(frozen=True)
class Lognormal(Distribution):
    name: ClassVar[str] = "lognormal"
    mu: float
    sigma: float

    @property
    def parameters(self) -> dict[str, float]:
        return {"mu": self.mu, "sigma": self.sigma}

    @property
    def log_mean(self) -> float:
        return self.mu + self.sigma**2 / 2

    def _standard(self, log_age: ArrayLike) -> Floats:
        return np.subtract(log_age, self.mu) / self.sigma

    def hazard_until(self, log_age: ArrayLike) -> Floats:
        return -special.log_ndtr(-self._standard(log_age))

    def log_age_at(self, cumulative_hazard: ArrayLike) -> Floats:
        return self.mu - self.sigma * special.ndtri_exp(np.negative(cumulative_hazard))

    def log_hazard(self, log_age: ArrayLike) -> Floats:
        log_density = -(self._standard(log_age) ** 2) / 2 - LOG_ROOT_TWO_PI - np.log(self.sigma) - log_age
        return log_density + self.hazard_until(log_age)

    def log_mean_below(self, log_age: ArrayLike) -> Floats:
        return self.log_mean + special.log_ndtr(self._standard(log_age) - self.sigma)

    def log_mean_above(self, log_age: ArrayLike) -> Floats:
        return self.log_mean + special.log_ndtr(self.sigma - self._standard(log_age))


def from_parameters(name: str, parameters: dict[str, float]) -> Distribution:
    """The distribution whose `name` and `parameters` were stored."""
    if name == Lognormal.name:
        return Lognormal(parameters["mu"], parameters["sigma"])
    if name == Exponential.name:
        return Exponential(-math.log(parameters["rate"]))
    return Weibull(math.log(parameters["scale"]), parameters["shape"])
