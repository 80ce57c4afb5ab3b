import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from assetmaint.messages import Refused
from reliability.stats.vegetation import AGE, analyse, storage, trim_rates
from reliability.stats.vegetation.notes import pooled_notes
from reliability.stats.vegetation.pooled import chosen_weather, fit_pooled, select_weather


@pytest.mark.parametrize(
    ("span", "errors", "expected"),
    [
        ("1993-1998", "fitted", [0.1799, 0.1406, 0.0705, 0.1732]),
        ("1993-1998", "held_out", [0.2159, 0.2212, 1.5889, 0.2042]),
        ("1993-1996", "held_out", [0.2187, 0.4020, 0.7792, 0.2084]),
    ],
)
def test_errors_match_the_reference(papers_rows, history_of, span, errors, expected):
    found = getattr(analyse(history_of(papers_rows(span))), errors)
    models = ("feeder_mean", "simple", "published", "pooled")
    assert [found[name].overall for name in models] == pytest.approx(expected, abs=5e-5)


def test_the_fit_maximises_the_likelihood_as_scipy_writes_it(simulate, history_of):
    history = history_of(simulate(3, feeders=12, years=5)[0])
    totals = history.failures.sum(axis=1)

    def loss(parameters):
        level, exponent, shape = np.exp(parameters[0]), parameters[1], np.exp(parameters[2])
        mean = history.length * level * history.age**exponent
        exposure = mean.sum(axis=1)
        split = stats.multinomial.logpmf(history.failures, totals, mean / exposure[:, None])
        return -(stats.nbinom.logpmf(totals, shape, shape / (shape + exposure)) + split).sum()

    best = optimize.minimize(loss, [-1, 0, 1], method="Nelder-Mead", options={"xatol": 1e-6}).x
    rates = trim_rates(history)
    found = [np.log(rates.typical), rates.exponent, np.log(fit_pooled(history).gamma_shape)]
    assert found == pytest.approx(best, abs=1e-4)


def test_intervals_cover_the_true_rates(simulate, history_of):
    feeders, newcomers, exponents = [], [], []
    for seed in range(100):
        rows, level = simulate(seed, years=5)
        fit = fit_pooled(history_of(rows[rows.network < "F030"]))
        low, high = (limit[:, 0] for limit in fit.forecast({AGE: np.array([4])}).interval())
        truth = level * 4**0.6
        feeders.extend((low[:-1] < truth[:30]) & (truth[:30] < high[:-1]))
        newcomers.extend((low[-1] < truth[30:]) & (truth[30:] < high[-1]))
        exponents.append(fit.effect(AGE)[1] < 0.6 < fit.effect(AGE)[2])
    assert 0.93 < np.mean(feeders) < 0.97
    assert 0.91 < np.mean(newcomers) < 0.97
    assert np.mean(exponents) >= 0.9


def test_weather_enters_when_it_matters_and_seldom_otherwise(simulate, history_of):
    def share_chosen(effect):
        histories = (history_of(simulate(seed, wind_effect=effect)[0]) for seed in range(12))
        return np.mean([chosen_weather(select_weather(history)) == ["wind"] for history in histories])

    assert share_chosen(0.06) >= 0.75
    assert share_chosen(0.0) <= 0.1


def test_entered_weather_moves_the_forecast_by_its_true_effect(simulate, history_of):
    analysis = analyse(history_of(simulate(0, years=10, wind_effect=0.06)[0]))
    calm, windy = (analysis.outlook(3, {"wind": wind}).pooled.rate for wind in (18, 23))
    np.testing.assert_allclose(windy / calm, np.exp(0.3), rtol=0.06)
    assert "outside the recorded range" in str(pooled_notes(analysis, {"wind": 90})[0])


def test_a_feeder_with_no_history_is_typical_and_less_certain(simulate, history_of):
    analysis = analyse(history_of(simulate(4)[0]))
    forecast, rates = analysis.outlook(5).pooled, analysis.trim_rates()
    assert not rates.has_history("new")
    np.testing.assert_allclose(rates.per_km("new", [1, 2, 3, 4, 5]), forecast.rate[-1])
    np.testing.assert_allclose(rates.per_km("F007", [1, 2, 3, 4, 5]), forecast.rate[7])
    assert (forecast.shape[-1] < forecast.shape[:-1]).all()


def test_records_with_no_failure_are_refused(simulate, history_of):
    history = history_of(simulate(5)[0].assign(failures=0))
    assert trim_rates(history) is None
    with pytest.raises(Refused, match="no failure"):
        analyse(history)


def test_records_that_show_no_effect_of_trimming_say_so(simulate, history_of):
    notes = pooled_notes(analyse(history_of(simulate(6, exponent=-0.1)[0])), {})
    assert any("do not show that failures rise" in str(note) for note in notes)


@pytest.mark.filterwarnings("error")
@settings(max_examples=40, phases=[Phase.generate])
@given(
    st.dictionaries(
        st.tuples(st.sampled_from("ABC"), st.integers(2000, 2004)),
        st.tuples(
            st.sampled_from([0.01, 3.0, 900.0]),
            st.integers(1, 9),
            st.sampled_from([0, 0, 1, 7, 4000]),
            st.sampled_from([np.nan, 0.0, 5.0, 1e4]),
        ),
        min_size=1,
    ).filter(lambda records: any(record[2] for record in records.values()))
)
def test_any_records_give_finite_rates_that_survive_storage(history_of, records):
    columns = ["network", "year", "length_km", "years_since_trim", "failures", "wind"]
    analysis = analyse(history_of(pd.DataFrame([k + v for k, v in records.items()], columns=columns)))
    forecast = analysis.outlook().pooled
    low, high = forecast.interval()
    assert np.isfinite([low, forecast.rate, high]).all() and (low >= 0).all() and (high >= low).all()
    assert np.isfinite([errors.overall for errors in analysis.held_out.values()]).all()
    stored = storage.from_json(json.loads(json.dumps(storage.to_json(analysis), allow_nan=False)))
    np.testing.assert_allclose(stored.outlook().pooled.rate, forecast.rate)
    np.testing.assert_allclose(stored.outlook().published, analysis.outlook().published)
