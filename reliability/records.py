"""Reads one family's equipment and orders into arrays."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
from django.db.models import Case, FloatField, Func, Min, Value, When
from django.db.models.functions import Coalesce

from assetmaint.assets.models import Family
from assetmaint.work.models import Order, OrderKind, OrderStatus, Request
from reliability.stats.history import Events, Units
from reliability.stats.spells import Floats, Indices


class Epoch(Func):
    """Seconds since 1970. Making a datetime of each row would take longer than the whole analysis."""

    template = "CAST(EXTRACT(EPOCH FROM %(expressions)s) AS double precision)"
    output_field = FloatField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        template = "((julianday(%(expressions)s) - 2440587.5) * 86400)"
        return self.as_sql(compiler, connection, template=template, **context)


def seconds(moments: Any) -> Floats:
    """To the millisecond, which is all that SQLite keeps; None becomes NaN."""
    return np.round(np.array(moments, dtype=float), 3)


@dataclass(frozen=True)
class Records:
    equipment: Indices  # ids, ascending
    units: Units
    corrective: Events
    preventive: Events
    unusable: dict[str, Indices]  # ids of the orders that are neither failure nor renewal, by reason


def records_start(family: Family) -> datetime | None:
    """The family's own, else the earliest request or order; None in an empty database."""
    if family.records_start:
        return family.records_start
    earliest = Order.objects.aggregate(Min("started"), Min("finished")) | Request.objects.aggregate(
        Min("opened")
    )
    return min(filter(None, earliest.values()), default=None)


def read_records(family: Family) -> Records:
    ids, commissioned, retired = _columns(
        family.equipment.order_by("pk").values_list(
            "pk", Epoch(Coalesce("commissioned", "installed")), Epoch("retired")
        ),
        3,
    )
    equipment = np.array(ids, dtype=np.intp)
    corrective, cancelled = _read_orders(
        family,
        equipment,
        OrderKind.CORRECTIVE,
        Coalesce("request__opened", "started", "finished"),
        [OrderStatus.CANCELLED],
    )
    preventive, unfinished = _read_orders(
        family,
        equipment,
        OrderKind.PREVENTIVE,
        Coalesce("finished", "started"),
        [OrderStatus.CANCELLED, OrderStatus.PLANNED, OrderStatus.OPEN],
    )
    return Records(
        equipment,
        Units(seconds(commissioned), seconds(retired)),
        corrective.take(~np.isnan(corrective.at)),
        preventive.take(~np.isnan(preventive.at)),
        {
            "cancelled": cancelled,
            "undated": corrective.order[np.isnan(corrective.at)],
            "preventive_unfinished": unfinished,
            "preventive_undated": preventive.order[np.isnan(preventive.at)],
        },
    )


def _read_orders(
    family: Family, equipment: Indices, kind: str, moment: Coalesce, void_statuses: list[Any]
) -> tuple[Events, Indices]:
    """The family's orders of a kind in order of id, and apart from them the ids of the void ones."""
    rows = Order.objects.filter(equipment__family=family, kind=kind).values_list(
        "pk",
        "equipment_id",
        Epoch(moment),
        "cost",
        "request_number",
        "request_id",
        Case(When(status__in=void_statuses, then=Value(1)), default=Value(0)),
    )
    ids, units, moments, costs, typed_requests, requests, voided = _columns(rows, 7)
    numbering = {number: place for place, number in enumerate(sorted(set(typed_requests)))} | {"": -1}
    orders = Events(
        order=np.array(ids, dtype=np.intp),
        unit=np.searchsorted(equipment, np.array(units, dtype=np.intp)),
        at=seconds(moments),
        cost=np.nan_to_num(np.array(costs, dtype=float), posinf=0, neginf=0),
        request=np.array([numbering[number] for number in typed_requests], dtype=np.intp),
        linked=~np.isnan(np.array(requests, dtype=float)),
    )
    by_id = np.argsort(orders.order)
    void = np.array(voided, dtype=bool)[by_id]
    return orders.take(by_id[~void]), orders.order[by_id[void]]


def _columns(rows: Any, width: int) -> list[tuple[Any, ...]]:
    return list(zip(*rows, strict=True)) or [()] * width
