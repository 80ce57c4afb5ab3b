import datetime as dt
import threading

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.db.models import ProtectedError
from django.utils import timezone

from assetmaint.assets.models import Equipment, Family
from assetmaint.assets.services import retire
from assetmaint.messages import Refused
from assetmaint.work import services
from assetmaint.work.models import Crew, Order, Request, TaskType
from assetmaint.work.numbers import next_order_numbers
from tests.work.records import at, fresh, order


def test_an_order_carries_all_that_its_request_says(call):
    task = TaskType.objects.create(name="Reseal", procedure="Drain, reseal, refill.")
    raised = fresh(services.raise_order(call, task_type=task))
    assert (raised.request, raised.request_number) == (call, "RQ-000001")
    assert (raised.equipment, raised.equipment_tag) == (call.equipment, "REG-1")
    assert (raised.priority, raised.description, raised.procedure) == ("high", "Oil leak", task.procedure)
    assert (raised.number, raised.kind, raised.status) == ("WO-000001", "corrective", "planned")


def test_a_tag_that_matches_nothing_is_carried_too(db):
    assert services.raise_order(Request.objects.create(equipment_tag="GHOST")).equipment_tag == "GHOST"


def test_the_last_order_closes_the_request_and_reopening_undoes_it(call):
    first, second, third = (services.raise_order(call) for _ in range(3))
    services.finish_order(first, at("2020-03-05"))
    services.finish_order(second, at("2020-03-02"))
    assert fresh(call).status == "open"
    services.cancel_order(third, "Not needed")
    assert (fresh(call).status, fresh(call).closed) == ("closed", at("2020-03-05"))
    assert services.reopen_order(first).status == "open"
    assert (fresh(call).status, fresh(call).closed) == ("open", None)


def test_a_request_with_only_cancelled_orders_stays_open_until_closed_with_a_reason(call):
    raised = services.raise_order(call)
    with pytest.raises(Refused, match="Finish or cancel order WO-000001"):
        services.close_request(call, "False alarm")
    services.cancel_order(raised, "Wrong crew")
    with pytest.raises(Refused, match="Say why"):
        services.close_request(call, " ")
    assert services.close_request(call, "False alarm").closed is not None
    services.raise_order(call)
    assert fresh(call).status == "open"


@pytest.mark.parametrize(
    ("status", "step", "reason"),
    [
        ("open", services.start_order, "already started"),
        ("done", services.start_order, "already finished"),
        ("done", services.finish_order, "already finished"),
        ("done", lambda each: services.cancel_order(each, "x"), "already finished"),
        ("done", lambda each: services.assign_crew(each, None), "already finished"),
        ("cancelled", services.finish_order, "is cancelled"),
        ("open", services.reopen_order, "neither finished nor cancelled"),
        ("open", lambda each: services.cancel_order(each, ""), "Say why"),
        ("open", lambda each: services.finish_order(each, at("2020-03-01 23:00")), "before its start"),
        ("open", lambda each: services.finish_order(each, timezone.now() + dt.timedelta(1)), "future"),
        ("planned", lambda each: services.start_order(each, timezone.now() + dt.timedelta(1)), "future"),
        ("planned", lambda each: services.start_order(each, at("2020-02-01")), "before request RQ-000001"),
        (
            "planned",
            lambda each: services.assign_crew(each, Crew.objects.create(name="Old", retired=True)),
            "Crew Old is retired",
        ),
    ],
)
def test_an_impossible_step_is_refused_and_changes_nothing(call, status, step, reason):
    stored = order(request=call, status=status, started=None if status == "planned" else "2020-03-02")
    before = list(Order.objects.values())
    with pytest.raises(Refused, match=reason):
        step(stored)
    assert list(Order.objects.values()) == before


def test_work_must_fall_within_the_equipments_life_but_a_repair_may_outlast_it(call, unit):
    with pytest.raises(Refused, match="REG-1 was not there yet"):
        services.start_order(order(unit, status="planned"), at("2014-01-01"))
    repair, round_ = services.raise_order(call), order(unit, "preventive", status="planned")
    retire(unit, at("2020-03-01 09:00"))
    assert fresh(round_).status == "cancelled"
    assert services.finish_order(repair, at("2020-03-04")).status == "done"
    with pytest.raises(ValidationError, match="REG-1 was retired"):
        Order(equipment_tag="REG-1", kind="preventive", status="planned").full_clean()
    with pytest.raises(Refused, match="already retired"):
        retire(unit)


def test_messy_history_can_still_be_edited(unit):
    messy = order(unit, started="2010-05-02", finished="2010-05-01", cost=-40, priority="1-Muito alta")
    messy.description = "Checked against the paper record"
    messy.full_clean()
    messy.finished = at("2010-04-30")
    with pytest.raises(ValidationError, match="before its start"):
        messy.full_clean()


def test_records_with_history_cannot_be_deleted(call, unit):
    done = services.finish_order(services.raise_order(call))
    for record in (done, fresh(call)):
        with pytest.raises(Refused, match="cannot be deleted"):
            record.delete()
    with pytest.raises(ProtectedError):
        unit.delete()
    services.raise_order(call).delete()
    assert fresh(call).status == "closed"


def test_numbers_pass_over_imported_ones(db):
    Order.objects.bulk_create(Order(number=f"WO-{n:06}", kind="other") for n in range(2, 450))
    assert next_order_numbers(3) == ["WO-000001", "WO-000450", "WO-000451"]
    assert order().number == "WO-000452"


@pytest.mark.django_db(transaction=True)
def test_two_crews_finishing_at_once_close_the_request_and_finish_nothing_twice():
    unit = Equipment.objects.create(tag="A", family=Family.objects.create(code="F", name="F"))
    call = Request.objects.create(equipment=unit)
    orders = [services.raise_order(call) for _ in range(2)]
    together, outcomes = threading.Barrier(4), []

    def finish(each):
        together.wait()
        try:
            outcomes.append(services.finish_order(each).status)
        except Refused:
            outcomes.append("refused")
        finally:
            connection.close()

    crews = [threading.Thread(target=finish, args=[each]) for each in orders * 2]
    for crew in crews:
        crew.start()
    for crew in crews:
        crew.join()
    assert sorted(outcomes) == ["done", "done", "refused", "refused"]
    assert fresh(call).status == "closed"
