"""Deriving the links between equipment, requests and orders from their keys as typed."""

from typing import Any

from django.db import transaction
from django.db.models import BigIntegerField, Exists, F, Max, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from assetmaint.assets.models import Equipment
from assetmaint.work.models import ACTIVE, WORKED, Order, Request

UNKNOWN_EQUIPMENT = Q(equipment=None) & ~Q(equipment_tag="")
UNKNOWN_REQUEST = Q(request=None) & ~Q(request_number="")


@transaction.atomic
def relink() -> None:
    """Bring every link, and every request's status, up to date. Call it after a bulk write."""
    _follow_key(Request.objects.all(), "equipment", "equipment_tag", Equipment, "tag")
    _follow_key(Order.objects.all(), "request", "request_number", Request, "number")
    _follow_key(Order.objects.exclude(equipment_tag=""), "equipment", "equipment_tag", Equipment, "tag")
    inherit_equipment(Order.objects.all())
    settle_requests(Request.objects.all())


def broken_links() -> dict[str, int]:
    """How many typed keys match no record."""
    return {
        "requests_without_equipment": Request.objects.filter(UNKNOWN_EQUIPMENT).count(),
        "orders_without_equipment": Order.objects.filter(UNKNOWN_EQUIPMENT).count(),
        "orders_without_request": Order.objects.filter(UNKNOWN_REQUEST).count(),
    }


def _follow_key(rows: QuerySet[Any], link: str, typed: str, target: Any, key: str) -> None:
    stale = rows.filter(Q(**{f"{link}__isnull": False}), ~Q(**{f"{link}__{key}": F(typed)}))
    stale.update(**{link: None})
    match = target.objects.filter(**{key: OuterRef(typed)}).order_by()
    waiting = rows.filter(Exists(match), **{link: None}).exclude(**{typed: ""})
    waiting.update(**{link: Subquery(match.values("pk"))})


def inherit_equipment(orders: QuerySet[Order]) -> None:
    """An order with no tag of its own takes its request's equipment."""
    wrong = (
        orders.filter(equipment_tag="")
        .alias(
            has=Coalesce("equipment", 0, output_field=BigIntegerField()),
            due_to_have=Coalesce("request__equipment", 0, output_field=BigIntegerField()),
        )
        .exclude(has=F("due_to_have"))
    )
    wrong.update(equipment=Subquery(Request.objects.filter(pk=OuterRef("request")).values("equipment")))


def settle_requests(requests: QuerySet[Request]) -> None:
    """A request is open while an order of it is, and closes when the rest are done or cancelled.

    One whose orders were all cancelled stays as it is: nothing was mended.
    """
    # The redundant test for null lets SQLite use the partial index on the request.
    orders = Order.objects.filter(request=OuterRef("pk"), request__isnull=False)
    # Exclusions keep the planner off the status index, on which nearly every order is "done".
    active = orders.exclude(status__in=["done", "cancelled"])
    done = orders.exclude(status__in=[*ACTIVE, "cancelled"])
    requests.filter(Exists(active), status="closed").update(status="open", closed=None, close_reason="")
    last_finish = done.values("request").annotate(at=Max(WORKED)).values("at")
    requests.filter(Exists(done), ~Exists(active), status="open").update(
        status="closed", closed=Subquery(last_finish)
    )


def attach_to_equipment(equipment: Equipment) -> None:
    """Carry a changed tag to the equipment's records, and link those that were waiting for it."""
    model: Any
    for model in (Request, Order):
        renamed = model.objects.filter(equipment=equipment).exclude(equipment_tag__in=["", equipment.tag])
        renamed.update(equipment_tag=equipment.tag)
        model.objects.filter(equipment=None, equipment_tag=equipment.tag).update(equipment=equipment)
    inherit_equipment(Order.objects.filter(request__equipment=equipment))


def attach_to_request(request: Request) -> None:
    """The same for a request, whose orders also follow its equipment."""
    request.orders.exclude(request_number=request.number).update(request_number=request.number)
    Order.objects.filter(request=None, request_number=request.number).update(request=request)
    inherit_equipment(request.orders.all())
    settle_requests(Request.objects.filter(pk=request.pk))
