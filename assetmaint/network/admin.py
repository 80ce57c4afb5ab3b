from typing import Any

from django.contrib import admin
from django.db.models import Count, QuerySet, Sum
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from unfold.contrib.filters.admin import AutocompleteSelectFilter

from assetmaint.network.models import Group, Item, Kind, Network, Section
from assetmaint.pages import formats
from assetmaint.pages.records import RecordAdmin


def _list_link(model: str, link: str, record: Any, count: int) -> str:
    url = f"{reverse(f'admin:network_{model}_changelist')}?{link}__id__exact={record.pk}"
    return format_html('<a class="text-link" href="{}">{}</a>', url, formats.number(count))


@admin.register(Group)
class GroupAdmin(RecordAdmin):
    icon = "hub"
    list_display = ["name", "network_list", "customer_total"]
    search_fields = ["name"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Group]:
        return Group.objects.annotate(
            network_count=Count("networks", distinct=True), customers=Sum("networks__sections__customers")
        ).order_by("name")

    @admin.display(description=_("networks"), ordering="network_count")
    def network_list(self, group: Any) -> str:
        return _list_link("network", "group", group, group.network_count)

    @admin.display(description=_("customers"), ordering="customers")
    def customer_total(self, group: Any) -> str:
        return formats.number(group.customers or 0)


@admin.register(Network)
class NetworkAdmin(RecordAdmin):
    icon = "account_tree"
    list_display = ["name", "group", "section_list", "customer_total"]
    list_filter = ["group"]
    search_fields = ["name", "group__name"]
    autocomplete_fields = ["group"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Network]:
        return Network.objects.annotate(
            section_count=Count("sections"), customers=Sum("sections__customers")
        ).order_by("name")

    @admin.display(description=_("sections"), ordering="section_count")
    def section_list(self, network: Any) -> str:
        return _list_link("section", "network", network, network.section_count)

    @admin.display(description=_("customers"), ordering="customers")
    def customer_total(self, network: Any) -> str:
        return formats.number(network.customers or 0)


class PartAdmin(RecordAdmin):
    """Sections and items: many of them, with names that repeat from one network to the next."""

    ordering = ["network_id", "name"]
    list_filter_submit = True
    show_full_result_count = False

    def get_search_results(self, request: HttpRequest, queryset: QuerySet[Any], search_term: str) -> Any:
        return super().get_search_results(request, queryset.prefetch_related("network"), search_term)


@admin.register(Section)
class SectionAdmin(PartAdmin):
    icon = "linear_scale"
    list_display = ["name", "network", "parent_name", "customers", "base_failure_rate", "base_repair_hours"]
    list_select_related = ["network", "parent"]
    list_filter = [("network", AutocompleteSelectFilter)]
    search_fields = ["name", "network__name"]
    autocomplete_fields = ["network", "parent"]

    @admin.display(description=_("parent section"))
    def parent_name(self, section: Section) -> str | None:
        return section.parent.name if section.parent else None


@admin.register(Item)
class ItemAdmin(PartAdmin):
    icon = "electrical_services"
    list_display = ["name", "network", "section_name", "kind", "quantity", "failure_rate", "equipment"]
    list_select_related = ["network", "section", "kind", "equipment"]
    list_filter = [("network", AutocompleteSelectFilter), "kind"]
    search_fields = ["name", "network__name", "section__name"]
    autocomplete_fields = ["network", "section", "kind", "equipment"]

    @admin.display(description=_("section"))
    def section_name(self, item: Item) -> str:
        return item.section.name


@admin.register(Kind)
class KindAdmin(RecordAdmin):
    icon = "shapes"
    list_display = ["name", "failure_rate", "ageing", "corrective_cost", "repair_hours", "assumed"]
    search_fields = ["name"]
