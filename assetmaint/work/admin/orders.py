from typing import Any

from django.contrib import admin, messages
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from unfold.contrib.filters.admin import ChoicesDropdownFilter

from assetmaint.assets.models import Equipment
from assetmaint.pages import formats
from assetmaint.pages.report import Button
from assetmaint.work import services
from assetmaint.work.admin.base import WorkAdmin, WorkForm
from assetmaint.work.admin.filters import (
    BacklogFilter,
    DayRangeFilter,
    PriorityFilter,
    QualityFilter,
    RelatedFilter,
)
from assetmaint.work.admin.lines import AttachmentLine, LabourLine, MaterialLine, ToolLine
from assetmaint.work.admin.questions import CrewForm, ReasonForm, WhenForm
from assetmaint.work.labels import status_badge
from assetmaint.work.models import Attachment, Order, OrderStatus, Request, RequestStatus
from assetmaint.work.rules import now
from assetmaint.work.views import MOST_SHEETS


class OrderForm(WorkForm):
    """Start and Finish submit the form too, so hours and materials typed just before are saved with them."""

    def clean(self) -> Any:
        values = super().clean()
        # An imported order that is still planned may carry the start that was only foreseen.
        started = (
            values.get("started") if self.instance.is_under_way or "started" in self.changed_data else None
        )
        if "_start" in self.data:
            values.update(status=OrderStatus.OPEN, started=started or now())
        elif "_finish" in self.data:
            finished = values.get("finished") or now()
            values.update(status=OrderStatus.DONE, finished=finished, started=started or finished)
        request = values.get("request")
        if request and not self.instance.pk and values.get("equipment") in (None, request.equipment):
            self.instance.equipment_tag = request.equipment_tag
        return values


@admin.register(Order)
class OrderAdmin(WorkAdmin):
    icon = "assignment"
    form = OrderForm
    list_display = [
        "number",
        "piece",
        "kind",
        "state",
        "due_on",
        "started_on",
        "crew_name",
        "total",
        "summary",
    ]
    list_prefetch = ("equipment", "crew")
    list_filter = [
        BacklogFilter,
        ("status", ChoicesDropdownFilter),
        ("kind", ChoicesDropdownFilter),
        PriorityFilter,
        ("crew", RelatedFilter),
        ("equipment__family", RelatedFilter),
        ("started", DayRangeFilter),
        QualityFilter,
    ]
    search_fields = ["number"]  # get_search_results looks further
    autocomplete_fields = ["request", "equipment", "crew", "task_type"]
    readonly_fields = ["lines_total"]
    inlines = [LabourLine, MaterialLine, ToolLine, AttachmentLine]
    actions = ["assign", "start", "finish", "cancel", "reopen", "print_sheets"]
    fieldsets = [
        (
            None,
            {"fields": ["equipment", "request", "description", "kind", "priority", "crew", "due"]},
        ),
        (_("Procedure"), {"fields": ["task_type", "procedure"]}),
        (_("Progress"), {"fields": ["status", "started", "finished", "cost", "lines_total"]}),
        (
            _("More"),
            {"fields": ["cancel_reason", "network", "item", "action", "plan_year"], "classes": ["collapse"]},
        ),
    ]

    def get_search_results(self, request: HttpRequest, queryset: QuerySet[Order], search_term: str) -> Any:
        for word in search_term.split()[:8]:
            found = Q(number__icontains=word) | Q(equipment__in=Equipment.objects.filter(tag__icontains=word))
            found |= Q(equipment=None, equipment_tag__icontains=word)
            # Most of these are empty in most rows, and telling that is far cheaper than a search.
            for field in ("description", "request_number", "item"):
                found |= ~Q(**{field: ""}) & Q(**{f"{field}__icontains": word})
            queryset = queryset.filter(found)
        return queryset, False

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        initial = {"status": OrderStatus.PLANNED, **super().get_changeform_initial_data(request)}
        number = request.GET.get("request", "")
        if number.isdecimal() and (source := Request.objects.filter(pk=number).first()):
            initial |= services.order_fields_from(source)
        return initial

    def head(self, request: HttpRequest, record: Order) -> dict[str, Any]:
        saves = []
        buttons = [Button(_("Print"), f"{reverse('work:print')}?order={record.pk}")]
        if record.is_active:
            saves = [("_finish", _("Finish"))]
            if not record.is_under_way:
                saves.insert(0, ("_start", _("Start")))
            buttons.insert(0, self.step_button(_("Cancel order"), "cancel", record))
        else:
            buttons.append(self.step_button(_("Reopen"), "reopen", record))
        if record.request:
            label = gettext("Request %(number)s") % {"number": record.request.number}
            buttons.append(Button(label, record.request.get_absolute_url()))
        if record.equipment:
            buttons.append(Button(_("Equipment page"), record.equipment.get_absolute_url()))
        return {
            "badge": status_badge(record),
            "notes": [record.cancel_reason] if record.status == OrderStatus.CANCELLED else [],
            "saves": saves if self.has_change_permission(request, record) else [],
            "buttons": buttons,
        }

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        if formset.model is Attachment:
            for line in formset.extra_forms:
                line.instance.added_by = request.user
        super().save_formset(request, form, formset, change)

    def response_add(self, request: HttpRequest, obj: Order, post_url_continue: Any = None) -> HttpResponse:
        response = super().response_add(request, obj, post_url_continue)
        return redirect(obj) if "_save" in request.POST and "_popup" not in request.POST else response

    def response_change(self, request: HttpRequest, obj: Order) -> HttpResponse:
        if "_start" in request.POST:
            self.log_change(request, obj, gettext("Start"))
            messages.success(request, gettext("Order %(number)s has started.") % {"number": obj})
        elif "_finish" in request.POST:
            self.log_change(request, obj, gettext("Finish"))
            messages.success(request, gettext("Order %(number)s is finished.") % {"number": obj})
            if Request.objects.filter(orders=obj, status=RequestStatus.CLOSED).exists():
                messages.success(request, gettext("Request %(number)s is closed.") % {"number": obj.request})
        else:
            return super().response_change(request, obj)
        return redirect(obj)

    @admin.display(description=_("due"), ordering="due")
    def due_on(self, order: Order) -> str:
        if order.is_active and order.due and order.due < timezone.localdate():
            return format_html('<span class="am-badge am-bad">{}</span>', formats.day(order.due))
        return formats.day(order.due)

    @admin.display(description=_("started"), ordering="started")
    def started_on(self, order: Order) -> str:
        return formats.day(order.started)

    @admin.display(description=_("crew"))
    def crew_name(self, order: Order) -> Any:
        return order.crew

    @admin.display(description=_("cost"), ordering="cost")
    def total(self, order: Order) -> str:
        return formats.money(order.cost, 2)

    @admin.display(description=_("labour, materials and tools"))
    def lines_total(self, order: Order) -> str:
        return formats.money(order.added_up_cost, 2)

    @admin.action(description=_("Assign a crew"), permissions=["change"])
    def assign(self, request: HttpRequest, selected: QuerySet[Order]) -> Any:
        return self.take_step(request, selected, services.assign_crew, CrewForm)

    @admin.action(description=_("Start"), permissions=["change"])
    def start(self, request: HttpRequest, selected: QuerySet[Order]) -> Any:
        return self.take_step(request, selected, services.start_order, WhenForm)

    @admin.action(description=_("Finish"), permissions=["change"])
    def finish(self, request: HttpRequest, selected: QuerySet[Order]) -> Any:
        return self.take_step(request, selected, services.finish_order, WhenForm)

    @admin.action(description=_("Cancel order"), permissions=["change"])
    def cancel(self, request: HttpRequest, selected: QuerySet[Order]) -> Any:
        return self.take_step(request, selected, services.cancel_order, ReasonForm)

    @admin.action(description=_("Reopen"), permissions=["change"])
    def reopen(self, request: HttpRequest, selected: QuerySet[Order]) -> Any:
        return self.take_step(request, selected, services.reopen_order)

    @admin.action(description=_("Print"), permissions=["view"])
    def print_sheets(self, request: HttpRequest, selected: QuerySet[Order]) -> HttpResponse | None:
        numbers = list(selected.values_list("pk", flat=True)[: MOST_SHEETS + 1])
        if len(numbers) > MOST_SHEETS:
            messages.error(
                request, gettext("Select at most %(count)d records at once.") % {"count": MOST_SHEETS}
            )
            return None
        return redirect(f"{reverse('work:print')}?{'&'.join(f'order={pk}' for pk in numbers)}")
