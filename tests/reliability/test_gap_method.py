import numpy as np
import pytest
from scipy import stats

from reliability.stats.gaps import chi_square, gap_method


def test_the_decile_counts_of_the_celpe_study_reject_its_fit():
    test = chi_square([257, 279, 210, 241, 225, 229, 265, 276, 266, 237], parameters=2)
    assert (round(test.statistic, 3), round(test.critical_value, 3)) == (19.881, 14.067)
    assert (round(test.p_value, 4), test.rejected) == (0.0058, True)


def test_it_agrees_with_scipy():
    gaps = 269 * np.random.default_rng(3).weibull(0.7, 2000)
    result, notes = gap_method(gaps, 2, 50)
    shape, _, scale = stats.weibull_min.fit(gaps, floc=0)
    counts, _ = np.histogram(stats.weibull_min.cdf(gaps, shape, scale=scale), np.linspace(0, 1, 11))
    assert (result["best"], notes) == ("weibull", [])
    assert result["fits"]["weibull"]["observed"] == counts.tolist()
    assert result["fits"]["weibull"]["p_value"] == pytest.approx(stats.chisquare(counts, ddof=2).pvalue)
    assert (len(result["histogram"]["counts"]), sum(result["histogram"]["counts"])) == (10, 2000)


@pytest.mark.parametrize("gaps", [np.repeat([10.0, 400.0], 5000), np.full(60, 30.0)])
def test_it_says_when_every_distribution_is_rejected(gaps):
    result, notes = gap_method(gaps, 2, 50)
    assert result["all_rejected"]
    assert "rejects every distribution" in str(notes[0])


def test_too_few_gaps_say_how_many_are_needed():
    result, notes = gap_method(np.arange(1.0, 50), 2, 50)
    assert (result["gaps"], result["best"], result["cycle"]) == (49, None, None)
    assert "failures: 49. Needed: 50" in str(notes[0])
