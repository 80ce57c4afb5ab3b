import datetime as dt
import io

import pandas as pd
import pytest
from django.core.management import CommandError, call_command

from assetmaint.imports.engine import import_path
from assetmaint.jobs.engine import run_now
from assetmaint.jobs.models import SiteSettings
from assetmaint.portal.example import SMALL, Size, generate, write_example
from assetmaint.portal.example.equipment import BY_CODE
from assetmaint.portal.nightly import document

TODAY = dt.date(2025, 3, 9)


@pytest.fixture(scope="module")
def example():
    return generate(today=TODAY)


def test_it_has_the_size_of_the_celpe_study_and_says_that_it_is_synthetic(example):
    equipment, requests, orders = (example[name] for name in ("equipment", "requests", "orders"))
    linked = orders.request.isin(requests.number) & orders.equipment.isin(equipment.tag)
    assert (len(equipment), len(requests), len(orders), linked.sum()) == (13_674, 30_086, 39_453, 19_749)
    assert example["families"].current_cycle_days.tolist() == [730] * 10
    assert example["families"].name.str.contains("synthetic").all()


def test_its_dates_end_today_with_work_still_waiting(example):
    orders, today = example["orders"], pd.Timestamp(TODAY)
    for moments in (orders.started, orders.finished, example["requests"].opened):
        assert today - pd.Timedelta(days=1) < moments.max() < today
    assert ((orders.status == "planned") & (orders.due < today)).any()
    assert (orders.status == "open").any()


def test_a_seed_gives_one_example():
    first, again, other = (generate(SMALL, seed, TODAY) for seed in (1, 1, 2))
    assert all(first[name].equals(again[name]) for name in first)
    assert not first["orders"].equals(other["orders"])


@pytest.mark.parametrize("size", [Size(0.001, 1, 1, 10), Size(0.01, 7, 3, 33)])
def test_any_size_imports_whole(db, tmp_path, size):
    rows = write_example(tmp_path, size)
    report = import_path(tmp_path)
    assert {table.table: table.created for table in report.tables} == rows
    assert not any(table.unknown_columns for table in report.tables)
    assert rows["items"] == size.groups * size.feeders_per_group * size.items_per_feeder


def test_the_nightly_job_finds_what_was_put_in(db, tmp_path):
    write_example(tmp_path, Size(0.25, groups=3, feeders_per_group=2, items_per_feeder=20))
    import_path(tmp_path)
    SiteSettings(curve_points=2).save()
    found = document(run_now("nightly"))
    for family in found["families"]:
        truth = BY_CODE[family["code"]]
        if truth.sparse:
            assert family["cycles"]["recommended"] is None
        else:
            assert family["fits"]["weibull"]["shape"] == pytest.approx(truth.shape, rel=0.2)
    growth = found["vegetation"]["pooled"]["effects"]["years_since_trim"]
    assert growth["low"] < 0.8 < growth["high"]
    assert len(found["plans"]) == 3
    for plan in found["plans"]:
        assert plan["cost"] > min(point["cost"] for point in plan["curve"])


def test_the_command_replaces_no_file_and_refuses_an_impossible_size(tmp_path):
    call_command("example", tmp_path, "--records", "0.01", stdout=io.StringIO())
    assert len(list(tmp_path.glob("*.csv"))) == 11
    with pytest.raises(CommandError, match="not empty"):
        call_command("example", tmp_path)
    with pytest.raises(CommandError, match="needs a group"):
        call_command("example", tmp_path / "new", "--groups", "0")
