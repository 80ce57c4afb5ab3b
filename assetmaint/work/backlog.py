"""Work still to do."""

import datetime as dt
from dataclasses import dataclass

from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse
from django.utils import timezone

from assetmaint.work.models import ACTIVE, Order, Request


@dataclass(frozen=True)
class Overdue:
    count: int
    orders: list[Order]  # the longest overdue, with their equipment and crew
    url: str
    waiting_requests: int
    requests_url: str


def backlog_url(part: str = "all") -> str:
    return f"{reverse('admin:work_order_changelist')}?backlog={part}"


def overdue(orders: QuerySet[Order], today: dt.date) -> QuerySet[Order]:
    return orders.filter(status__in=ACTIVE, due__lt=today)


def waiting(requests: QuerySet[Request]) -> QuerySet[Request]:
    """Open requests that nobody has acted on: no order, or only cancelled ones."""
    orders = Order.objects.filter(request=OuterRef("pk"), request__isnull=False).exclude(status="cancelled")
    return requests.filter(~Exists(orders), status="open")


def overdue_work(today: dt.date | None = None, limit: int = 5) -> Overdue:
    late = overdue(Order.objects.all(), today or timezone.localdate())
    return Overdue(
        count=late.count(),
        orders=list(late.select_related("equipment", "crew").order_by("due", "pk")[:limit]),
        url=backlog_url("overdue"),
        waiting_requests=waiting(Request.objects.all()).count(),
        requests_url=f"{reverse('admin:work_request_changelist')}?waiting=yes",
    )
