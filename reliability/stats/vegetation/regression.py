"""The model of Alves and Velozo (2012): a linear regression for each feeder, all solved at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .history import AGE, History

PUBLISHED_VARIABLES = (AGE, "precipitation", "max_temperature", "min_temperature")
FORGETTING = 0.98
# The paper fits six years together. Each later year is a recursive update.
FIRST_YEARS = 6


@dataclass(frozen=True)
class Regression:
    variables: list[str]
    coefficients: np.ndarray  # a row for each feeder: the intercept, then the variables
    adjusted_r2: np.ndarray  # NaN where the feeder has too few years
    determined: np.ndarray  # whether the feeder's years fix every coefficient, with one to spare

    def rates(self, values: Mapping[str, ArrayLike]) -> np.ndarray:
        """A row of rates for each feeder. Each value broadcasts against those rows."""
        rates = self.coefficients[:, :1]
        for position, name in enumerate(self.variables, start=1):
            rates = rates + self.coefficients[:, position, None] * np.asarray(values[name])
        return rates + np.zeros(np.shape(values[AGE]))


@dataclass(frozen=True)
class Step:
    """One round of forward selection: each candidate's score, and the one taken, if any."""

    scores: dict[str, float]
    chosen: str | None


def year_weights(history: History, forgetting: float) -> np.ndarray:
    """The weights under which least squares equals the paper's recursion, its equations 8 and 9.

    Each update multiplies X'X and X'y by the forgetting factor and adds the new year. Solving the
    weighted rows gives the same coefficients without squaring the condition number.
    """
    position = history.recorded.cumsum(axis=1)
    later_updates = np.maximum(position[:, -1:] - np.maximum(position, FIRST_YEARS), 0)
    return history.recorded * forgetting**later_updates


def fit_regression(
    history: History, variables: Sequence[str], used: np.ndarray | None = None, forgetting: float = FORGETTING
) -> Regression:
    """Least squares, of minimum norm where years are too few. `used` picks each feeder's variables."""
    design = np.stack([np.ones_like(history.age), *(history.variables[name] for name in variables)], axis=2)
    if used is None:
        used = np.ones((len(design), len(variables)), dtype=bool)
    design[:, :, 1:] *= used[:, None, :]
    weights, rate = year_weights(history, forgetting), history.rate
    root = np.sqrt(weights)
    weighted = design * root[:, :, None]
    inverse = np.linalg.pinv(weighted, rcond=1e-11)
    coefficients = np.einsum("fpy,fy->fp", inverse, rate * root)
    coefficients[:, 1:] *= used
    rank = np.einsum("fpy,fyp->f", inverse, weighted).round()

    years, size = history.recorded.sum(axis=1), used.sum(axis=1) + 1
    coefficients[years == 0, 0] = history.failures.sum() / history.length.sum()
    residual = (weights * (rate - np.einsum("fyp,fp->fy", design, coefficients)) ** 2).sum(axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = (weights * rate).sum(axis=1, keepdims=True) / weights.sum(axis=1, keepdims=True)
        spread = (weights * (rate - mean) ** 2).sum(axis=1)
        adjusted = 1 - residual / spread * (years - 1) / (years - size)
    scored = (years > size) & (spread > 1e-18)
    return Regression(
        list(variables), coefficients, np.where(scored, adjusted, np.nan), (years > size) & (rank == size)
    )


def select_for_all(history: History) -> list[Step]:
    """Forward selection made once for all feeders, by the mean of the paper's adjusted R²."""

    def papers_r2(variables: list[str]) -> np.ndarray:
        # Its equation 7 does not count the intercept, so it accepts variables more readily.
        spare = np.maximum(history.recorded.sum(axis=1) - len(variables), 1)
        return 1 - (1 - fit_regression(history, variables).adjusted_r2) * (spare - 1) / spare

    steps: list[Step] = []
    best = 0.0
    while True:
        taken = chosen_variables(steps)
        fits = {name: papers_r2([*taken, name]) for name in history.variables if name not in taken}
        scores = {name: float(np.nanmean(fit)) for name, fit in fits.items() if np.isfinite(fit).any()}
        if not scores:
            return steps
        leader = max(scores, key=scores.__getitem__)
        if scores[leader] <= best + 1e-9:
            return [*steps, Step(scores, None)]
        steps.append(Step(scores, leader))
        best = scores[leader]


def chosen_variables(steps: Sequence[Step]) -> list[str]:
    return [step.chosen for step in steps if step.chosen]


def select_per_feeder(history: History) -> Regression:
    """Forward selection made by each feeder for itself, by the usual adjusted R²."""
    names = list(history.variables)
    used = np.zeros((len(history.networks), len(names)), dtype=bool)
    best = np.zeros(len(used))
    while True:
        trials = [fit_regression(history, names, used | added) for added in np.eye(len(names), dtype=bool)]
        scores = np.nan_to_num(np.column_stack([trial.adjusted_r2 for trial in trials]), nan=-np.inf)
        scores[used] = -np.inf
        better = scores.max(axis=1) > best + 1e-9
        if not better.any():
            return fit_regression(history, names, used)
        used[better, scores.argmax(axis=1)[better]] = True
        best[better] = scores.max(axis=1)[better]


def importance(history: History, regression: Regression) -> dict[str, float]:
    """The mean change in a feeder's rate for one standard deviation of each variable, up or down."""
    effects = {}
    for position, name in enumerate(regression.variables, start=1):
        grid = history.variables[name]
        deviation = np.sqrt(history.feeder_means((grid - history.feeder_means(grid)[:, None]) ** 2))
        effect = np.abs(regression.coefficients[:, position]) * deviation
        effects[name] = float(np.average(effect, weights=history.length.sum(axis=1)))
    return effects
