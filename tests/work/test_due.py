import pytest
from django.utils import timezone

from assetmaint.assets.models import Equipment, Family
from assetmaint.jobs.engine import run_now
from assetmaint.work import services
from assetmaint.work.due import next_due, raise_due_orders
from assetmaint.work.models import Order
from tests.work.records import at, day, order

TODAY = day("2020-04-01")


@pytest.fixture
def unit(unit):
    """On a 100-day cycle, and so due on 10 April."""
    Family.objects.update(current_cycle_days=100, raises_orders=True)
    order(unit, "preventive", started="2019-12-30", finished="2020-01-01 15:00")
    return unit


def raised():
    return list(Order.objects.filter(from_cycle=True).order_by("pk"))


def test_the_order_is_due_on_the_date_shown_and_raised_once(unit):
    assert raise_due_orders(TODAY, 8) == 0
    assert [raise_due_orders(TODAY, 9), raise_due_orders(TODAY, 9)] == [1, 0]
    [job] = raised()
    assert (job.kind, job.status, job.equipment, job.due) == (
        "preventive",
        "planned",
        unit,
        day("2020-04-10"),
    )
    assert (next_due(unit).date, next_due(unit).order) == (job.due, job)


def test_the_nightly_job_raises_nothing_until_the_family_is_turned_on(unit):
    for turned_on, count in ((False, 0), (True, 1), (True, 1)):
        Family.objects.update(raises_orders=turned_on)
        assert run_now("nightly", as_of=TODAY, params={"stages": ["due_orders"]}).status == "finished"
        assert len(raised()) == count


@pytest.mark.parametrize(("finished", "due"), [("2020-04-02", "2020-07-11"), ("2020-05-20", "2020-08-28")])
def test_finishing_early_or_late_moves_the_next_date(unit, finished, due):
    raise_due_orders(TODAY, 30)
    services.finish_order(raised()[0], at(finished))
    raise_due_orders(day(due), 0)
    assert raised()[-1].due == next_due(unit).date == day(due)


@pytest.mark.parametrize(
    ("cycle", "due"),
    [(0.25, "2020-01-01"), (0.5, "2020-01-02"), (1, "2020-01-02"), (809.017, "2022-03-20"), (1e300, None)],
)
def test_any_number_of_days_is_a_cycle(unit, cycle, due):
    Family.objects.update(current_cycle_days=cycle)
    raise_due_orders(day("2023-01-01"), 30)
    assert [job.due for job in raised()] == ([day(due)] if due else [])


@pytest.mark.parametrize(
    ("other", "blocks"),
    [
        ({"status": "planned"}, True),
        ({"status": "planned", "due": "2020-07-18"}, True),
        ({"status": "planned", "due": "2020-07-19"}, False),  # the period after this one
        ({"status": "planned", "plan_year": 2020}, True),
        ({"status": "planned", "plan_year": 2021}, False),
        ({"status": "planned", "due": "2021-01-01", "from_cycle": True}, True),  # put off by a planner
        ({"status": "open", "started": "2020-03-30"}, True),
        ({"status": "cancelled", "due": "2020-04-10"}, False),
        ({"status": "planned", "kind": "inspection"}, False),
        ({"status": "done", "kind": "corrective", "started": "2020-03-30"}, False),
    ],
)
def test_pending_preventive_work_covers_its_period(unit, other, blocks):
    order(unit, **{"kind": "preventive", **other})
    assert raise_due_orders(TODAY, 30) == (0 if blocks else 1)


def test_equipment_never_maintained_counts_from_entering_service(unit, family):
    Equipment.objects.create(tag="NEW", family=family, installed=at("2020-01-10"))
    Equipment.objects.create(tag="UNKNOWN", family=family)
    Equipment.objects.create(tag="GONE", family=family, installed=at("2010-01-01"), retired=at("2020-03-01"))
    Equipment.objects.create(tag="GOING", family=family, installed=at("2020-01-10"), retired=at("2020-04-15"))
    raise_due_orders(TODAY, 30)
    assert {job.equipment_tag: job.due for job in raised()} == {
        "UNKNOWN": TODAY,
        "REG-1": day("2020-04-10"),
        "NEW": day("2020-04-19"),
    }


def test_a_change_of_the_clocks_moves_no_date(unit):
    with timezone.override("America/Sao_Paulo"):  # they went back on 17 February 2019
        Order.objects.update(started=None, finished=at("2019-01-01"))
        assert next_due(unit).date == day("2019-04-11")
