"""Spells: the rows of (time, failed, entry) that every fit reads."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Spells:
    """Each row was watched from the age `entry` to the age `time`, and stands for `count` alike.

    `unit` numbers the equipment of each row from 0, where that is known.
    """

    time: Floats
    failed: Flags
    entry: Floats
    count: Floats
    unit: Indices | None = None

    @classmethod
    def of(
        cls,
        time: ArrayLike,
        failed: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        count: ArrayLike | None = None,
        unit: ArrayLike | None = None,
    ) -> Self:
        """Checked spells. By default every row is one failure, watched from new."""
        ages = np.asarray(time, dtype=float)
        spells = cls(
            ages,
            np.ones(ages.size, dtype=bool) if failed is None else np.asarray(failed, dtype=bool),
            np.zeros(ages.size) if entry is None else np.asarray(entry, dtype=float),
            np.ones(ages.size) if count is None else np.asarray(count, dtype=float),
            None if unit is None else np.asarray(unit, dtype=np.intp),
        )
        valid = (spells.entry >= 0) & (ages > spells.entry) & (ages < np.inf) & (spells.count > 0)
        if not valid.all():
            raise ValueError(f"spell {valid.argmin()} needs 0 <= entry < time and a positive count")
        return spells

    @classmethod
    def of_repairs(cls, unit: Indices, time: Floats, failed: Flags) -> Self:
        """Spells of repairable units: each event ends one, and the next enters at that age.

        Failures of a unit at one age each count, as the power-law likelihood requires: the later ones
        get the shortest spell that floating point can hold.
        """
        order = np.lexsort((~failed, time, unit))
        unit, time, failed = unit[order], time[order], failed[order]
        entry = np.where(first_of_each(unit), 0.0, np.roll(time, 1))
        entry = np.where(failed & (entry == time), np.nextafter(time, 0), entry)
        kept = time > entry
        return cls.of(time[kept], failed[kept], entry[kept], unit=unit[kept])

    @property
    def size(self) -> int:
        return round(self.count.sum())

    @property
    def failures(self) -> int:
        return round(self.count[self.failed].sum())

    @property
    def oldest(self) -> float:
        return float(self.time.max(initial=0.0))


def first_of_each(keys: NDArray) -> Flags:
    """Where each run of equal keys begins."""
    first = np.ones(keys.size, dtype=bool)
    first[1:] = keys[1:] != keys[:-1]
    return first


def sum_at_risk(spells: Spells, ages: Floats, values: Floats) -> Floats:
    """For each of the sorted ages, the sum of `values` over the spells with entry < age <= time."""
    slots = ages.size + 1
    joins = np.bincount(np.searchsorted(ages, spells.entry, side="right"), values, slots)
    leaves = np.bincount(np.searchsorted(ages, spells.time, side="right"), values, slots)
    return np.cumsum(joins - leaves, dtype=float)[:-1]


def risk_table(spells: Spells) -> tuple[Floats, Floats, Floats]:
    """The distinct ages at failure, with the failures and the number at risk at each."""
    ages, which = np.unique(spells.time[spells.failed], return_inverse=True)
    failures = np.bincount(which, spells.count[spells.failed], ages.size).astype(float)
    return ages, failures, sum_at_risk(spells, ages, spells.count)
