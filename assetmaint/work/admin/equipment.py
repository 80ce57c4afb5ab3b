from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from unfold.contrib.filters.admin import AutocompleteSelectFilter
from unfold.widgets import UnfoldAdminTextareaWidget

from assetmaint.assets import services
from assetmaint.assets.attributes import AttributesField
from assetmaint.assets.models import Equipment
from assetmaint.pages import formats
from assetmaint.pages.report import Button
from assetmaint.work.admin.base import StepAdmin, link
from assetmaint.work.admin.filters import QualityFilter, RelatedFilter, ServiceFilter
from assetmaint.work.admin.questions import RetireForm
from assetmaint.work.labels import service_badge


class EquipmentForm(forms.ModelForm):
    attributes = AttributesField(
        label=_("Technical attributes"),
        required=False,
        help_text=_("One on each line, such as “Rated power: 75 kVA”."),
        widget=UnfoldAdminTextareaWidget(attrs={"rows": 4}),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if isinstance(field := self.fields.get("attributes"), AttributesField):
            field.stored = self.instance.attributes


@admin.register(Equipment)
class EquipmentAdmin(StepAdmin):
    icon = "bolt"
    form = EquipmentForm
    view_on_site = False
    list_display = ["page", "family_name", "specification_name", "location_name", "since", "retired_on"]
    list_display_links = None
    list_prefetch = ("family", "specification", "location")
    list_filter = [
        ServiceFilter,
        ("family", RelatedFilter),
        ("family__specialty", RelatedFilter),
        ("location", AutocompleteSelectFilter),
        ("supplier", AutocompleteSelectFilter),
        QualityFilter,
    ]
    search_fields = ["tag", "serial", "description", "location__name"]
    autocomplete_fields = ["family", "specification", "parent", "location", "supplier"]
    actions = ["retire"]
    fieldsets = [
        (None, {"fields": ["tag", "family", "description", "parent", "location"]}),
        (_("Life"), {"fields": ["installed", "commissioned", "retired"]}),
        (_("Make"), {"fields": ["specification", "serial", "supplier", "attributes"]}),
    ]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """Equipment with work on record is retired instead."""
        worked_on = obj and (obj.orders.exists() or obj.requests.exists())
        return super().has_delete_permission(request, obj) and not worked_on

    def head(self, request: HttpRequest, record: Equipment) -> dict[str, Any]:
        buttons = [Button(_("Equipment page"), record.get_absolute_url())]
        if not record.retired:
            buttons.append(self.step_button(_("Retire"), "retire", record))
        return {"badge": service_badge(record), "buttons": buttons}

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        """The equipment page's timeline has each change, with its old and new value."""
        if equipment := self.get_object(request, object_id):
            return redirect(equipment)
        return super().history_view(request, object_id, extra_context)

    @admin.display(description=_("tag"), ordering="tag")
    def page(self, equipment: Equipment) -> str:
        return link(equipment.get_absolute_url(), equipment.tag)

    @admin.display(description=_("family"), ordering="family__code")
    def family_name(self, equipment: Equipment) -> Any:
        return equipment.family

    @admin.display(description=_("specification"), ordering="specification__name")
    def specification_name(self, equipment: Equipment) -> Any:
        return equipment.specification

    @admin.display(description=_("location"), ordering="location__name")
    def location_name(self, equipment: Equipment) -> Any:
        return equipment.location

    @admin.display(description=_("in service since"), ordering="commissioned")
    def since(self, equipment: Equipment) -> str:
        return formats.day(equipment.in_service_from)

    @admin.display(description=_("retired"), ordering="retired")
    def retired_on(self, equipment: Equipment) -> str:
        return formats.day(equipment.retired)

    @admin.action(description=_("Retire"), permissions=["change"])
    def retire(self, request: HttpRequest, selected: QuerySet[Equipment]) -> Any:
        return self.take_step(request, selected, services.retire, RetireForm)
