import numpy as np
import pandas as pd
import pytest

from reliability.stats.vegetation import AGE, analyse
from reliability.stats.vegetation.notes import published_notes
from reliability.stats.vegetation.regression import fit_regression, importance, select_for_all

WEATHER = {"precipitation": 0.1, "max_temperature": 60.3, "min_temperature": 42.1}


@pytest.fixture(scope="module")
def paper(papers_rows, history_of):
    return analyse(history_of(papers_rows("1993-1998")))


@pytest.fixture(scope="module")
def expected(shared_data):
    return pd.read_csv(shared_data / "vegetation" / "forecasts.csv")


def test_forecasts_match_the_reference(paper, expected):
    forecast = paper.outlook(2, WEATHER).published
    np.testing.assert_allclose(forecast, expected[["exact_1999", "exact_2000"]], atol=1e-6)


def test_a_seventh_year_gives_the_papers_recursive_update(papers_rows, history_of, expected):
    rows = papers_rows("1993-1998")
    new_year = rows[rows.year == 1998].assign(
        year=1999, years_since_trim=1, failure_rate=expected.observed_1999.to_numpy(), **WEATHER
    )
    forecast = analyse(history_of(pd.concat([rows, new_year]))).outlook(2, WEATHER).published
    np.testing.assert_allclose(forecast[:, 1], expected.exact_2000_updated, atol=1e-6)


def test_many_updates_equal_the_recursion_written_out(simulate, history_of):
    rows = simulate(1, feeders=5, years=14)[0].sample(frac=0.85, random_state=0).sort_values("year")
    fit = fit_regression(history_of(rows), [AGE, "wind"])
    for (_, own), coefficients in zip(rows.groupby("network"), fit.coefficients, strict=True):
        x = np.column_stack([np.ones(len(own)), own.years_since_trim, own.wind])
        y = (own.failures / own.length_km).to_numpy()
        xx, xy = x[:6].T @ x[:6], x[:6].T @ y[:6]
        for row, rate in zip(x[6:], y[6:], strict=True):
            xx, xy = 0.98 * xx + np.outer(row, row), 0.98 * xy + row * rate
        np.testing.assert_allclose(coefficients, np.linalg.solve(xx, xy), atol=1e-9)


def test_selection_follows_table_1_of_the_paper(paper):
    steps = paper.regression_steps
    assert steps[0].chosen == AGE
    assert [s.scores[s.chosen] for s in steps] == pytest.approx([0.2975, 0.4283, 0.5513, 0.6048], abs=0.006)


def test_selection_by_feeder_keeps_all_four_on_six_feeders(paper):
    assert (paper.regressions["per_feeder"].coefficients[:, 1:] != 0).all(axis=1).sum() == 6


def test_an_extra_column_is_a_candidate(simulate, history_of):
    history = history_of(simulate(2, exponent=0.1, wind_effect=0.15)[0])
    assert select_for_all(history)[0].chosen == "wind"
    effects = importance(history, fit_regression(history, [AGE, "wind"]))
    assert effects["wind"] > 2 * effects[AGE]


def test_negative_forecasts_are_named(paper):
    (note,) = published_notes(paper, paper.outlook(2, WEATHER))
    assert "negative rate for F13, F30 (2 in all)" in str(note)


def test_too_few_years_are_named(papers_rows, history_of):
    short = analyse(history_of(papers_rows("1993-1996")))
    assert not short.regressions["published"].determined.any()
    assert "needs 6 years" in str(published_notes(short, short.outlook())[0])
