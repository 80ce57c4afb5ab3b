from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from assetmaint.pages.records import RecordAdmin
from planning.models import Action, Approval, Decision, Limit


@admin.register(Action)
class ActionAdmin(RecordAdmin):
    icon = "construction"
    list_display = ["action", "kind", "multiplier", "trims", "cost", "crew_hours"]
    list_filter = ["kind", "trims"]
    search_fields = ["action", "kind__name"]
    autocomplete_fields = ["kind"]
    ordering = ["kind__name", "action"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Action]:
        return super().get_queryset(request).select_related("kind")

    def get_readonly_fields(self, request: HttpRequest, obj: Action | None = None) -> list[str]:
        return ["kind"] if obj and obj.decisions.exists() else []


@admin.register(Limit)
class LimitAdmin(RecordAdmin):
    icon = "speed"
    list_display = ["group", "calendar_year", "fec", "dec", "budget", "crew_hours"]
    list_filter = ["year"]
    list_select_related = ["group"]
    search_fields = ["group__name"]
    autocomplete_fields = ["group"]
    ordering = ["group__name", "year"]

    @admin.display(description=_("year"), ordering="year")
    def calendar_year(self, limit: Limit) -> str:
        return str(limit.year)


@admin.register(Decision)
class DecisionAdmin(RecordAdmin):
    icon = "rule"
    list_display = ["item", "item__network", "calendar_year", "action", "rule"]
    list_filter = ["rule", "year"]
    list_select_related = ["item__network", "action__kind"]
    search_fields = ["item__name", "item__network__name", "action__action"]
    autocomplete_fields = ["item", "action"]
    ordering = ["-year", "item"]

    calendar_year = LimitAdmin.calendar_year


@admin.register(Approval)
class ApprovalAdmin(RecordAdmin):
    """A list to search. Each entry opens the approved plan's own page."""

    icon = "verified"
    list_display = ["__str__", "approved_by", "approved_at"]
    list_filter = ["first_year"]
    list_select_related = ["group", "approved_by"]
    search_fields = ["group__name"]
    actions = None

    def get_queryset(self, request: HttpRequest) -> QuerySet[Approval]:
        return super().get_queryset(request).defer("data", "summary")

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.has_view_permission(request) and (approval := self.get_object(request, object_id)):
            return redirect(approval)
        return super().change_view(request, object_id, *args, **kwargs)

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_change_permission = has_delete_permission = has_add_permission
