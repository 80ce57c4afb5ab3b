"""The least cost that lies ahead of each item, from any year and condition, at given prices."""

import math
from dataclasses import dataclass

import numpy as np

from planning.solver.batches import Batch
from planning.solver.conditions import Conditions, Multipliers
from planning.solver.problem import Floats, Ints


class TableOutlook:
    """Lists every condition. `charge` is by year, choice and item, and `per_rate` by year and item."""

    def __init__(
        self, conditions: Conditions, profile: list[Floats], charge: Floats, per_rate: Floats
    ) -> None:
        self.after, self.size = conditions.after, per_rate.shape[1]
        self.start: np.ndarray = np.zeros(self.size, dtype=np.intp)
        self.onward = [profile[-1] * per_rate[-1]]
        for year in range(len(per_rate) - 1, 0, -1):
            following, targets = self.onward[0], self.after[year]
            least = following.take(targets[0], axis=0)
            least += charge[year, 0]
            for choice in range(1, len(targets)):
                value = following.take(targets[choice], axis=0)
                value += charge[year, choice]
                np.minimum(least, value, out=least)
            least += profile[year - 1] * per_rate[year - 1]
            self.onward.insert(0, least)

    def step(self, year: int, condition: np.ndarray, position: Ints) -> tuple[np.ndarray, Floats]:
        """By choice: the condition reached, and the least cost from there on, without the year's charge."""
        targets = self.after[year].take(condition, axis=1)
        return targets, self.onward[year].take(targets * self.size + position)

    def numbered(self, year: int, condition: np.ndarray) -> tuple[Ints, int]:
        """Small whole numbers for the conditions, and a bound on them."""
        return condition, len(self.onward[year])


@dataclass(frozen=True, eq=False)
class _Lines:
    """Costs of the form `fixed + slope × factor`, sorted by item and then by falling slope."""

    item: Ints
    fixed: Floats
    slope: Floats

    def __getitem__(self, kept: np.ndarray) -> "_Lines":
        return _Lines(self.item[kept], self.fixed[kept], self.slope[kept])

    def takes_over_at(self) -> Floats:
        """The factor from which each line is below the one before it."""
        factor = np.full(len(self.item), -math.inf)
        np.divide(np.diff(self.fixed), -np.diff(self.slope), out=factor[1:], where=np.diff(self.item) == 0)
        return factor


class EnvelopeOutlook:
    """For kinds with so many actions that the conditions cannot be listed.

    A condition is then just the factor on the starting rate. Any schedule for the remaining years costs a
    straight line in that factor, and only the few lines on the lower envelope are ever the cheapest.
    """

    def __init__(self, multipliers: Multipliers, charge: Floats, per_rate: Floats) -> None:
        self.multipliers = by_choice = multipliers.by_choice
        size = per_rate.shape[1]
        self.start: np.ndarray = np.ones(size)
        lines = _Lines(np.arange(size), np.zeros(size), per_rate[-1])
        self.onward = [lines]
        for year in range(len(per_rate) - 1, 0, -1):
            item = lines.item
            fixed = (lines.fixed + charge[year][:, item]).ravel()
            slope = (lines.slope * by_choice[:, item] + per_rate[year - 1, item]).ravel()
            lines = _Lines(np.tile(item, len(by_choice)), fixed, slope)[fixed < math.inf]
            lines = _envelope(lines, by_choice.min(axis=0) ** year, by_choice.max(axis=0) ** year)
            self.onward.insert(0, lines)
        self.keys = [_pairs(lines.item, lines.takes_over_at()) for lines in self.onward]

    def step(self, year: int, condition: np.ndarray, position: Ints) -> tuple[np.ndarray, Floats]:
        factor = condition * self.multipliers[:, position]
        line = self.onward[year][np.searchsorted(self.keys[year], _pairs(position, factor), "right") - 1]
        return factor, line.fixed + line.slope * factor

    def numbered(self, year: int, condition: np.ndarray) -> tuple[Ints, int]:
        # The last bits of a product depend on the order of its factors.
        distinct, number = np.unique(condition.view(np.int64) >> 6, return_inverse=True)
        return number, len(distinct)


Outlook = TableOutlook | EnvelopeOutlook


def look_ahead(batch: Batch, charge: Floats, per_rate: Floats) -> Outlook:
    if isinstance(batch.conditions, Multipliers):
        return EnvelopeOutlook(batch.conditions, charge, per_rate)
    return TableOutlook(batch.conditions, batch.profile, charge, per_rate)


def _envelope(lines: _Lines, lowest: Floats, highest: Floats) -> _Lines:
    """The lines that are the cheapest of their item somewhere between its lowest and highest factor."""
    lines = lines[np.lexsort((lines.fixed, -lines.slope, lines.item))]
    lines = lines[(np.diff(lines.item, prepend=-1) != 0) | (np.diff(lines.slope, prepend=math.inf) != 0)]
    while True:
        begins = lines.takes_over_at()
        ends = np.append(begins[1:], -math.inf)
        ends[ends == -math.inf] = math.inf
        useful = (begins < ends) & (ends >= lowest[lines.item]) & (begins <= highest[lines.item])
        if useful.all():
            return lines
        lines = lines[useful]


def _pairs(first: Ints, second: Floats) -> np.ndarray:
    """NumPy orders complex numbers by their real part, then their imaginary part."""
    pairs = np.empty(second.shape, dtype=complex)
    pairs.real, pairs.imag = first, second
    return pairs
