"""Yearly records of every feeder, laid out as a grid of feeders by years."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

AGE = "years_since_trim"


@dataclass(frozen=True)
class History:
    """Grids have a row for each feeder and a column for each year. A length of 0 means no record."""

    networks: list[str]
    years: np.ndarray
    length: np.ndarray
    age: np.ndarray
    failures: np.ndarray
    weather: dict[str, np.ndarray]

    @classmethod
    def from_rows(
        cls,
        network: Sequence[str],
        year: ArrayLike,
        length: ArrayLike,
        age: ArrayLike,
        failures: ArrayLike,
        weather: Mapping[str, ArrayLike],
    ) -> Self:
        """One row for each feeder and year. A missing weather value takes its column's mean."""
        networks, row = np.unique(np.asarray(network, dtype=str), return_inverse=True)
        years, column = np.unique(np.asarray(year, dtype=int), return_inverse=True)

        def grid(values: ArrayLike, fill: float) -> np.ndarray:
            cells = np.full((len(networks), len(years)), fill)
            cells[row, column] = np.nan_to_num(np.asarray(values, dtype=float), nan=fill)
            return cells

        columns = {name: np.asarray(values, dtype=float) for name, values in weather.items()}
        return cls(
            networks=networks.tolist(),
            years=years,
            length=grid(length, 0.0),
            age=np.maximum(grid(age, 1.0), 1.0),
            failures=grid(failures, 0.0),
            weather={
                name: grid(values, np.nanmean(values))
                for name, values in columns.items()
                if np.isfinite(values).any()
            },
        )

    @property
    def recorded(self) -> np.ndarray:
        return self.length > 0

    @property
    def rate(self) -> np.ndarray:
        return np.divide(self.failures, self.length, out=np.zeros_like(self.length), where=self.recorded)

    @property
    def variables(self) -> dict[str, np.ndarray]:
        return {AGE: self.age, **self.weather}

    @property
    def recorded_years(self) -> np.ndarray:
        """Positions of the years that have any record."""
        return np.flatnonzero(self.recorded.any(axis=0))

    @property
    def oldest(self) -> int:
        """The most years since trimming on record."""
        return int(np.ceil(self.age[self.recorded].max()))

    def latest(self, grid: np.ndarray) -> np.ndarray:
        """Each feeder's value in its last recorded year."""
        last = len(self.years) - 1 - self.recorded[:, ::-1].argmax(axis=1)
        return grid[np.arange(len(self.networks)), last]

    def feeder_means(self, grid: np.ndarray) -> np.ndarray:
        """Each feeder's mean over its recorded years, or the mean of all where it has none."""
        count = self.recorded.sum(axis=1)
        total = (grid * self.recorded).sum(axis=1)
        return np.where(count > 0, total / np.maximum(count, 1), total.sum() / count.sum())

    def varies(self, grid: np.ndarray) -> bool:
        values = grid[self.recorded]
        return bool(np.ptp(values) > 1e-9 * np.abs(values).max())

    def without(self, columns: ArrayLike) -> Self:
        keep = ~np.isin(np.arange(len(self.years)), columns)
        return replace(self, length=self.length * keep, failures=self.failures * keep)

    def error(self, forecast: np.ndarray) -> float:
        """Root mean square error of the rate, weighted by length."""
        return float(np.sqrt((self.length * (forecast - self.rate) ** 2).sum() / self.length.sum()))

    def feeder_errors(self, forecast: np.ndarray) -> np.ndarray:
        return np.sqrt((self.length * (forecast - self.rate) ** 2).sum(axis=1) / self.length.sum(axis=1))

    def held_out(self, forecast: Callable[[Self], np.ndarray], most_folds: int | None = None) -> np.ndarray:
        """Each year's rates as `forecast` gives them when shown only the other years."""
        years = self.recorded_years
        folds = min(len(years), most_folds or len(years))
        rates = np.zeros_like(self.length)
        for fold in range(folds):
            hidden = years[fold::folds]
            rates = np.where(
                np.isin(np.arange(len(self.years)), hidden), forecast(self.without(hidden)), rates
            )
        return rates
