"""When preventive work falls due, and the orders raised for it."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass

from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from assetmaint.assets.models import Equipment, Family
from assetmaint.work.models import ACTIVE, WORKED, Order, OrderKind, OrderStatus
from assetmaint.work.numbers import next_order_numbers


@dataclass(frozen=True)
class Due:
    equipment: Equipment
    date: dt.date
    last_finished: dt.datetime | None
    order: Order | None  # the planned or open preventive order that already covers it


def schedule(equipment: QuerySet[Equipment], today: dt.date) -> list[Due]:
    """The next preventive date of each piece that has one. Pages show this date, and orders are due on it.

    It is one cycle after the last finished preventive order, else after entering service. Equipment with
    neither is due today.
    """
    equipment = equipment.filter(family__current_cycle_days__isnull=False)
    preventive = Order.objects.filter(equipment__in=equipment, kind=OrderKind.PREVENTIVE)
    finished = preventive.filter(status=OrderStatus.DONE).values_list("equipment").annotate(at=Max(WORKED))
    last_finished = dict(finished)
    pending = defaultdict(list)
    for order in preventive.filter(status__in=ACTIVE).order_by("pk"):
        pending[order.equipment_id].append(order)

    dues = []
    for piece in equipment.select_related("family"):
        cycle = piece.family.current_cycle_days or 0.0
        last = last_finished.get(piece.pk)
        since = last or piece.in_service_from
        date = _days_after(timezone.localtime(since), cycle) if since else today
        retired = piece.retired and timezone.localdate(piece.retired) <= max(date, today)
        if date == dt.date.max or retired:
            continue
        following = _days_after(dt.datetime.combine(max(date, today), dt.time()), max(cycle, 1))
        covering = (order for order in pending[piece.pk] if _falls_before(order, following))
        dues.append(Due(piece, date, last, next(covering, None)))
    return dues


def next_due(equipment: Equipment, today: dt.date | None = None) -> Due | None:
    return next(
        iter(schedule(Equipment.objects.filter(pk=equipment.pk), today or timezone.localdate())), None
    )


@transaction.atomic
def raise_due_orders(as_of: dt.date, within_days: float) -> int:
    """Raise a planned order for what falls due within so many days, in families that have this on."""
    # With the families locked, a second job waits here and then sees the first one's orders.
    families = list(Family.objects.select_for_update().filter(raises_orders=True).order_by("pk"))
    dues = [
        due
        for due in schedule(Equipment.objects.filter(family__in=families), as_of)
        if due.order is None and (due.date - as_of).days <= within_days
    ]
    if not dues:
        return 0
    dues.sort(key=lambda due: due.date)
    orders = [
        Order(
            number=number,
            equipment=due.equipment,
            equipment_tag=due.equipment.tag,
            kind=OrderKind.PREVENTIVE,
            status=OrderStatus.PLANNED,
            due=due.date,
            from_cycle=True,
            description=_("Preventive cycle of family %(family)s") % {"family": due.equipment.family},
        )
        for due, number in zip(dues, next_order_numbers(len(dues)), strict=True)
    ]
    Order.objects.bulk_create(orders, batch_size=500)
    return len(orders)


def _days_after(moment: dt.datetime, days: float) -> dt.date:
    """On the local clock, so that daylight saving moves no date. Past the calendar's end, its last day."""
    try:
        return (moment + dt.timedelta(days=days)).date()
    except OverflowError:
        return dt.date.max


def _falls_before(order: Order, following: dt.date) -> bool:
    """Whether pending work belongs to this period. A cycle's own order does, however far it is put off."""
    if order.from_cycle or order.status == OrderStatus.OPEN:
        return True
    if date := order.due or (order.started and timezone.localdate(order.started)):
        return date < following
    return order.plan_year is None or order.plan_year <= following.year
