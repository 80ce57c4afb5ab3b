import math

import numpy as np
import pytest
from scipy import stats

from reliability.stats.distributions import Exponential, Weibull
from reliability.stats.risk import expected_failures, failure_chance, frequent_failers

AGES = np.array([0.0, 150.0, 900.0])


def test_the_chance_is_conditional_on_the_age():
    peer = stats.weibull_min(2.5, scale=800)
    expected = 1 - peer.sf(AGES + 365) / peer.sf(AGES)
    assert failure_chance(Weibull(math.log(800), 2.5), AGES, 365) == pytest.approx(expected)


@pytest.mark.parametrize("minimal", [False, True])
@pytest.mark.parametrize("mean", [20, 5000])
def test_a_steady_rate_expects_the_rate_times_the_period(mean, minimal):
    assert expected_failures(Exponential(math.log(mean)), AGES, 365, minimal) == pytest.approx(
        365 / mean, rel=1e-3
    )


@pytest.mark.parametrize("shape", [0.6, 3.0])
def test_renewed_equipment_matches_a_simulation(shape):
    draws = np.random.default_rng(4).exponential(size=(40_000, 40))
    draws[:, 0] += (150 / 120) ** shape
    simulated = (np.cumsum(120 * draws ** (1 / shape), axis=1) - 150 <= 365).sum(axis=1).mean()
    assert expected_failures(Weibull(math.log(120), shape), AGES, 365, False)[1] == pytest.approx(
        simulated, rel=0.01
    )


def test_only_the_bad_unit_is_flagged_among_thousands():
    rng = np.random.default_rng(6)
    exposure = rng.uniform(100, 2000, 5000)
    failures = rng.poisson(exposure / 500).astype(float)
    exposure[17], failures[17] = 1000, 16
    expected, frequent = frequent_failers(failures, exposure)
    assert np.flatnonzero(frequent).tolist() == [17]
    assert expected[17] == pytest.approx(2, rel=0.05)
