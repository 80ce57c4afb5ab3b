import io

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assetmaint.jobs.engine import run_now
from reliability.vegetation.models import FeederYear


def table(response, title):
    block = next(b for b in response.context["blocks"] if b.title == title and hasattr(b, "rows"))
    return [block.cells(row) for row in block.rows]


def nightly():
    return run_now("nightly", params={"stages": ["vegetation"]})


def test_an_empty_site_says_what_to_import(admin_client):
    assert "no vegetation records yet" in admin_client.get("/vegetation/").text


def test_every_feeder_opens_from_the_report(admin_client, forecast_site):
    response = admin_client.get("/vegetation/")
    assert "would save" in response.text
    pages = {row[0].value: admin_client.get(row[0].url) for row in table(response, "Trimming cycles")}
    assert [page.status_code for page in pages.values()] == [200] * 7
    assert "typical feeder" in pages["NEW"].text
    assert admin_client.get("/vegetation/feeder/?network=missing").status_code == 404


def test_entered_weather_and_costs_change_the_page(admin_client, forecast_site):
    def feeder(**entered):
        return admin_client.get("/vegetation/feeder/", {"network": "F001", **entered})

    calm, windy = (table(feeder(weather_wind=wind), "Failures per km a year")[0][1] for wind in (17, 22))
    assert windy / calm == pytest.approx(1.65, rel=0.15)
    assert "Trimming every year costs least" in feeder(trim_cost=1, failure_cost=9000).text
    assert "extrapolation" in feeder(trim_cost=9000, failure_cost=1).text
    assert feeder(weather_wind=1e9, current_cycle=100).status_code == 200
    wrong = feeder(weather_wind="gale", trim_cost=-1)
    assert wrong.text.count("am-error") == 2 and "figures that you entered" not in wrong.text


def test_the_workbook_has_every_models_error(admin_client, forecast_site):
    download = admin_client.get("/vegetation/?download=xlsx")
    sheet = openpyxl.load_workbook(io.BytesIO(download.getvalue()))["Model errors"]
    assert {"Pooled (default)", "Published regression", "Feeder's mean"} <= {row[0] for row in sheet.values}


def test_changed_records_are_pointed_out(admin_client, forecast_site):
    assert not admin_client.get("/vegetation/").context["report"].changed_since
    FeederYear.objects.first().delete()
    assert admin_client.get("/vegetation/").context["report"].changed_since


def test_one_record_with_markup_in_its_names_makes_a_safe_page(admin_client, load):
    name = "<b>A/1 & ?</b>"
    load(
        vegetation={
            "network": [name],
            "year": 2020,
            "length_km": 5,
            "years_since_trim": 1,
            "failures": 2,
            "<i>x": 1,
        }
    )
    nightly()
    overview = admin_client.get("/vegetation/")
    feeder = admin_client.get(table(overview, "Trimming cycles")[0][0].url)
    for response in (overview, feeder):
        assert "no cycle is recommended" in response.text
        assert "<b>A" not in response.text and "<i>x" not in response.text


def test_queries_do_not_grow_with_the_feeders(admin_client, load, simulate):
    counts = []
    for feeders in (2, 30):
        load(vegetation=simulate(1, feeders=feeders, years=2)[0])
        nightly()
        with CaptureQueriesContext(connection) as queries:
            admin_client.get("/vegetation/")
        counts.append(len(queries))
    assert counts[0] == counts[1]
