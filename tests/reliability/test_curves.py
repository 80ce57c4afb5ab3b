import numpy as np
import pytest
from scipy import stats

from reliability.stats.curves import failure_histogram, kaplan_meier, mean_cumulative
from reliability.stats.plots import fitted_distributions
from reliability.stats.spells import Spells
from reliability.stats.weibull import fit_weibull


@pytest.fixture
def censored():
    rng = np.random.default_rng(5)
    life, watch = np.ceil(30 * rng.weibull(1.5, 80)), rng.integers(5, 50, 80)
    return Spells.of(np.r_[np.minimum(life, watch), 60], np.r_[life <= watch, False])


def test_kaplan_meier_and_its_band_agree_with_scipy(censored):
    curve = kaplan_meier(censored)
    peer = stats.ecdf(stats.CensoredData.right_censored(censored.time, ~censored.failed)).sf
    band = peer.confidence_interval(method="log-log")
    assert curve.estimate == pytest.approx(peer.evaluate(curve.age))
    assert curve.low == pytest.approx(band.low.evaluate(curve.age))
    assert curve.high == pytest.approx(band.high.evaluate(curve.age))


def test_late_entries_are_at_risk_only_after_they_enter():
    curve = kaplan_meier(Spells.of([2, 6, 5, 9], [1, 0, 1, 0], [0, 0, 2, 3]))
    assert curve.estimate == pytest.approx([1 / 2, 1 / 2 * 2 / 3])


def test_one_early_failure_does_not_hold_the_curve_at_zero():
    curve = kaplan_meier(Spells.of([1, 5, 6, 7, 8], [1, 1, 1, 1, 0], [0, 3, 3, 3, 3]))
    assert (curve.start, curve.estimate) == (3, pytest.approx([0.75, 0.5, 0.25]))


def test_with_equal_watches_the_mean_cumulative_function_is_a_sample_mean():
    unit, time = np.array([0, 0, 0, 1, 0, 1, 2]), np.array([1.0, 2, 3, 2.5, 9, 9, 9])
    curve = mean_cumulative(Spells.of_repairs(unit, time, time < 9))
    assert curve.estimate == pytest.approx([1 / 3, 2 / 3, 1, 4 / 3])
    error = np.std([3, 1, 0]) / np.sqrt(3)
    assert curve.high[-1] == pytest.approx(4 / 3 * np.exp(1.959964 * error / (4 / 3)))


def test_the_histogram_expects_as_many_failures_as_there_are():
    spells = Spells.of([3, 5, 8, 13, 21], [1, 0, 1, 0, 1], [0, 1, 2, 0, 9])
    histogram = failure_histogram(spells, {"weibull": fit_weibull(spells).distribution})
    assert histogram["expected"]["weibull"].sum() == pytest.approx(histogram["counts"].sum())


def test_a_huge_scale_survives_storage_as_a_whole_number():
    stored = {"weibull": {"scale": 6 * 10**21, "shape": 0.15}}  # as PostgreSQL's JSON returns it
    assert fitted_distributions(stored)["weibull"].scale == pytest.approx(6e21)
