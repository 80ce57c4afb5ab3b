"""The states and dates that an order or a request cannot have, each with its reason.

A rule is checked only when something it reads has changed, so imported history that breaks one can still be
edited. Forms, the API and `assetmaint.work.services` all come through here.
"""

import datetime as dt
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from django.utils import timezone

from assetmaint.messages import Message
from assetmaint.pages.formats import moment

if TYPE_CHECKING:
    from assetmaint.assets.models import Equipment
    from assetmaint.work.models import Order, Request

Problems = Iterator[tuple[str, Message]]  # the field at fault, and why

CLOCK_SLACK = dt.timedelta(minutes=5)  # a phone's clock may run ahead of the server's

IMPOSSIBLE_STEPS = {
    ("done", "planned"): Message("A finished order cannot go back to planned. Reopen it instead."),
    ("done", "cancelled"): Message("A finished order cannot be cancelled. Reopen it first."),
    ("cancelled", "done"): Message("A cancelled order cannot be finished. Reopen it first."),
}


def now() -> dt.datetime:
    """To the second, which is all that a form can show and send back."""
    return timezone.now().replace(microsecond=0)


def changed(record: Any, stored: Any, *fields: str) -> bool:
    return stored is None or any(getattr(record, field) != getattr(stored, field) for field in fields)


def order_problems(order: "Order", stored: "Order | None") -> Problems:
    if stored and (impossible := IMPOSSIBLE_STEPS.get((stored.status, order.status))):
        yield "status", impossible
        return
    if order.status == "cancelled":
        if stored and stored.status != "cancelled" and not order.cancel_reason.strip():
            yield "cancel_reason", Message("Say why the order is cancelled.")
        return
    if changed(order, stored, "status", "started", "finished"):
        yield from _state_problems(order)
        yield from _date_problems(order)
    start = order.started or order.finished
    start_moved = changed(order, stored, "started") if order.started else changed(order, stored, "finished")
    if start and order.request and (start_moved or changed(order, stored, "request_id")):
        yield from _before_request(start, order.request)
    if order.equipment and (start_moved or changed(order, stored, "equipment_id")):
        # A repair may outlast the unit: what must fall within its life is the failure.
        failed = order.request.opened if order.request and order.kind == "corrective" else None
        yield from _outside_life(failed or start, order.equipment)


def request_problems(request: "Request", stored: "Request | None") -> Problems:
    if request.opened and changed(request, stored, "opened"):
        if request.opened > now() + CLOCK_SLACK:
            yield "opened", Message("A request cannot be opened in the future.")
        elif (
            stored and request.orders.exclude(status="cancelled").filter(started__lt=request.opened).exists()
        ):
            yield "opened", Message("A request cannot be opened after work on it started.")
    if request.opened and request.equipment and changed(request, stored, "opened", "equipment_id"):
        yield from _outside_life(request.opened, request.equipment)
    closing = stored and request.status == "closed" and changed(request, stored, "status")
    if closing and (order := request.orders.filter(status__in=["planned", "open"]).first()):
        yield (
            "status",
            Message("Finish or cancel order {order} before closing its request.", order=order.number),
        )


def _state_problems(order: "Order") -> Problems:
    if order.status == "done" and not (order.started or order.finished):
        yield "finished", Message("A finished order needs the date on which the work was done.")
    if order.status != "done" and order.finished:
        yield "finished", Message("Only a finished order has a finish date. Finish it, or clear the date.")
    if order.status == "planned" and order.started:
        yield "started", Message("A planned order has not started. Start it, or enter a due date instead.")


def _date_problems(order: "Order") -> Problems:
    latest = now() + CLOCK_SLACK
    if order.started and order.started > latest:
        yield "started", Message("Work cannot start in the future. Enter a due date instead.")
    if order.finished and order.finished > latest:
        yield "finished", Message("Work cannot finish in the future.")
    if order.started and order.finished and order.finished < order.started:
        yield "finished", Message("Work cannot finish before its start, {when}.", when=moment(order.started))


def _before_request(start: dt.datetime, request: "Request") -> Problems:
    if start < request.opened.replace(second=0, microsecond=0):
        yield (
            "started",
            Message(
                "Work cannot start before request {request} was opened, {when}.",
                request=request.number,
                when=moment(request.opened),
            ),
        )


def _outside_life(when: dt.datetime | None, equipment: "Equipment") -> Problems:
    """Work with no date yet is still to come: it needs only equipment that is not retired."""
    born = equipment.installed or equipment.commissioned
    if when and born and when < born:
        yield (
            "equipment",
            Message("{tag} was not there yet: its life starts {when}.", tag=equipment.tag, when=moment(born)),
        )
    if equipment.retired and (when or now()) > equipment.retired:
        yield (
            "equipment",
            Message("{tag} was retired {when}.", tag=equipment.tag, when=moment(equipment.retired)),
        )
