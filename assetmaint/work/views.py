"""An order on paper, and its attachments."""

from typing import Any

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from assetmaint.pages.views import page
from assetmaint.work.labels import priority_label
from assetmaint.work.models import Attachment, Order

MOST_SHEETS = 200
BLANK_ROWS = 3  # for the crew to fill in


@page("work.view_order")
def print_orders(request: HttpRequest) -> HttpResponse:
    wanted = [pk for pk in request.GET.getlist("order")[:MOST_SHEETS] if pk.isdecimal() and len(pk) < 19]
    orders = (
        Order.objects.filter(pk__in=wanted)
        .select_related("request", "crew", "task_type", "equipment__family", "equipment__location")
        .prefetch_related("labour__technician", "materials__material", "tools__tool", "attachments")
        .order_by("pk")
    )
    if not orders:
        raise Http404
    return render(request, "work/order_sheet.html", {"sheets": [_sheet(order) for order in orders]})


def _sheet(order: Order) -> dict[str, Any]:
    return {"order": order, "priority": priority_label(order), "blanks": range(BLANK_ROWS * order.is_active)}


@page("work.view_order", "work.view_attachment")
def attachment(request: HttpRequest, pk: int) -> FileResponse:
    """Always a download of unknown type, so that no browser runs an uploaded page or drawing."""
    stored = get_object_or_404(Attachment, pk=pk)
    try:
        content = stored.file.open("rb")
    except FileNotFoundError:
        raise Http404 from None
    response = FileResponse(
        content, as_attachment=True, filename=stored.name, content_type="application/octet-stream"
    )
    response["X-Content-Type-Options"] = "nosniff"
    response["Content-Security-Policy"] = "default-src 'none'; sandbox"
    return response
