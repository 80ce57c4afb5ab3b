from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from assetmaint.pages.records import RecordAdmin
from assetmaint.work.models import Crew, Material, TaskType, Technician, Tool


class ResourceAdmin(RecordAdmin):
    search_fields = ["name"]
    list_filter: list[Any] = ["retired"]
    actions = ["retire"]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return sorted(super().get_fields(request, obj), key=lambda name: name == "retired")

    def get_search_results(self, request: HttpRequest, queryset: QuerySet[Any], search_term: str) -> Any:
        if request.resolver_match and request.resolver_match.url_name == "autocomplete":
            queryset = queryset.filter(retired=False)
        return super().get_search_results(request, queryset, search_term)

    @admin.action(description=_("Retire"), permissions=["change"])
    def retire(self, request: HttpRequest, selected: QuerySet[Any]) -> None:
        count = selected.filter(retired=False).update(retired=True)
        text = ngettext("%(count)d record was retired.", "%(count)d records were retired.", count)
        messages.success(request, text % {"count": count})


@admin.register(Crew)
class CrewAdmin(ResourceAdmin):
    icon = "groups"
    list_display = ["name", "members", "retired"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Crew]:
        return super().get_queryset(request).prefetch_related("technicians")

    @admin.display(description=_("technicians"))
    def members(self, crew: Crew) -> str | None:
        return ", ".join(person.name for person in crew.technicians.all() if not person.retired) or None


@admin.register(Technician)
class TechnicianAdmin(ResourceAdmin):
    icon = "person"
    list_display = ["name", "crew", "user", "hourly_cost", "retired"]
    list_select_related = ["crew", "user"]
    list_filter = ["crew", "retired"]
    autocomplete_fields = ["crew"]


@admin.register(TaskType)
class TaskTypeAdmin(ResourceAdmin):
    icon = "checklist"
    list_display = ["name", "retired"]


@admin.register(Material)
class MaterialAdmin(ResourceAdmin):
    icon = "inventory_2"
    list_display = ["name", "unit", "unit_cost", "retired"]


@admin.register(Tool)
class ToolAdmin(ResourceAdmin):
    icon = "handyman"
    list_display = ["name", "hourly_cost", "retired"]
