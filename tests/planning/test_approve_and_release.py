import datetime as dt
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import connection
from hypothesis import given
from hypothesis import strategies as st

from assetmaint.jobs.prune import prune_runs
from assetmaint.messages import Refused
from assetmaint.network.models import Item
from assetmaint.work.models import Order
from assetmaint.work.services import cancel_order
from planning.approvals import approve
from planning.models import Approval, Release
from planning.overview import group_standings
from planning.releases import due_dates, release_year
from planning.results import plans_json, work_rows
from tests.planning import small
from tests.planning.reckoning import cheapest

# The curve's first point is the lowest FEC, which takes every item's strongest action in the first year.
EVERYTHING = {("L1", "overhaul"), ("T1", "overhaul"), ("V1", "trim")}


def ordered(**filters):
    return set(Order.objects.filter(**filters).values_list("item", "action"))


def test_release_orders_the_years_work_most_valuable_first(plan, manager):
    approval = approve(plan, manager, point=1)
    assert release_year(approval, 2021, manager).order_count == 3
    orders = list(Order.objects.order_by("due"))
    assert ordered(plan_year=2021, kind="preventive", status="planned", cost=None) == EVERYTHING
    work = {row["item"]: row for row in work_rows(approval) if row["year"] == 2021}
    values = [work[order.item]["value"] for order in orders]
    assert values == sorted(values, reverse=True)
    hours, spent = {"L1": 15, "T1": 8, "V1": 6}, 0
    for order in orders:
        spent += hours[order.item]
        assert order.due.timetuple().tm_yday == pytest.approx(365 * spent / 29, abs=1)


@given(st.lists(st.floats(0, 1e6), max_size=30), st.dates(dt.date(2023, 1, 1), dt.date(2025, 12, 31)))
def test_due_dates_fill_what_is_left_of_the_year(hours, today):
    dates = due_dates(hours, 2024, today)
    assert len(dates) == len(hours) and dates == sorted(dates)
    if dates:
        assert dates[0] >= (today if today.year == 2024 else dt.date(2024, 1, 1))
        assert dates[-1] == dt.date(2024, 12, 31)


def test_doing_it_twice_does_it_once(plan, manager):
    approval = approve(plan, manager, point=1)
    first = release_year(approval, 2021, manager)
    cancel_order(Order.objects.get(item="V1"), "No access")
    assert approve(plan, manager, point=1) == approval
    assert release_year(approval, 2021, manager) == first
    assert Order.objects.count() == 3


def test_released_work_is_fixed_and_cancelled_work_is_free(plan, manager):
    release_year(approve(plan, manager, point=1), 2021, manager)
    cancel_order(Order.objects.get(item="V1"), "No access")
    (document,) = plans_json(small.nightly())
    things = small.things()
    things[0].forced = things[1].forced = {0: "overhaul"}
    best = cheapest(things, small.FEC_LIMIT, base_fec=small.BASE_FEC)
    assert small.planned_work(small.current_plan()) == best.work
    assert ("V1", "trim") not in best.of_year(0)
    dropped = {"year": 2021, "network": "F1", "item": "V1", "approved": "trim", "planned": ""}
    assert [change for change in document["changes"] if change["year"] == 2021] == [dropped]

    again = release_year(approve(small.current_plan(), manager, point=1), 2021, manager)
    assert [work.order.item for work in again.work.all()] == ["V1"]


def test_released_work_follows_a_renamed_item_and_outranks_decisions(plan, manager, records):
    release_year(approve(plan, manager, point=1), 2021, manager)
    Item.objects.filter(name="L1").update(name="Trunk")
    records(decisions="network,item,year,action,rule\nF1,Trunk,2021,overhaul,forbid")
    small.nightly()
    assert ("Trunk", 0, "overhaul") in small.planned_work(small.current_plan())
    assert "overruled" in small.current_plan().summary["notes"][0]
    assert release_year(approve(small.current_plan(), manager, point=1), 2021, manager).order_count == 0


def test_approved_plan_outlives_changes_and_pruning(plan, manager, records):
    approval = approve(plan, manager)
    before = work_rows(approval)
    for limit in (0.6, 0.7):
        records(limits=f"group,year,fec\nNorth,2021,{limit}")
        small.nightly()
    assert prune_runs(1) == 1
    assert work_rows(Approval.objects.get()) == before != work_rows(small.current_plan())
    with pytest.raises(Refused):
        approval.save()


def test_the_year_under_way_can_still_be_released(plan, manager):
    approval = approve(plan, manager, point=1)
    small.nightly(2021)
    assert str(group_standings()[0].decision) == "Release the approved work for 2021."
    approve(small.current_plan(), manager)
    assert release_year(approval, 2021, manager).order_count == 3
    with pytest.raises(Refused, match="newer plan"):
        release_year(approval, 2022, manager)


def test_refusals(plan, manager, user_with, records):
    planner = user_with("Planner")
    older, newer = approve(plan, manager), approve(plan, manager, point=1)
    with pytest.raises(PermissionDenied):
        approve(plan, planner)
    with pytest.raises(PermissionDenied):
        release_year(newer, 2021, planner)
    with pytest.raises(Refused, match="newer plan"):
        release_year(older, 2021, manager)
    with pytest.raises(Refused, match="2024"):
        release_year(newer, 2024, manager)
    for point in (5, -1):
        with pytest.raises(Refused, match="no point"):
            approve(plan, manager, point)
    records(limits="group,year,fec\nNorth,2021,0.1")
    small.nightly()
    with pytest.raises(Refused, match="No plan"):
        approve(small.current_plan(), manager)
    assert not Order.objects.exists()


def test_standing_names_the_next_step(records, manager):
    def next_step():
        (standing,) = group_standings()
        assert standing.awaiting == (standing.decision is not None)
        return str(standing.decision)

    records(limits="group,year,fec\nNorth,2021,0.6")
    small.nightly()
    assert next_step() == "Approve the plan for 2021."
    approval = approve(small.current_plan(), manager)
    assert next_step() == "Release the approved work for 2021."
    release_year(approval, 2021, manager)
    assert next_step() == "None"
    small.nightly()
    assert next_step() == "None"
    cancel_order(Order.objects.first(), "No crew")
    small.nightly()
    assert next_step().startswith("Review the new plan.")


@pytest.mark.django_db(transaction=True)
def test_managers_at_once_approve_and_release_once(plan):
    managers = [User.objects.create_superuser(f"manager{place}") for place in range(4)]
    together = threading.Barrier(len(managers), timeout=60)

    def decide(manager):
        try:
            together.wait()
            approval = approve(plan, manager, point=1)
            together.wait()
            return approval.pk, release_year(approval, 2021, manager).pk
        finally:
            connection.close()

    with ThreadPoolExecutor(len(managers)) as pool:
        assert len(set(pool.map(decide, managers))) == 1
    assert (Approval.objects.count(), Release.objects.count(), Order.objects.count()) == (1, 1, 3)
