import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from reliability.stats.advice import Terms, advise
from reliability.stats.distributions import Exponential, Lognormal, Weibull
from reliability.stats.likelihood import NoMaximum
from reliability.stats.spells import Spells
from reliability.stats.survival import FITTERS, fit_all
from reliability.stats.weibull import fit_weibull

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def scipy_log_likelihood(life, spells):
    if isinstance(life, Lognormal):
        log_time, normal = np.log(spells.time), stats.norm(life.mu, life.sigma)
        ends = np.where(spells.failed, normal.logpdf(log_time) - log_time, normal.logsf(log_time))
        late = spells.entry > 0
        return spells.count @ ends - spells.count[late] @ normal.logsf(np.log(spells.entry[late]))
    peer = stats.weibull_min(life.shape, scale=life.scale)
    ends = np.where(spells.failed, peer.logpdf(spells.time), peer.logsf(spells.time))
    return spells.count @ (ends - peer.logsf(spells.entry))


def moved(life, first, second):
    if isinstance(life, Exponential):
        return Exponential(life.log_scale + first)
    if isinstance(life, Weibull):
        return Weibull(life.log_scale + first, life.shape * math.exp(second))
    return Lognormal(life.mu + first, life.sigma * math.exp(second))


def spells_of(times, late=(0, 0, 0.3, 0.9), max_size=25):
    row = st.tuples(times, st.booleans(), st.sampled_from(late), st.integers(1, 4))
    return st.lists(row, min_size=1, max_size=max_size).map(
        lambda rows: Spells.of(
            *zip(*[(t, failed, t * share, n) for t, failed, share, n in rows], strict=True)
        )
    )


ordinary = spells_of(st.integers(1, 2000).map(float))
extreme = st.one_of(
    spells_of(st.floats(1e-300, 1e300), max_size=6),
    spells_of(st.floats(1, 1 + 1e-9), max_size=6),
    spells_of(st.floats(0.01, 100), late=(1e-9, 0.5, 1 - 1e-12), max_size=6),
    spells_of(st.sampled_from([1.0, 2.0, 3.0]), max_size=4),
)


@pytest.fixture(scope="module")
def sample():
    rng = np.random.default_rng(1)
    life, watch, entry = 50 * rng.weibull(1.8, 90), rng.uniform(20, 90, 90), rng.choice([0, 10], 90)
    seen = life > entry
    return Spells.of(np.minimum(life, watch)[seen], (life <= watch)[seen], entry[seen])


@given(ordinary)
def test_no_nearby_parameters_are_more_likely(spells):
    for fit in fit_all(spells).found.values():
        peak = scipy_log_likelihood(fit.distribution, spells)
        assert fit.log_likelihood == pytest.approx(peak, abs=1e-6)
        for step in [(1e-3, 0), (-1e-3, 0), (0, 1e-3), (0, -1e-3), (1e-3, 1e-3), (1e-3, -1e-3)]:
            assert scipy_log_likelihood(moved(fit.distribution, *step), spells) <= peak + 1e-8


@given(ordinary)
def test_a_maximum_is_found_whenever_one_must_exist(spells):
    assume((spells.entry == 0).any() and (spells.time[spells.failed] < spells.oldest).any())
    assert set(fit_all(spells).found) == set(FITTERS)


@settings(max_examples=50)
@given(ordinary, st.sampled_from([1e-6, 24.0, 1e9]), st.randoms(use_true_random=False))
def test_the_unit_of_time_and_the_order_of_rows_change_nothing(spells, unit, random):
    order = random.sample(range(spells.time.size), spells.time.size)
    other = Spells.of(
        spells.time[order] * unit, spells.failed[order], spells.entry[order] * unit, spells.count[order]
    )
    fits, other_fits = fit_all(spells), fit_all(other)
    assert fits.found.keys() == other_fits.found.keys()
    for name, fit in fits.found.items():
        ages = np.array([10.0, 1000.0])
        assert other_fits.found[name].distribution.survival(ages * unit) == pytest.approx(
            fit.distribution.survival(ages), abs=1e-6
        )
    if advice := advise(fits, Terms(5), spells.oldest):
        choice = advise(other_fits, Terms(5), other.oldest).choice
        assert (choice.basis, choice.cycle / unit) == (
            advice.choice.basis,
            pytest.approx(advice.choice.cycle, rel=1e-4),
        )


@settings(max_examples=150)
@given(
    extreme, st.booleans(), st.sampled_from([0.5, 1.0, 1.0001, 2.0, 1e6]), st.sampled_from(["", "lognormal"])
)
def test_no_input_gives_nan_or_a_traceback(spells, minimal, ratio, pin):
    fits = fit_all(spells, minimal)
    advice = advise(fits, Terms(ratio, 730, pinned_distribution=pin), spells.oldest)
    assert len(fits.found) + len(fits.notes) == len(FITTERS)
    for name, fit in fits.found.items():
        assert all(math.isfinite(value) for value in [*fit.distribution.parameters.values(), fit.aic]), name
    json.dumps(fits.to_json(), allow_nan=False)
    if advice:
        json.dumps([advice.to_json(), advice.saving() is None], allow_nan=False)
        assert advice.choice.cycle > 0
        assert not {"nan", "inf"} & set(" ".join(map(str, advice.notes())).replace(",", "").split())


def test_a_count_is_that_many_rows(sample):
    counts = np.arange(sample.time.size) % 3 + 1
    repeated = Spells.of(
        *(np.repeat(column, counts) for column in (sample.time, sample.failed, sample.entry))
    )
    for fitter in FITTERS.values():
        weighted = fitter(replace(sample, count=counts.astype(float)))
        assert weighted.distribution.parameters == pytest.approx(fitter(repeated).distribution.parameters)


@pytest.mark.parametrize(
    ("spells", "reason"),
    [
        (Spells.of([1, 2], [0, 0]), "no failures"),
        (Spells.of([1, 5, 5], [0, 1, 1]), "longest time"),
        (Spells.of([10.1, 10.2, 900, 1000], [1, 1, 0, 0], [10, 10, 10, 10]), "watched from new"),
    ],
)
@pytest.mark.parametrize("name", ["weibull", "lognormal"])
def test_a_likelihood_without_a_maximum_says_why(name, spells, reason):
    with pytest.raises(NoMaximum, match=reason):
        FITTERS[name](spells)


@pytest.mark.parametrize("name", ["weibull", "lognormal"])
def test_standard_errors_match_a_numerical_hessian(sample, name):
    fit = FITTERS[name](sample)
    steps = np.eye(2) * 1e-4

    def height(step):
        return scipy_log_likelihood(moved(fit.distribution, *step), sample)

    hessian = [[height(a + b) - height(a - b) - height(b - a) + height(-a - b) for a in steps] for b in steps]
    errors = np.sqrt(np.diag(np.linalg.inv(-np.array(hessian) / 4e-8)))
    first, second = fit.distribution.parameters.values()
    expected = errors * [first if name == "weibull" else 1, second]
    assert list(fit.standard_errors.values()) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("name", FITTERS)
def test_the_contour_is_where_the_likelihood_ratio_test_turns(sample, name):
    fit = FITTERS[name](sample)
    deviances = [2 * (fit.log_likelihood - scipy_log_likelihood(each, sample)) for each in fit.contour]
    assert deviances == pytest.approx([3.8415] * len(deviances), abs=0.02)


def test_the_shape_interval_is_its_profile_interval(sample):
    fit = fit_weibull(sample)
    for shape in fit.intervals["shape"]:
        best = optimize.minimize_scalar(
            lambda s, k=shape: -scipy_log_likelihood(Weibull(s, k), sample), (3, 5)
        )
        assert 2 * (fit.log_likelihood + best.fun) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-5)


def test_the_power_law_process_has_crows_closed_form():
    ages = np.array([3.0, 20, 20, 41, 77, 90])  # two failures at one age both count
    spells = Spells.of_repairs(np.zeros(7, int), np.r_[ages, 100], np.r_[np.ones(6, bool), False])
    shape = ages.size / np.log(100 / ages).sum()
    assert fit_weibull(spells).distribution.parameters == pytest.approx(
        {"shape": shape, "scale": 100 / ages.size ** (1 / shape)}
    )
