from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assetmaint.pages import formats
from assetmaint.pages.report import Button
from assetmaint.work import services
from assetmaint.work.admin.base import WorkAdmin, WorkForm
from assetmaint.work.admin.filters import (
    DayRangeFilter,
    PriorityFilter,
    QualityFilter,
    RelatedFilter,
    WaitingFilter,
)
from assetmaint.work.admin.questions import NewOrderForm, ReasonForm
from assetmaint.work.labels import status_badge
from assetmaint.work.models import Request, RequestStatus


@admin.register(Request)
class RequestAdmin(WorkAdmin):
    icon = "report"
    form = WorkForm
    list_display = ["number", "piece", "opened_at", "urgency", "state", "summary"]
    list_prefetch = ("equipment",)
    list_filter = [
        "status",
        WaitingFilter,
        PriorityFilter,
        ("equipment__family", RelatedFilter),
        ("opened", DayRangeFilter),
        QualityFilter,
    ]
    search_fields = ["number", "equipment_tag", "description"]
    autocomplete_fields = ["equipment"]
    fields = ["equipment", "description", "priority", "opened"]
    actions = ["raise_orders", "close"]

    def head(self, request: HttpRequest, record: Request) -> dict[str, Any]:
        orders = list(record.orders.select_related("crew").order_by("pk"))
        buttons = [
            Button(
                _("Raise another order") if orders else _("Raise an order"),
                f"{reverse('admin:work_order_add')}?request={record.pk}",
                permission="work.add_order",
                primary=not orders,
            )
        ]
        if record.status == RequestStatus.OPEN and not any(order.is_active for order in orders):
            buttons.append(self.step_button(_("Close request"), "close", record))
        if record.equipment:
            buttons.append(Button(_("Equipment page"), record.equipment.get_absolute_url()))
        return {
            "badge": status_badge(record),
            "notes": [formats.moment(record.closed), record.close_reason] if record.closed else [],
            "buttons": buttons,
            "orders": [(order, status_badge(order)) for order in orders],
        }

    def response_add(self, request: HttpRequest, obj: Request, post_url_continue: Any = None) -> HttpResponse:
        """Stay on the new request, where its orders are raised."""
        response = super().response_add(request, obj, post_url_continue)
        return redirect(obj) if "_save" in request.POST and "_popup" not in request.POST else response

    @admin.display(description=_("opened"), ordering="opened")
    def opened_at(self, record: Request) -> str:
        return formats.moment(record.opened)

    def has_raise_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("work.add_order")

    @admin.action(description=_("Raise an order for each"), permissions=["raise"])
    def raise_orders(self, request: HttpRequest, selected: QuerySet[Request]) -> Any:
        return self.take_step(request, selected, services.raise_order, NewOrderForm)

    @admin.action(description=_("Close request"), permissions=["change"])
    def close(self, request: HttpRequest, selected: QuerySet[Request]) -> Any:
        return self.take_step(request, selected, services.close_request, ReasonForm)
