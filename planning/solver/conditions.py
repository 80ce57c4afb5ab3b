"""The conditions an item can be in at the end of each year, and which action leads from one to the next."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from planning.solver.problem import Floats, Ints


@dataclass(frozen=True, eq=False)
class Conditions:
    """`after[t][choice, c]` is the condition that a choice in year t leads to from condition c."""

    after: tuple[Ints, ...]

    @property
    def count(self) -> int:
        return sum(int(table.max()) + 1 for table in self.after)


@dataclass(frozen=True, eq=False)
class Multipliers:
    """Stands in for conditions too many to list: each choice's multiplier, by choice and item."""

    by_choice: Floats


@lru_cache(maxsize=32)
def multiplier_conditions(choices: int, years: int) -> Conditions:
    """Multipliers commute, so a condition is how often each choice has been made so far."""
    histories = np.zeros((1, 0), dtype=np.int64)
    after = []
    for year in range(years):
        made = np.repeat(np.arange(choices), len(histories))
        longer = np.sort(np.column_stack([np.tile(histories, (choices, 1)), made]), axis=1)
        codes = longer @ choices ** np.arange(year + 1)
        _, first, condition = np.unique(codes, return_index=True, return_inverse=True)
        after.append(condition.reshape(choices, -1))
        histories = longer[first]
    return Conditions(tuple(after))


def multiplier_profile(conditions: Conditions, multipliers: Floats) -> list[Floats]:
    """By year, the factor on the starting rate in each condition, for `multipliers[choice, item]`."""
    factors = np.ones((1, multipliers.shape[1]))
    profile = []
    for after in conditions.after:
        following = np.empty((after.max() + 1, factors.shape[1]))
        for targets, multiplier in zip(after, multipliers, strict=True):
            following[targets] = factors * multiplier
        factors = following
        profile.append(factors)
    return profile


def trimming_conditions(choices: int, years: int) -> Conditions:
    """Condition 0 is never trimmed in the plan, and condition a is age a. Every choice but 0 trims."""
    after = []
    for year in range(years):
        table = np.ones((choices, year + 1), dtype=np.intp)
        table[0] = np.arange(1, year + 2)
        table[0, 0] = 0
        after.append(table)
    return Conditions(tuple(after))


def trimming_profile(untrimmed: Floats, trimmed: Floats) -> list[Floats]:
    """By year, the rate in each condition, from `untrimmed[item, year]` and `trimmed[item, age - 1]`."""
    years = untrimmed.shape[1]
    return [np.vstack([untrimmed[:, year], trimmed[:, : year + 1].T]) for year in range(years)]
