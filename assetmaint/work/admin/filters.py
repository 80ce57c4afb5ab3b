import datetime as dt
from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from unfold.contrib.filters.admin import DropdownFilter, RangeDateFilter, RelatedDropdownFilter
from unfold.utils import parse_date_str

from assetmaint.work import backlog, quality
from assetmaint.work.labels import PRIORITIES
from assetmaint.work.models import ACTIVE


class QualityFilter(DropdownFilter):
    """The records behind each figure of the data quality report."""

    title = _("data quality")
    parameter_name = quality.PARAMETER

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        self.selections = {
            selection.key: selection
            for selection in [*quality.REGIONS, *quality.CHECKS]
            if selection.model is model_admin.model
        }
        return [(key, selection.label) for key, selection in self.selections.items()]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if not self.value():
            return queryset
        if self.chosen is None:
            raise IncorrectLookupParameters
        return self.chosen.select(queryset)

    @property
    def chosen(self) -> quality.Selection | None:
        return self.selections.get(self.value())


class PriorityFilter(DropdownFilter):
    title = _("priority")
    parameter_name = "priority"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return list(PRIORITIES.items())

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(priority__iexact=self.value()) if self.value() else queryset


class BacklogFilter(admin.SimpleListFilter):
    title = _("backlog")
    parameter_name = "backlog"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [
            ("all", _("Planned or open")),
            ("overdue", _("Overdue")),
            ("unassigned", _("No crew yet")),
            ("mine", _("My crew's")),
        ]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        active = queryset.filter(status__in=ACTIVE)
        parts = {
            "all": active,
            "overdue": backlog.overdue(queryset, timezone.localdate()),
            "unassigned": active.filter(crew=None),
            "mine": active.filter(crew__technicians__user=request.user),
        }
        return parts.get(self.value() or "", queryset)


class WaitingFilter(admin.SimpleListFilter):
    title = _("orders")
    parameter_name = "waiting"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("yes", _("Waiting for an order"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return backlog.waiting(queryset) if self.value() else queryset


class ServiceFilter(admin.SimpleListFilter):
    title = _("service")
    parameter_name = "service"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("in", _("In service")), ("retired", _("Retired"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if not self.value():
            return queryset
        choose = queryset.filter if self.value() == "retired" else queryset.exclude
        return choose(retired__lte=timezone.now())


class RelatedFilter(RelatedDropdownFilter):
    def has_output(self) -> bool:
        """Django drops a filter with one choice, though records with no link at all would not match it."""
        return bool(self.lookup_choices)


class DayRangeFilter(RangeDateFilter):
    """Whole local days of a date and time: the last day is included."""

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        for end, lookup, time in (("from", "gte", dt.time.min), ("to", "lte", dt.time.max)):
            if typed := self.used_parameters.get(f"{self.parameter_name}_{end}"):
                day = parse_date_str(typed)
                if day is None or not dt.MINYEAR < day.year < dt.MAXYEAR:
                    raise IncorrectLookupParameters
                bound = timezone.make_aware(dt.datetime.combine(day, time))
                queryset = queryset.filter(**{f"{self.parameter_name}__{lookup}": bound})
        return queryset
