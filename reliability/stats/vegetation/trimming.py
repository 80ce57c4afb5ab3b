"""What a steady trimming cycle does to failures and cost."""

from dataclasses import dataclass

import numpy as np

from .history import History

LONGEST_CYCLE = 15


@dataclass(frozen=True)
class Cycles:
    """Yearly means, with a row for each feeder and a column for each cycle from one year up."""

    failures: np.ndarray
    cost: np.ndarray  # NaN for a feeder whose costs are not known

    @property
    def cheapest(self) -> np.ndarray:
        """Each feeder's cheapest cycle in years, or 0 where its costs are not known."""
        return np.where(np.isnan(self.cost[:, 0]), 0, self.cost.argmin(axis=1) + 1)


def compare_cycles(
    rates: np.ndarray, length: np.ndarray, trim_cost: np.ndarray, failure_cost: np.ndarray
) -> Cycles:
    """A cycle of n years lives through ages 1 to n and pays for one trim. `rates` has a column an age."""
    years = np.arange(1, rates.shape[1] + 1)
    failures = rates.cumsum(axis=1) / years * length[:, None]
    return Cycles(failures, failures * failure_cost[:, None] + (trim_cost * length)[:, None] / years)


def recorded_cycles(history: History) -> np.ndarray:
    """The age at which each feeder was last trimmed, or 0 where its records show no trim."""
    cycles = np.zeros(len(history.networks), dtype=int)
    for column in np.flatnonzero(np.diff(history.years) == 1):
        before, after = history.age[:, column], history.age[:, column + 1]
        trimmed = history.recorded[:, column] & history.recorded[:, column + 1] & (after < 2)
        cycles[trimmed] = before[trimmed].round()
    return cycles
