"""Every model fitted to one history, with its errors side by side."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from assetmaint.messages import Message, Refused

from .history import AGE, History
from .pooled import TAILS, Forecast, Pooled, TrimRates, chosen_weather, fit_pooled, select_weather
from .regression import (
    PUBLISHED_VARIABLES,
    Regression,
    Step,
    chosen_variables,
    fit_regression,
    select_for_all,
    select_per_feeder,
)

REGRESSIONS: dict[str, Callable[[History], Regression]] = {
    "feeder_mean": lambda history: fit_regression(history, [], forgetting=1.0),
    "simple": lambda history: fit_regression(history, [AGE]),
    "published": lambda history: fit_regression(
        history, [name for name in PUBLISHED_VARIABLES if name in history.variables]
    ),
    "selected": lambda history: fit_regression(history, chosen_variables(select_for_all(history))),
    "per_feeder": select_per_feeder,
}


@dataclass(frozen=True)
class Errors:
    """Length-weighted RMSE of the rate, over all records and for each feeder."""

    overall: float
    by_feeder: np.ndarray


@dataclass(frozen=True)
class Outlook:
    """Rates with a row for each feeder and a column for each age. `pooled` adds a feeder with no history."""

    ages: np.ndarray
    pooled: Forecast
    published: np.ndarray


@dataclass(frozen=True)
class Analysis:
    history: History
    pooled: Pooled
    weather_steps: list[Step]
    regressions: dict[str, Regression]
    regression_steps: list[Step]
    fitted: dict[str, Errors]
    held_out: dict[str, Errors]  # empty when there is only one year
    pooled_rates: np.ndarray  # for each record: held out, or fitted when there is only one year
    coverage: float | None  # the share of held-out counts inside the pooled model's 95% limits

    def outlook(self, oldest: int | None = None, weather: Mapping[str, float] | None = None) -> Outlook:
        """Forecasts from age 1 on, under the weather given and each feeder's mean for the rest."""
        ages = np.arange(1, (oldest or self.history.oldest) + 1)
        values = _conditions(self.history, ages, weather or {})
        own_feeders = {name: grid[:-1] for name, grid in values.items()}
        return Outlook(ages, self.pooled.forecast(values), self.regressions["published"].rates(own_feeders))

    def trim_rates(self) -> TrimRates:
        return _trim_rates(self.history, self.pooled)


def analyse(history: History) -> Analysis:
    if not history.failures.any():
        raise Refused(Message("The vegetation records hold no failure, so there is nothing to forecast."))
    steps = select_weather(history)
    pooled = fit_pooled(history, chosen_weather(steps))
    regressions = {name: fit(history) for name, fit in REGRESSIONS.items()}
    fitted = {"pooled": pooled.rates(history.variables)}
    fitted |= {name: regression.rates(history.variables) for name, regression in regressions.items()}

    held_out, coverage = {}, None
    if len(history.recorded_years) > 1:
        # Each fold selects its variables afresh, so that selection cannot see the year it is judged on.
        rates, shapes = history.held_out(partial(_pooled_forecast, history))
        held_out["pooled"], coverage = rates, _coverage(history, Forecast(rates, shapes))
        for name, fit in REGRESSIONS.items():
            held_out[name] = history.held_out(partial(_regression_forecast, history, fit))

    def errors(forecasts: dict[str, np.ndarray]) -> dict[str, Errors]:
        return {name: Errors(history.error(f), history.feeder_errors(f)) for name, f in forecasts.items()}

    return Analysis(
        history=history,
        pooled=pooled,
        weather_steps=steps,
        regressions=regressions,
        regression_steps=select_for_all(history),
        fitted=errors(fitted),
        held_out=errors(held_out),
        pooled_rates=(held_out or fitted)["pooled"],
        coverage=coverage,
    )


def trim_rates(history: History) -> TrimRates | None:
    """The pooled model's rates alone, without the comparison of models. None with no failure on record."""
    return _trim_rates(history, _select_and_fit(history)) if history.failures.any() else None


def _select_and_fit(history: History) -> Pooled:
    return fit_pooled(history, chosen_weather(select_weather(history)))


def _pooled_forecast(history: History, shown: History) -> np.ndarray:
    values = {name: np.vstack([grid, grid[-1:]]) for name, grid in history.variables.items()}
    forecast = _select_and_fit(shown).forecast(values)
    return np.stack([forecast.rate[:-1], forecast.shape[:-1]])


def _regression_forecast(
    history: History, fit: Callable[[History], Regression], shown: History
) -> np.ndarray:
    return fit(shown).rates(history.variables)


def _coverage(history: History, forecast: Forecast) -> float:
    """A Poisson count with a gamma mean is negative binomial."""
    shape, count = forecast.shape[history.recorded], history.failures[history.recorded].round()
    chance = shape / (shape + (forecast.rate * history.length)[history.recorded])
    at_most = special.betainc(shape, count + 1, chance)
    fewer = np.where(count > 0, special.betainc(shape, np.maximum(count, 1), chance), 0.0)
    return float(((at_most >= TAILS[0]) & (fewer < TAILS[1])).mean())


def _conditions(history: History, ages: np.ndarray, weather: Mapping[str, float]) -> dict[str, np.ndarray]:
    rows = len(history.networks) + 1
    values = {AGE: np.tile(ages, (rows, 1))}
    for name, grid in history.weather.items():
        means = np.append(history.feeder_means(grid), grid[history.recorded].mean())
        values[name] = (np.full(rows, weather[name]) if name in weather else means)[:, None]
    return values


def _trim_rates(history: History, pooled: Pooled) -> TrimRates:
    *levels, typical = pooled.forecast(_conditions(history, np.array([1]), {})).rate[:, 0].tolist()
    return TrimRates(typical, pooled.effect(AGE)[0], dict(zip(history.networks, levels, strict=True)))
