"""The steps of daily work. Each refuses with a reason, or returns the record as it now stands."""

import datetime as dt
from typing import Any

from django.db import transaction

from assetmaint.messages import Message, Refused
from assetmaint.work.models import Crew, Order, OrderKind, OrderStatus, Request, RequestStatus
from assetmaint.work.rules import now


@transaction.atomic
def raise_order(
    request: Request, *, kind: str = OrderKind.CORRECTIVE, crew: Crew | None = None, **fields: Any
) -> Order:
    """A planned order that carries all that the request says. A closed request opens again."""
    _refuse_retired(crew)
    if kind not in OrderKind.values:
        raise Refused(Message("{kind} is not a kind of order.", kind=kind))
    order = Order(**{**order_fields_from(request), "kind": kind, "crew": crew, **fields})
    return _save(order)


def order_fields_from(request: Request) -> dict[str, Any]:
    return {
        "request": request,
        "equipment": request.equipment,
        "equipment_tag": request.equipment_tag,
        "priority": request.priority,
        "description": request.description,
        "kind": OrderKind.CORRECTIVE,
        "status": OrderStatus.PLANNED,
    }


@transaction.atomic
def assign_crew(order: Order, crew: Crew | None) -> Order:
    order = _active(order)
    _refuse_retired(crew)
    order.crew = crew
    return _save(order)


@transaction.atomic
def start_order(order: Order, at: dt.datetime | None = None) -> Order:
    order = _active(order)
    if order.is_under_way:
        raise Refused(Message("Order {order} has already started.", order=order.number))
    order.status, order.started = OrderStatus.OPEN, at or now()
    return _save(order)


@transaction.atomic
def finish_order(order: Order, at: dt.datetime | None = None) -> Order:
    """An order that was never started is taken to have started as it finished."""
    order = _active(order)
    order.finished = at or now()
    if not order.is_under_way:
        order.started = order.finished
    order.status = OrderStatus.DONE
    return _save(order)


@transaction.atomic
def cancel_order(order: Order, reason: str) -> Order:
    order = _active(order)
    order.status, order.cancel_reason = OrderStatus.CANCELLED, reason.strip()
    return _save(order)


@transaction.atomic
def reopen_order(order: Order) -> Order:
    """Undo a finish or a cancellation. The order's request opens again too."""
    order = _locked(order)
    if order.is_active:
        raise Refused(Message("Order {order} is neither finished nor cancelled.", order=order.number))
    order.status = OrderStatus.OPEN if order.started else OrderStatus.PLANNED
    order.finished, order.cancel_reason = None, ""
    return _save(order)


@transaction.atomic
def close_request(request: Request, reason: str) -> Request:
    """Close a request that needs no more work."""
    request = _locked(request)
    if request.status == RequestStatus.CLOSED:
        raise Refused(Message("Request {request} is already closed.", request=request.number))
    if not reason.strip():
        raise Refused(Message("Say why the request needs no more work."))
    request.status, request.close_reason = RequestStatus.CLOSED, reason.strip()
    return _save(request)


def _locked(record: Any) -> Any:
    """The record as stored, held until the transaction ends, so that two people cannot take one step."""
    return type(record).objects.select_for_update().get(pk=record.pk)


def _active(order: Order) -> Order:
    order = _locked(order)
    if order.status == OrderStatus.DONE:
        raise Refused(Message("Order {order} is already finished.", order=order.number))
    if order.status == OrderStatus.CANCELLED:
        raise Refused(Message("Order {order} is cancelled.", order=order.number))
    return order


def _refuse_retired(crew: Crew | None) -> None:
    if crew and crew.retired:
        raise Refused(Message("Crew {crew} is retired.", crew=crew.name))


def _save(record: Any) -> Any:
    for _field, problem in record.problems():
        raise Refused(problem)
    record.save()
    return record
