"""Everything that happened to one piece of equipment, newest first."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from django.db.models import Exists, OuterRef
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from assetmaint.assets.attributes import attributes_text
from assetmaint.assets.models import Equipment
from assetmaint.pages import formats
from assetmaint.pages.report import Badge
from assetmaint.work.models import Order, OrderKind, OrderStatus, Request


@dataclass(frozen=True)
class Event:
    when: dt.datetime | None
    what: Badge
    detail: str = ""
    record: Order | Request | None = None
    who: str = ""
    cost: float | None = None


def timeline(equipment: Equipment) -> list[Event]:
    events = [*_life(equipment), *_orders(equipment), *_requests(equipment), *_changes(equipment)]
    dated = sorted((event for event in events if event.when), key=lambda event: event.when or 0)
    return [*reversed(dated), *(event for event in events if not event.when)]


def _life(equipment: Equipment) -> Iterator[Event]:
    for when, label in (
        (equipment.installed, _("Installed")),
        (equipment.commissioned, _("Commissioned")),
        (equipment.retired, _("Retired")),
    ):
        if when:
            yield Event(when, Badge(label, "info"))


def _orders(equipment: Equipment) -> Iterator[Event]:
    """Dated as the fits date them: a failure by its request, other work by its finish."""
    labels = dict(OrderKind.choices)
    for order in equipment.orders.select_related("request", "crew").order_by("pk"):
        if order.kind == OrderKind.CORRECTIVE and order.status != OrderStatus.CANCELLED:
            when = order.request.opened if order.request else order.started or order.finished
            what = Badge(_("Failure"), "bad")
        else:
            when = order.finished or order.started
            renews = order.kind == OrderKind.PREVENTIVE and order.status == OrderStatus.DONE
            what = Badge(labels[order.kind], "good" if renews else "plain")
        if when is None and order.due:
            when = timezone.make_aware(dt.datetime.combine(order.due, dt.time()))
        yield Event(when, what, order.description, order, str(order.crew or ""), order.cost)


def _requests(equipment: Equipment) -> Iterator[Event]:
    """Those that no order on this timeline stands for."""
    answered = Order.objects.filter(request=OuterRef("pk"), equipment=equipment).exclude(status="cancelled")
    for request in equipment.requests.filter(~Exists(answered)):
        yield Event(request.opened, Badge(_("Request"), "warning"), request.description, request)


def _changes(equipment: Equipment) -> Iterator[Event]:
    versions = list(equipment.history.select_related("history_user").order_by("history_date", "history_id"))
    fields = [field for field in Equipment._meta.concrete_fields if not field.primary_key]
    names = {
        field.name: field.related_model._base_manager.in_bulk(  # type: ignore[union-attr]
            {getattr(version, field.attname) for version in versions} - {None}
        )
        for field in fields
        if field.is_relation
    }

    def shown(version: Any, field: Any) -> str:
        value = getattr(version, field.attname)
        if isinstance(value, dt.datetime):
            return formats.moment(value)
        if isinstance(value, dict):
            value = attributes_text(value).replace("\n", "; ")
        elif field.is_relation and value is not None:
            value = names[field.name].get(value, _("(deleted)"))
        return str(value or formats.NOTHING)

    def event(version: Any, label: str, detail: str) -> Event:
        who = version.history_user or version.history_change_reason or ""
        return Event(version.history_date, Badge(label), detail, who=str(who))

    if versions and versions[0].history_type == "+":
        yield event(versions[0], _("Registered"), "")
    for old, new in pairwise(versions):
        for field in fields:
            if getattr(old, field.attname) != getattr(new, field.attname):
                detail = f"{capfirst(field.verbose_name)}: {shown(old, field)} → {shown(new, field)}"
                yield event(new, _("Changed"), detail)
