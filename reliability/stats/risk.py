"""What a fit says about each piece of equipment."""

import numpy as np
from scipy import special

from reliability.stats.distributions import Distribution, exp, log
from reliability.stats.spells import Flags, Floats

FAR_MORE = 2.0
FEWEST_FAILURES = 3
FALSE_DISCOVERIES = 0.05
CELLS = 146
STEPS_PER_CELL = 10
BLOCK = 4096


def _hazard_between(distribution: Distribution, start: Floats, end: Floats) -> Floats:
    with np.errstate(invalid="ignore"):  # both ends overflow far beyond a steep fit: failure is certain
        hazard = distribution.cumulative_hazard(end) - distribution.cumulative_hazard(start)
    return np.where(np.isnan(hazard), np.inf, hazard)


def failure_chance(distribution: Distribution, ages: Floats, period: float) -> Floats:
    """The chance of at least one failure in the period, from each age, with no preventive work."""
    return -np.expm1(-_hazard_between(distribution, ages, ages + period))


def expected_failures(distribution: Distribution, ages: Floats, period: float, minimal: bool) -> Floats:
    """The mean number of failures in the period, from each age, with no preventive work."""
    if minimal:
        return _hazard_between(distribution, ages, ages + period)
    # The first failure falls in some cell of the period, and what follows starts from new.
    from_new = _renewal_function(distribution, period, CELLS * STEPS_PER_CELL)
    in_all = 1 + from_new[STEPS_PER_CELL // 2 :: STEPS_PER_CELL][::-1]
    moments = np.linspace(0, period, CELLS + 1)
    expected = np.empty(ages.size)
    for start in range(0, ages.size, BLOCK):
        block = ages[start : start + BLOCK, None]
        failed = -np.expm1(-_hazard_between(distribution, block, block + moments))
        failed[:, 0] = 0
        expected[start : start + BLOCK] = (np.diff(failed) * in_all).sum(axis=1)
    return expected


def _renewal_function(distribution: Distribution, period: float, steps: int) -> Floats:
    """Mean failures from new at steps + 1 even times, by the midpoint rule on the renewal equation."""
    times = np.linspace(0, period, steps + 1)
    failed, halfway = distribution.failed_by(times), distribution.failed_by(times[1:] - times[1] / 2)
    if halfway[0] > 0.5:  # lives shorter than a step: the long-run rate is reached at once
        return times * exp(-distribution.log_life_until(log(period)))
    rises, total = np.zeros(steps), 0.0
    for step in range(steps):
        rises[step] = (failed[step + 1] + rises[:step] @ halfway[step:0:-1] - total) / (1 - halfway[0])
        total += rises[step]
    return np.r_[0.0, np.cumsum(rises)]


def frequent_failers(failures: Floats, exposure: Floats) -> tuple[Floats, Flags]:
    """Each unit's failures at the family's rate, and whether it has far more than that.

    Far more is at least three, at twice the rate of the rest, and beyond chance by the exact binomial
    test. Benjamini and Hochberg's rule keeps a large family from flagging its merely unlucky units.
    """
    total = failures.sum()
    if not total or not exposure.sum():
        return np.zeros(failures.size), np.zeros(failures.size, dtype=bool)
    share = exposure / exposure.sum()
    chance = np.where(
        failures > 0, special.betainc(np.maximum(failures, 1), total - failures + 1, share), 1.0
    )
    ranked = np.sort(chance)
    passing = ranked[ranked <= FALSE_DISCOVERIES * np.arange(1, ranked.size + 1) / ranked.size]
    far_more = failures * (1 - share) >= FAR_MORE * (total - failures) * share
    return total * share, (chance <= passing.max(initial=-1.0)) & far_more & (failures >= FEWEST_FAILURES)
