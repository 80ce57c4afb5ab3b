"""The default model: Poisson failures with a gamma factor for each feeder."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from .history import AGE, History
from .regression import Step, chosen_variables

# Records in which every failure falls at one extreme have no finite maximum.
STEEPEST = 4.0
GAMMA_SHAPES = (0.02, 1e5)
SELECTION_FOLDS = 8
CONFIDENCE = 0.95
TAILS = (0.025, 0.975)


@dataclass(frozen=True)
class TrimRates:
    """What a plan needs: each feeder's failures per km a year, under its mean weather."""

    typical: float
    exponent: float
    levels: dict[str, float] = field(default_factory=dict)

    def per_km(self, network: str, years_since_trim: ArrayLike) -> np.ndarray:
        ages = np.maximum(np.asarray(years_since_trim, dtype=float), 1.0)
        return self.levels.get(network, self.typical) * ages**self.exponent

    def has_history(self, network: str) -> bool:
        return network in self.levels

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        return cls(**stored)


@dataclass(frozen=True)
class Forecast:
    """Expected rates, and the shape of the gamma distribution that holds the doubt about each."""

    rate: np.ndarray
    shape: np.ndarray

    def interval(self) -> tuple[np.ndarray, np.ndarray]:
        """95% limits of the expected rate. One year's count varies more."""
        low, high = (special.gammaincinv(self.shape, tail) * self.rate / self.shape for tail in TAILS)
        return low, high


@dataclass(frozen=True)
class Pooled:
    """Arrays by feeder have one more row than the history: a feeder with no records."""

    variables: list[str]
    centres: np.ndarray
    scales: np.ndarray
    coefficients: np.ndarray  # the intercept, then the standardised variables
    covariance: np.ndarray
    gamma_shape: float
    factors: np.ndarray
    factor_shapes: np.ndarray
    factor_slopes: np.ndarray  # how far each log factor falls as each coefficient rises

    def forecast(self, values: Mapping[str, ArrayLike]) -> Forecast:
        """A row for each feeder, then one for a feeder with no history. Values broadcast against rows."""
        design = _design(values, self.variables, self.centres, self.scales)
        rate = self.factors[:, None] * _exp(design @ self.coefficients)
        slopes = design - self.factor_slopes[:, None, :]
        variance = ((slopes @ self.covariance) * slopes).sum(axis=-1)
        return Forecast(rate, 1 / (1 / self.factor_shapes[:, None] + variance))

    def rates(self, values: Mapping[str, ArrayLike]) -> np.ndarray:
        """Expected rates of the history's own feeders."""
        design = _design(values, self.variables, self.centres, self.scales)
        return self.factors[:-1, None] * _exp(design @ self.coefficients)

    def effect(self, variable: str) -> tuple[float, float, float]:
        """The coefficient in the variable's own units (for the age, its exponent), with 95% limits."""
        if variable not in self.variables:
            return 0.0, 0.0, 0.0
        position = self.variables.index(variable)
        value = self.coefficients[position + 1] / self.scales[position]
        margin = special.ndtri(TAILS[1]) * np.sqrt(self.covariance[position + 1, position + 1])
        margin /= self.scales[position]
        return float(value), float(value - margin), float(value + margin)


def fit_pooled(history: History, weather: Sequence[str] = ()) -> Pooled:
    """Maximum likelihood with the factors integrated out. Variables that never vary are left out."""
    variables = [name for name in (AGE, *weather) if history.varies(history.variables[name])]
    columns = [_on_model_scale(name, history.variables[name])[history.recorded] for name in variables]
    centres, scales = np.array([c.mean() for c in columns]), np.array([c.std() for c in columns])
    design = _design(history.variables, variables, centres, scales)
    totals = history.failures.sum(axis=1)
    sufficient = np.einsum("fy,fyp->p", history.failures, design)
    size = max(totals.sum(), 1.0)

    def expectation(coefficients: np.ndarray) -> np.ndarray:
        return history.length * _exp(design @ coefficients)

    def loss(parameters: np.ndarray) -> tuple[float, np.ndarray]:
        coefficients, shape = parameters[:-1], np.exp(parameters[-1])
        expected = expectation(coefficients)
        exposure = expected.sum(axis=1)
        factors, shrink = (shape + totals) / (shape + exposure), np.log1p(exposure / shape)
        mixing = special.gammaln(shape + totals) - special.gammaln(shape) - totals * np.log(shape)
        value = sufficient @ coefficients + (mixing - (shape + totals) * shrink).sum()
        by_coefficient = sufficient - np.tensordot(expected * factors[:, None], design, axes=2)
        by_shape = (special.digamma(shape + totals) - special.digamma(shape) - shrink + 1 - factors).sum()
        return -value / size, -np.append(by_coefficient, by_shape * shape) / size

    level = np.log(max(totals.sum(), 1e-9) / history.length.sum())
    steepest = [
        STEEPEST * (scale if name == AGE else 1) for name, scale in zip(variables, scales, strict=True)
    ]
    found = optimize.minimize(
        loss,
        np.array([level, *np.zeros(len(variables)), 1.0]),
        jac=True,
        method="L-BFGS-B",
        bounds=[(level - 30, level + 30), *((-limit, limit) for limit in steepest), np.log(GAMMA_SHAPES)],
        options={"ftol": 1e-14, "gtol": 1e-9},
    ).x
    coefficients, shape = found[:-1], float(np.exp(found[-1]))

    expected = expectation(coefficients)
    exposure = shape + expected.sum(axis=1)
    factors = (shape + totals) / exposure
    slopes = np.einsum("fy,fyp->fp", expected, design) / exposure[:, None]
    information = np.tensordot(
        design * (expected * factors[:, None])[:, :, None], design, axes=([0, 1], [0, 1])
    )
    information -= (slopes.T * (shape + totals)) @ slopes
    return Pooled(
        variables=variables,
        centres=centres,
        scales=scales,
        coefficients=coefficients,
        covariance=np.linalg.inv(information + 1e-6 * np.eye(len(coefficients))),
        gamma_shape=shape,
        factors=np.append(factors, 1.0),
        factor_shapes=np.append(shape + totals, shape),
        factor_slopes=np.vstack([slopes, np.zeros(len(coefficients))]),
    )


def select_weather(history: History) -> list[Step]:
    """Forward selection of weather by held-out error. The first step is the age alone.

    Feeders share a year's weather, so years are the independent trials: a variable enters when its
    gain over the held-out years is too steady to be chance (a one-sided paired t test).
    """
    years = history.recorded_years
    if len(years) < 3:
        return []

    def squares_by_year(weather: Sequence[str]) -> np.ndarray:
        forecast = history.held_out(
            lambda shown: fit_pooled(shown, weather).rates(history.variables), SELECTION_FOLDS
        )
        return (history.length * (forecast - history.rate) ** 2).sum(axis=0)[years] / history.length.sum()

    best = squares_by_year([])
    steps = [Step({AGE: float(np.sqrt(best.sum()))}, AGE)]
    while True:
        taken = chosen_weather(steps)
        trials = {name: squares_by_year([*taken, name]) for name in history.weather if name not in taken}
        if not trials:
            return steps
        scores = {name: float(np.sqrt(squares.sum())) for name, squares in trials.items()}
        leader = min(scores, key=scores.__getitem__)
        gain = best - trials[leader]
        chance = special.stdtrit(len(years) - 1, CONFIDENCE) * gain.std(ddof=1) / np.sqrt(len(years))
        if not gain.mean() > chance + 1e-6 * best.mean():
            return [*steps, Step(scores, None)]
        steps.append(Step(scores, leader))
        best = trials[leader]


def chosen_weather(steps: Sequence[Step]) -> list[str]:
    return [name for name in chosen_variables(steps) if name != AGE]


def _exp(logs: np.ndarray) -> np.ndarray:
    """Weather far outside the records must not overflow."""
    return np.exp(np.clip(logs, -60.0, 60.0))


def _on_model_scale(name: str, values: ArrayLike) -> np.ndarray:
    numbers = np.asarray(values, dtype=float)
    return np.log(np.maximum(numbers, 1.0)) if name == AGE else numbers


def _design(
    values: Mapping[str, ArrayLike], variables: Sequence[str], centres: np.ndarray, scales: np.ndarray
) -> np.ndarray:
    columns = [
        (_on_model_scale(name, values[name]) - centre) / scale
        for name, centre, scale in zip(variables, centres, scales, strict=True)
    ]
    return np.stack(np.broadcast_arrays(np.ones(np.shape(values[AGE])), *columns), axis=-1)
