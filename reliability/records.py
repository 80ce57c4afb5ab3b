"""Reads one family's equipment and orders into arrays."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
from django.db import connection
from django.db.models import Case, FloatField, Func, Min, Q, QuerySet, When
from django.db.models.functions import Coalesce

from assetmaint.assets.models import Family
from assetmaint.work.models import Order, OrderKind, OrderStatus, Request
from reliability.stats.history import Events, Units
from reliability.stats.spells import Floats, Indices

_FAILURE, _CANCELLED, _RENEWAL, _UNFINISHED = range(4)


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


def earliest_record() -> datetime | None:
    """The earliest request or order; None in an empty database."""
    earliest = Order.objects.aggregate(Min("started"), Min("finished"))
    earliest |= Request.objects.aggregate(Min("opened"))
    return min(filter(None, earliest.values()), default=None)


def read_records(family: Family) -> Records:
    ids, commissioned, retired = _columns(
        family.equipment.order_by("pk"), "pk", Epoch(Coalesce("commissioned", "installed")), Epoch("retired")
    )
    equipment = ids.astype(np.intp)
    orders, roles = _read_orders(family, equipment)
    dated = ~np.isnan(orders.at)
    return Records(
        equipment,
        Units(seconds(commissioned), seconds(retired)),
        orders.take((roles == _FAILURE) & dated),
        orders.take((roles == _RENEWAL) & dated),
        {
            "cancelled": orders.order[roles == _CANCELLED],
            "undated": orders.order[(roles == _FAILURE) & ~dated],
            "preventive_unfinished": orders.order[roles == _UNFINISHED],
            "preventive_undated": orders.order[(roles == _RENEWAL) & ~dated],
        },
    )


def _read_orders(family: Family, equipment: Indices) -> tuple[Events, Indices]:
    """The family's corrective and preventive orders in order of id, with the role of each."""
    corrective = Q(kind=OrderKind.CORRECTIVE)
    role = Case(
        When(corrective, then=Case(When(status=OrderStatus.CANCELLED, then=_CANCELLED), default=_FAILURE)),
        When(status=OrderStatus.DONE, then=_RENEWAL),
        default=_UNFINISHED,
    )
    moment = Case(
        When(corrective, then=Epoch(Coalesce("request__opened", "started", "finished"))),
        default=Epoch(Coalesce("finished", "started")),
    )
    ids, units, moments, costs, typed_requests, requests, roles = _columns(
        Order.objects.filter(corrective | Q(kind=OrderKind.PREVENTIVE), equipment__family=family),
        *("pk", "equipment_id", moment, "cost", "request_number", "request_id", role),
    )
    numbering = {number: place for place, number in enumerate(sorted(set(typed_requests)))} | {"": -1}
    orders = Events(
        order=ids.astype(np.intp),
        unit=np.searchsorted(equipment, units.astype(np.intp)),
        at=seconds(moments),
        cost=np.nan_to_num(costs.astype(float), posinf=0, neginf=0),
        request=np.array([numbering[number] for number in typed_requests], dtype=np.intp),
        linked=~np.isnan(requests.astype(float)),
    )
    by_id = np.argsort(orders.order)
    return orders.take(by_id), roles.astype(np.intp)[by_id]


def _columns(rows: QuerySet, *columns: Any) -> list[np.ndarray]:
    """Straight from the cursor: Django would pass each value of an expression through a converter."""
    with connection.cursor() as cursor:
        cursor.execute(*rows.values_list(*columns).query.sql_with_params())
        return list(np.array(cursor.fetchall(), dtype=object).reshape(-1, len(columns)).T)
