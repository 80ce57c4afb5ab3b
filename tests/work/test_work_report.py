import pytest
from django.utils import timezone

from assetmaint.work import measures
from assetmaint.work.backlog import overdue_work
from assetmaint.work.models import Crew, Request
from tests.work.records import day, order

TODAY = day("2020-12-15")
YEAR = measures.Period.ending_with(TODAY)


def test_cost_and_mttr_by_local_month_family_and_crew(unit):
    crew = Crew.objects.create(name="North")
    with timezone.override("America/Sao_Paulo"):
        order(unit, started="2020-01-31 20:00", finished="2020-01-31 23:00", cost=100, crew=crew)
        order(unit, started="2020-01-31 20:00", finished="2020-02-01 03:00", cost=50)
        order(unit, "preventive", started="2020-02-03", finished="2020-02-05", cost=20, crew=crew)
        order(started="2020-12-31 23:59", cost=-5)
        order(unit, started="2020-06-02", finished="2020-06-01")
        order(unit, started="2019-12-31 23:59", cost=1000)
        order(unit, started="2020-03-01", cost=1000, status="cancelled")
        order(unit, started="2020-03-01", cost=1000, status="open")
        found = measures.finished_work(YEAR)
    assert [month.cost for month in found.by_month] == [100, 70, *[None] * 9, -5]
    assert (found.total.orders, found.total.costed, found.total.cost, found.total.mttr) == (5, 4, 165, 5)
    assert {key: tally.cost for key, tally in found.by_family.items()} == {unit.family_id: 170, None: -5}
    assert {key: (each.cost, each.mttr) for key, each in found.by_crew.items()} == {
        crew.pk: (120, 3),
        None: (45, 7),
    }


def test_preventive_work_is_on_time_until_its_day_ends(unit):
    order(unit, "preventive", due="2020-03-01", finished="2020-03-01 23:59")
    order(unit, "preventive", due="2020-03-01", finished="2020-03-02")
    order(unit, "preventive", due="2020-12-14", status="planned")
    order(unit, "preventive", due="2020-12-15", status="planned")
    order(unit, "preventive", due="2020-03-01", status="cancelled")
    order(unit, "preventive", finished="2020-03-01")
    assert measures.preventive_on_time(YEAR, TODAY) == (1, 3)


def test_the_backlog_by_age_and_what_is_overdue(call):
    Request.objects.create()
    order(status="planned", due="2020-12-16")
    recent = order(status="planned", due="2020-12-14")
    order(status="open", started="2020-11-15")
    oldest = order(status="planned", request=call, due="2020-04-01")
    order(status="planned")
    order(due="2020-01-01")
    assert measures.backlog_by_age(TODAY) == [1, 1, 1, 1, 0, 1]
    assert measures.backlog_by_crew(TODAY) == {None: measures.Waiting(planned=4, open=1, overdue=2)}
    late = overdue_work(TODAY)
    assert (late.count, late.orders, late.waiting_requests) == (2, [oldest, recent], 1)


@pytest.mark.parametrize("query", ["", "?until=2015-06-30", "?until=soon", "?until=9999-12-31"])
def test_the_report_opens_on_the_last_months_that_have_work(unit, client_of, query):
    order(unit, started="2015-06-10", cost=1234)
    order(unit, started="2999-01-01")
    report = client_of("Viewer").get(f"/work/{query}").context["report"]
    assert "from 2014-07-01 to 2015-06-30: 1." in str(report.conclusion)
    assert report.figures[-1].value.endswith("1,234")
