"""The figures of the Work report: what is waiting now, and how twelve months of work went."""

import datetime as dt
from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass, field

from django.db.models import Case, Count, F, Q, QuerySet, Sum, When
from django.db.models.functions import Coalesce
from django.utils import timezone

from assetmaint.work.models import ACTIVE, WORKED, Order, OrderKind

MONTHS = 12
AGE_BANDS = [30, 90, 365]  # days


@dataclass(frozen=True)
class Period:
    """Twelve local months: the first day of each, and of the month after the last."""

    firsts: list[dt.date]

    @classmethod
    def ending_with(cls, day: dt.date) -> "Period":
        last = day.year * 12 + day.month
        return cls([dt.date(month // 12, month % 12 + 1, 1) for month in range(last - MONTHS, last + 1)])

    @property
    def edges(self) -> list[dt.datetime]:
        return [_midnight(first) for first in self.firsts]

    @property
    def last_day(self) -> dt.date:
        return self.firsts[-1] - dt.timedelta(days=1)

    def finished_orders(self) -> QuerySet[Order]:
        # Excluding the other statuses keeps SQLite on the index of dates, off that of statuses.
        orders = Order.objects.alias(worked=WORKED).exclude(status__in=[*ACTIVE, "cancelled"])
        return orders.filter(worked__gte=self.edges[0], worked__lt=self.edges[-1])


def _midnight(day: dt.date) -> dt.datetime:
    return timezone.make_aware(dt.datetime.combine(day, dt.time()))


def latest_work_day(today: dt.date) -> dt.date:
    """The day of the newest finished order, so that imported history opens on months that have work."""
    past = Order.objects.annotate(worked=WORKED).filter(
        worked__lt=_midnight(today + dt.timedelta(days=1)), worked__gte=_midnight(dt.date(1900, 1, 1))
    )
    finished = past.exclude(status__in=[*ACTIVE, "cancelled"]).order_by("-worked")
    latest = finished.values_list("worked", flat=True).first()
    return timezone.localdate(latest) if latest else today


@dataclass
class Tally:
    """Finished orders, by kind. An order with no cost adds to `orders` and not to `costed`."""

    orders: int = 0
    costed: int = 0
    by_kind: dict[str, int] = field(default_factory=lambda: defaultdict(int))
    cost_by_kind: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    timed_repairs: int = 0
    repair_hours: float = 0.0

    @property
    def cost(self) -> float | None:
        return sum(self.cost_by_kind.values()) if self.costed else None

    @property
    def mttr(self) -> float | None:
        return self.repair_hours / self.timed_repairs if self.timed_repairs else None


@dataclass(frozen=True)
class Finished:
    total: Tally
    by_month: list[Tally]
    by_family: dict[int | None, Tally]
    by_crew: dict[int | None, Tally]


def finished_work(period: Period) -> Finished:
    """MTTR is start to finish of corrective orders. Those with no duration recorded are left out of it."""
    month = Case(*(When(worked__lt=edge, then=index) for index, edge in enumerate(period.edges[1:])))
    timed = Q(kind=OrderKind.CORRECTIVE, finished__gt=F("started"))
    groups = (
        period.finished_orders()
        .annotate(month=month)
        .values("month", "equipment__family", "crew", "kind")
        .annotate(
            orders=Count("pk"),
            costed=Count("cost"),
            spent=Sum("cost"),
            timed=Count("pk", filter=timed),
            repair_time=Sum(F("finished") - F("started"), filter=timed),
        )
    )
    result = Finished(Tally(), [Tally() for _ in range(MONTHS)], defaultdict(Tally), defaultdict(Tally))
    for group in groups:
        for tally in (
            result.total,
            result.by_month[group["month"]],
            result.by_family[group["equipment__family"]],
            result.by_crew[group["crew"]],
        ):
            tally.orders += group["orders"]
            tally.costed += group["costed"]
            tally.by_kind[group["kind"]] += group["orders"]
            tally.cost_by_kind[group["kind"]] += group["spent"] or 0.0
            tally.timed_repairs += group["timed"]
            tally.repair_hours += (group["repair_time"] or dt.timedelta()) / dt.timedelta(hours=1)
    return result


def preventive_on_time(period: Period, today: dt.date) -> tuple[int, int]:
    """Of the preventive orders due in the period, how many were finished by that day, and out of how many.

    One that is unfinished counts as late once its day has passed, and until then not at all.
    """
    orders = Order.objects.filter(
        Q(status="done") | Q(status__in=ACTIVE, due__lt=today),
        kind=OrderKind.PREVENTIVE,
        due__gte=period.firsts[0],
        due__lt=period.firsts[-1],
    )
    outcomes = [
        status == "done" and timezone.localdate(worked) <= due
        for status, due, worked in orders.values_list("status", "due", WORKED)
        if status != "done" or worked
    ]
    return sum(outcomes), len(outcomes)


@dataclass
class Waiting:
    planned: int = 0
    open: int = 0
    overdue: int = 0


def backlog_by_crew(today: dt.date) -> dict[int | None, Waiting]:
    rows = (
        Order.objects.filter(status__in=ACTIVE)
        .values_list("crew")
        .annotate(
            planned=Count("pk", filter=Q(status="planned")),
            open=Count("pk", filter=Q(status="open")),
            overdue=Count("pk", filter=Q(due__lt=today)),
        )
    )
    return {crew: Waiting(*counts) for crew, *counts in rows}


def backlog_by_age(today: dt.date) -> list[int]:
    """Orders not yet due; those waiting under 30, 90 and 365 days, and longer; those with no date.

    An order waits from when its request was opened, else from its start, else from its due date.
    """
    counts = [0] * (len(AGE_BANDS) + 3)
    active = Order.objects.filter(status__in=ACTIVE).annotate(since=Coalesce("request__opened", "started"))
    for since, due, orders in active.values_list("since", "due").annotate(Count("pk")):
        day = timezone.localdate(since) if since else due
        if day is None:
            counts[-1] += orders
        else:
            counts[bisect_right([0, *AGE_BANDS], (today - day).days)] += orders
    return counts
