"""Turns one year of an approved plan into work orders."""

import datetime as dt
import math
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assetmaint.jobs.changes import mark_changed
from assetmaint.messages import Message, Refused
from assetmaint.network.models import Group, Item
from assetmaint.pages import formats
from assetmaint.work.models import Order, OrderKind, OrderStatus
from assetmaint.work.numbers import next_order_numbers
from planning.approvals import lock_group
from planning.models import Approval, Release, ReleasedWork
from planning.results import work_rows


@transaction.atomic
def release_year(approval: Approval, year: int, user: Any) -> Release:
    """Releasing a year again returns its first release. An item never gets two orders for one year."""
    group = lock_group(approval.group_id, user)
    if earlier := approval.releases.filter(year=year).first():
        return earlier
    if year not in approval.calendar:
        raise Refused(Message("This plan does not cover {year}.", year=year))
    if (replaced := approval.replaced_from()) and year >= replaced:
        raise Refused(Message("A newer plan was approved for {group}: release that one.", group=group.name))

    work = _without_orders(group, year, [row for row in work_rows(approval) if row["year"] == year])
    items = {
        (item.network.name, item.name): item
        for item in Item.objects.filter(network__group=group).select_related("network", "equipment")
    }
    targets = [items.get((row["network"], row["item"])) for row in work]
    dates = due_dates([row["crew_hours"] for row in work], year, timezone.localdate())
    orders = Order.objects.bulk_create(map(_order, work, targets, dates, next_order_numbers(len(work))))
    release = Release.objects.create(approval=approval, year=year, released_by=user, order_count=len(orders))
    ReleasedWork.objects.bulk_create(
        ReleasedWork(release=release, item=item, year=year, action=order.action, order=order)
        for item, order in zip(targets, orders, strict=True)
    )
    mark_changed("work", "planning")
    return release


def due_dates(crew_hours: Sequence[float], year: int, today: dt.date) -> list[dt.date]:
    """The day on which each job ends, if crews work through them in turn at an even pace.

    They start on 1 January, or today in a year that has begun. Where no job has hours, all count alike.
    """
    start = today if today.year == year else dt.date(year, 1, 1)
    days = (dt.date(year, 12, 31) - start).days + 1
    ends = list(accumulate(crew_hours if any(crew_hours) else [1.0] * len(crew_hours)))
    return [start + dt.timedelta(max(math.ceil(days * (end / ends[-1])) - 1, 0)) for end in ends]


def _without_orders(group: Group, year: int, work: list[dict[str, Any]]) -> list[dict[str, Any]]:
    from planning.records import item_orders

    ordered = {
        (order.network, order.item)
        for order in item_orders(group)
        if order.plan_year == year and order.status != OrderStatus.CANCELLED
    }
    return [row for row in work if (row["network"], row["item"]) not in ordered]


def _order(row: dict[str, Any], item: Item | None, due: dt.date, number: str) -> Order:
    """The estimate goes in the description, since an order's cost is what the work really cost."""
    equipment = item.equipment if item else None
    description = _(
        "%(action)s: item %(item)s, section %(section)s, network %(network)s. "
        "Estimate: %(cost)s and %(hours)s crew hours."
    ) % {**row, "cost": formats.money(row["cost"], 2), "hours": formats.number(row["crew_hours"], 1)}
    return Order(
        number=number,
        kind=OrderKind.PREVENTIVE,
        status=OrderStatus.PLANNED,
        due=due,
        equipment=equipment,
        equipment_tag=equipment.tag if equipment else "",
        description=description,
        network=row["network"],
        item=row["item"],
        action=row["action"],
        plan_year=row["year"],
    )
