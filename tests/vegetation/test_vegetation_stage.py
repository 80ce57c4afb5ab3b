import datetime as dt

import pytest

from assetmaint.imports.export import export_rows
from assetmaint.jobs.engine import run_now
from reliability.vegetation.history import rates_from_frame
from reliability.vegetation.models import FeederYear, Forecast
from reliability.vegetation.rates import rates_for_run
from reliability.vegetation.results import run_json


def nightly(**options):
    return run_now("nightly", params={"stages": ["vegetation"]}, **options)


def test_a_run_a_what_if_and_a_file_give_the_same_rates(forecast_site):
    rows, run = forecast_site
    without_the_stage = run_now("nightly", params={"stages": ["audit"]})
    expected = rates_from_frame(rows)
    for rates in (rates_for_run(run), rates_for_run(without_the_stage)):
        assert rates.levels == pytest.approx(expected.levels)
        assert rates.per_km("NEW", [1, 5]) == pytest.approx(expected.per_km("NEW", [1, 5]))


def test_cycles_are_priced_from_each_feeders_items(forecast_site):
    _rows, run = forecast_site
    feeders = {feeder["network"]: feeder for feeder in run_json(run)["forecasts"]}
    new, rates = feeders["NEW"], rates_for_run(run)
    assert not new["has_history"]
    assert new["cycles"]["cost"][2] == pytest.approx(
        12 * (400 + 1000 * rates.per_km("NEW", [1, 2, 3]).sum()) / 3
    )
    assert feeders["F000"]["cycles"]["current"] == 5
    assert feeders["F001"]["cycles"]["cheapest"] is None
    _header, exported = export_rows("forecasts")
    assert next(iter(exported))[:3] == ["F000", 1, pytest.approx(rates.levels["F000"])]


def test_unchanged_records_are_not_fitted_again(forecast_site):
    assert rates_for_run(nightly()) == rates_for_run(forecast_site[1])
    assert Forecast.objects.count() == 1
    FeederYear.objects.filter(network__name="F000").update(failures=50)
    assert rates_for_run(nightly()).levels["F000"] > rates_for_run(forecast_site[1]).levels["F000"]


def test_later_years_are_unknown_to_an_earlier_run(forecast_site):
    rows, _run = forecast_site
    earlier = rates_for_run(nightly(as_of=dt.date(2012, 12, 31)))
    assert earlier.levels == pytest.approx(rates_from_frame(rows[rows.year <= 2012]).levels)


def test_a_forecast_does_not_outlive_its_records(forecast_site):
    FeederYear.objects.update(failures=0)
    assert rates_for_run(nightly()) is None
    FeederYear.objects.all().delete()
    run = nightly()
    assert (run.status, run_json(run), Forecast.objects.current().count()) == ("finished", None, 0)
