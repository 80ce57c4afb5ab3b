"""The named sets of records that the audit counts and the lists can open."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db.models import Case, Count, Exists, F, Min, Model, OuterRef, Q, QuerySet, When
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assetmaint.assets.models import Equipment
from assetmaint.work.links import UNKNOWN_EQUIPMENT, UNKNOWN_REQUEST
from assetmaint.work.models import Audit, Order, RepeatedOrder, Request

Select = Callable[[QuerySet[Any]], QuerySet[Any]]
PARAMETER = "quality"


@dataclass(frozen=True)
class Selection:
    key: str
    model: type[Model]
    label: Any
    effect: Any  # what it means for the numbers
    select: Select

    def records(self) -> QuerySet[Any]:
        return self.select(self.model._default_manager.all())

    @property
    def url(self) -> str:
        options = self.model._meta
        return (
            f"{reverse(f'admin:{options.app_label}_{options.model_name}_changelist')}?{PARAMETER}={self.key}"
        )


def _where(*conditions: Any, **fields: Any) -> Select:
    return lambda rows: rows.filter(*conditions, **fields)


def _has(model: Any, link: str) -> Exists:
    return Exists(model.objects.filter(**{link: OuterRef("pk"), f"{link}__isnull": False}))


def _outside_life(orders: QuerySet[Order]) -> QuerySet[Order]:
    """Dated as the fits date it: a repair by its request, since it may outlast the unit."""
    failed = Case(When(kind="corrective", then="request__opened"))
    born = Coalesce("equipment__installed", "equipment__commissioned")
    return (
        orders.exclude(status="cancelled")
        .alias(when=Coalesce(failed, "started", "finished"))
        .filter(Q(when__lt=born) | Q(when__gt=F("equipment__retired")))
    )


def _later_twins(*fields: str) -> Select:
    def select(rows: QuerySet[Any]) -> QuerySet[Any]:
        same = {field: OuterRef(field) for field in fields}
        return rows.filter(Exists(rows.model.objects.filter(pk__lt=OuterRef("pk"), **same)))

    return select


def _shared_serials(equipment: QuerySet[Equipment]) -> QuerySet[Equipment]:
    serials = Equipment.objects.exclude(serial="").order_by().values("serial")
    return equipment.filter(serial__in=serials.alias(uses=Count("pk")).filter(uses__gt=1).values("serial"))


def find_repeated_orders() -> list[int]:
    """Orders with the equipment, kind, start, description and cost of an earlier one."""
    dated = Order.objects.filter(equipment__isnull=False, started__isnull=False).exclude(status="cancelled")
    firsts = dated.values("equipment", "kind", "started", "description", "cost").annotate(first=Min("pk"))
    first_ids = set(firsts.values_list("first", flat=True))
    return [pk for pk in dated.values_list("pk", flat=True) if pk not in first_ids]


def _repeated_orders(orders: QuerySet[Order]) -> QuerySet[Order]:
    found = RepeatedOrder.objects.filter(audit__in=Audit.objects.current())
    return orders.filter(pk__in=found.values("order")).exclude(status="cancelled")


REGIONS = [
    Selection(
        "all_three",
        Order,
        _("Orders with both a request and equipment"),
        _("Fully linked: both methods use them."),
        _where(equipment__isnull=False, request__isnull=False),
    ),
    Selection(
        "equipment_and_orders",
        Order,
        _("Orders with equipment but no request"),
        _("Failures are dated by the order's start. The gap method leaves them out."),
        _where(equipment__isnull=False, request=None),
    ),
    Selection(
        "requests_and_orders",
        Order,
        _("Orders with a request but no equipment"),
        _("No fit can use them."),
        _where(equipment=None, request__isnull=False),
    ),
    Selection(
        "orders_only",
        Order,
        _("Orders with neither request nor equipment"),
        _("No fit can use them."),
        _where(equipment=None, request=None),
    ),
    Selection(
        "equipment_and_requests",
        Request,
        _("Requests with equipment but no order"),
        _("A request with no corrective order is not counted as a failure."),
        _where(~_has(Order, "request"), equipment__isnull=False),
    ),
    Selection(
        "requests_only",
        Request,
        _("Requests with neither equipment nor order"),
        _("No fit can use them."),
        _where(~_has(Order, "request"), equipment=None),
    ),
    Selection(
        "equipment_only",
        Equipment,
        _("Equipment with no request and no order"),
        _("Counted as never having failed."),
        _where(~_has(Order, "equipment"), ~_has(Request, "equipment")),
    ),
]

REPEATED_ORDERS = Selection(
    "repeated_orders",
    Order,
    _("Orders that repeat an earlier one"),
    _("Same equipment, kind, start, description and cost: the cost may be counted twice."),
    _repeated_orders,
)

CHECKS = [
    Selection(
        "orders_with_unknown_tag",
        Order,
        _("Orders whose tag matches no equipment"),
        _("They are linked as soon as that equipment is added."),
        _where(UNKNOWN_EQUIPMENT),
    ),
    Selection(
        "orders_with_unknown_request",
        Order,
        _("Orders whose request number matches no request"),
        _("They are linked as soon as that request is added."),
        _where(UNKNOWN_REQUEST),
    ),
    Selection(
        "requests_with_unknown_tag",
        Request,
        _("Requests whose tag matches no equipment"),
        _("They are linked as soon as that equipment is added."),
        _where(UNKNOWN_EQUIPMENT),
    ),
    REPEATED_ORDERS,
    Selection(
        "repeated_requests",
        Request,
        _("Requests that repeat an earlier one"),
        _("Same equipment and opening time: they count as one failure."),
        _later_twins("equipment", "opened"),
    ),
    Selection(
        "shared_serials",
        Equipment,
        _("Equipment that shares a serial number"),
        _("One unit may be registered twice, which splits its history."),
        _shared_serials,
    ),
    Selection(
        "outside_life",
        Order,
        _("Work dated outside the equipment's life"),
        _("Before installation or after retirement: the fits leave it out."),
        _outside_life,
    ),
    Selection(
        "finished_before_start",
        Order,
        _("Orders that finish before they start"),
        _("Left out of the mean time to repair."),
        _where(finished__lt=F("started")),
    ),
    Selection(
        "undated",
        Order,
        _("Finished orders with no date"),
        _("They renew nothing, and are in no month's cost."),
        _where(status="done", started=None, finished=None),
    ),
    Selection(
        "missing_cost",
        Order,
        _("Finished orders with no cost"),
        _("Cost totals read low, and cycles may rest on an assumed cost ratio."),
        _where(status="done", cost=None),
    ),
    Selection(
        "negative_cost",
        Order,
        _("Orders with a negative cost"),
        _("Usually credits or reversals: they lower the cost totals."),
        _where(cost__lt=0),
    ),
    Selection(
        "unknown_age",
        Equipment,
        _("Equipment of unknown age"),
        _("With no installation or commissioning date, its first lifetime is left out of the fit."),
        _where(installed=None, commissioned=None),
    ),
]
