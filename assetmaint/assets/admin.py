"""The register's look-up tables. Equipment's own pages show its work, so they are in `assetmaint.work`."""

from typing import Any

from django.contrib import admin
from django.db.models import Count, DateTimeField, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from assetmaint.assets.models import Family, Location, Specialty, Specification, Supplier
from assetmaint.assets.moments import MomentField
from assetmaint.pages import formats
from assetmaint.pages.records import RecordAdmin


@admin.register(Family)
class FamilyAdmin(RecordAdmin):
    icon = "category"
    list_display = ["code", "name", "specialty", "pieces", "cycle", "raises_orders"]
    list_display_links = ["code", "name"]
    list_select_related = ["specialty"]
    list_filter = ["specialty", "repair", "raises_orders"]
    search_fields = ["code", "name"]
    ordering = ["code"]
    autocomplete_fields = ["specialty"]
    formfield_overrides = {**RecordAdmin.formfield_overrides, DateTimeField: {"form_class": MomentField}}
    fieldsets = [
        (None, {"fields": ["code", "name", "specialty"]}),
        (_("Failure history"), {"fields": ["repair", "never_overhauled", "records_start"]}),
        (_("Preventive cycle"), {"fields": ["current_cycle_days", "raises_orders"]}),
        (
            _("Recommendation"),
            {"fields": ["preventive_cost", "corrective_cost", "pinned_basis", "pinned_distribution"]},
        ),
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Family]:
        return Family.objects.annotate(piece_count=Count("equipment")).order_by("code")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        """Changing the cycle by hand is adopting one."""
        return [] if obj is None or request.user.has_perm("assets.adopt_cycle") else ["current_cycle_days"]

    @admin.display(description=_("equipment"), ordering="piece_count")
    def pieces(self, family: Any) -> str:
        url = f"{reverse('admin:assets_equipment_changelist')}?family__id__exact={family.pk}"
        return format_html('<a class="text-link" href="{}">{}</a>', url, formats.number(family.piece_count))

    @admin.display(description=_("current cycle (days)"), ordering="current_cycle_days")
    def cycle(self, family: Family) -> str:
        return formats.number(family.current_cycle_days)


@admin.register(Specification)
class SpecificationAdmin(RecordAdmin):
    icon = "list_alt"
    list_display = ["name", "family"]
    list_filter = ["family"]
    search_fields = ["name", "family__code", "family__name"]
    autocomplete_fields = ["family"]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["family"] if obj and obj.equipment.exists() else []


@admin.register(Specialty)
class SpecialtyAdmin(RecordAdmin):
    icon = "workspaces"
    search_fields = ["name"]


@admin.register(Location)
class LocationAdmin(RecordAdmin):
    icon = "location_on"
    list_display = search_fields = ["name", "address"]


@admin.register(Supplier)
class SupplierAdmin(RecordAdmin):
    icon = "local_shipping"
    list_display = search_fields = ["name", "contact"]
