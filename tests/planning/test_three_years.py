"""The whole loop, year after year, against figures worked out here and by enumeration."""

import datetime as dt

import pytest

from assetmaint.assets.models import Family
from assetmaint.work.models import Order
from assetmaint.work.services import cancel_order, finish_order
from planning.approvals import approve
from planning.models import Approval
from planning.releases import release_year
from planning.results import plans_json, work_rows
from tests.planning import small
from tests.planning.reckoning import Thing, cheapest

LIMIT = 0.72
IN_SERVICE = dt.date(2010, 1, 1)
BREAKERS = 4


def failures(years, first_number):
    rows = [
        f"C{first_number + n},B{n % BREAKERS + 1},corrective,{year}-03-0{n % 7 + 1}"
        for n, year in enumerate(years)
    ]
    return "\n".join(["number,equipment,kind,started", *rows])


def breaker(failure_count, year):
    """An exponential family's yearly rate is its failures over all the time that it was watched."""
    rate = failure_count / (BREAKERS * (dt.date(year, 12, 31) - IN_SERVICE).days) * 365.25
    return Thing("B1", 0.5, rate, 1.2, 900, {"overhaul": (0.6, 430)})


def check_plan(year, things):
    run = small.nightly(year, stages=None)
    assert not run.steps.filter(status="failed").exists()
    plan, best = small.current_plan(), cheapest(things, LIMIT, base_fec=small.BASE_FEC)
    sources = {"L1": "kind", "T1": "entered", "V1": "forecast", "B1": "equipment"}
    assert small.starting_rates(plan) == {t.name: (pytest.approx(t.rate), sources[t.name]) for t in things}
    assert plan.initial_fec == pytest.approx(small.BASE_FEC + sum(t.rate * t.share for t in things))
    assert (plan.first_year, plan.cost) == (year + 1, pytest.approx(best.cost))
    assert [each["fec"] for each in plan.summary["years"]] == pytest.approx(best.fec)
    assert small.planned_work(plan) == best.work
    return best, plans_json(run)[0]


def release(year, best, manager):
    approval = approve(small.current_plan(), manager)
    for _ in range(2):
        release_year(approval, year, manager)
    orders = Order.objects.filter(plan_year=year)
    assert sorted(orders.values_list("item", "action")) == sorted(best.of_year(0))
    assert {order.due.year for order in orders} == {year}
    return {order.item: order for order in orders}


def differences(approved, newer):
    """The (item, year's place in the newer plan) that differ, in the two years that both cover."""
    earlier = {(item, year - 1, action) for item, year, action in approved.work if year}
    return {(item, year) for item, year, _ in earlier ^ {each for each in newer.work if each[1] < 2}}


def changed(document):
    return {(change["item"], change["year"] - document["first_year"]) for change in document["changes"]}


def test_three_years(records, manager):
    records(
        families=f"code,name,records_start\nBK,Breakers,{IN_SERVICE}",
        equipment="\n".join(
            ["tag,family,commissioned", *(f"B{n + 1},BK,{IN_SERVICE}" for n in range(BREAKERS))]
        ),
        orders=failures([*range(2011, 2021), 2015, 2018], 0),
        items="network,section,item,kind,rate_year,equipment\nF1,left,B1,transformer,2020,B1",
        limits=f"group,year,fec\nNorth,2021,{LIMIT}",
    )
    Family.objects.update(pinned_distribution="exponential")

    first, _ = check_plan(2020, [*small.things(), breaker(12, 2020)])
    orders = release(2021, first, manager)
    assert first.of_year(0) == {("L1", "service"), ("T1", "overhaul"), ("V1", "trim"), ("B1", "overhaul")}
    assert orders["B1"].equipment.tag == "B1"

    # 2021: the trim is cancelled, the rest is finished, and breakers fail twice more.
    cancel_order(orders.pop("V1"), "The owner refused access.")
    for order in orders.values():
        finish_order(order, small.noon(2021))
    records(orders=failures([2021, 2021], 100))
    things = small.things(line=0.3 * 1.0, transformer=0.4 * 0.6, age=4)
    second, document = check_plan(2021, [*things, breaker(14, 2021)])
    assert changed(document) == differences(first, second) != set()
    orders = release(2022, second, manager)
    assert second.of_year(0) == {("L1", "overhaul"), ("T1", "overhaul"), ("B1", "overhaul")}

    # 2022: the transformer's order is left open, which counts as done while the year lasts.
    finish_order(orders["L1"], small.noon(2022))
    finish_order(orders["B1"], small.noon(2022))
    records(orders=failures([2022], 200))
    things = small.things(line=0.3 * 1.0 * 0.7, transformer=0.4 * 0.6 * 0.6, age=5)
    third, document = check_plan(2022, [*things, breaker(15, 2022)])
    assert changed(document) == differences(second, third)
    orders = release(2023, third, manager)
    assert third.of_year(0) == {("L1", "service"), ("V1", "trim"), ("B1", "overhaul")}

    # 2023: all of it is finished. The transformer's order never was, so 2022 aged it after all.
    for order in orders.values():
        finish_order(order, small.noon(2023))
    things = small.things(line=0.3 * 1.0 * 0.7 * 1.0, transformer=0.4 * 0.6 * 1.2 * 1.2, age=1)
    _, document = check_plan(2023, [*things, breaker(15, 2023)])
    assert any("still not finished" in note for note in document["notes"])
    kept = [
        {(r["item"], r["year"] - a.first_year, r["action"]) for r in work_rows(a)}
        for a in Approval.objects.all()
    ]
    assert kept == [third.work, second.work, first.work]
