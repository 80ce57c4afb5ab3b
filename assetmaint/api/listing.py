"""Filters, ordering and paging of lists."""

from datetime import UTC
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.filters import OrderingFilter
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request

from assetmaint.api.fields import KeyField

COMMON_PARAMETERS = {"page", "page_size", "ordering", "search"}


class Paging(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


class WholeNumberFilter(filters.NumberFilter):
    field_class = forms.IntegerField

    def get_max_validator(self) -> None:
        return None


class MomentFilter(filters.IsoDateTimeFilter):
    def filter(self, rows: QuerySet, moment: Any) -> QuerySet:
        # ISO 8601 allows offsets that PostgreSQL does not.
        return super().filter(rows, moment and moment.astimezone(UTC))


class YesNoFilter(filters.TypedChoiceFilter):
    """django-filter's own takes any other word for "no filter"."""

    def __init__(self, path: str) -> None:
        super().__init__(path, choices=[("true", "true"), ("false", "false")], coerce="true".__eq__)


def path_of(field: serializers.Field) -> str:
    """The database lookup of what a field shows."""
    path = field.source.replace(".", "__")
    return f"{path}__{field.key}" if isinstance(field, KeyField) else path


def filters_of(field: serializers.Field) -> dict[str, filters.Filter]:
    """Dates are filtered by a range, and all else by its exact value."""
    name, path = field.field_name, path_of(field)
    match field:
        case serializers.DateTimeField() | serializers.DateField():
            kind = filters.DateFilter if isinstance(field, serializers.DateField) else MomentFilter
            return {f"{name}_from": kind(path, "gte"), f"{name}_before": kind(path, "lt")}
        case serializers.ChoiceField():
            choices = list(field.choices.items())
            return {name: filters.MultipleChoiceFilter(path, choices=choices, distinct=False)}
        case serializers.BooleanField():
            return {name: YesNoFilter(path)}
        case serializers.IntegerField() | serializers.PrimaryKeyRelatedField():
            return {name: WholeNumberFilter(f"{path}__pk" if hasattr(field, "queryset") else path)}
    return {name: filters.CharFilter(path)}


class StrictFilters(filters.DjangoFilterBackend):
    """Refuses a filter that does not exist, since ignoring it would return every row as if it matched."""

    def filter_queryset(self, request: Request, queryset: QuerySet, view: Any) -> QuerySet:
        known = COMMON_PARAMETERS | set(view.filterset_class.base_filters)
        if not view.search_fields:
            known.remove("search")
        if unknown := set(request.query_params) - known:
            cause = _("There is no such filter. Use one of: %(names)s.") % {"names": ", ".join(sorted(known))}
            raise ValidationError({name: [cause] for name in sorted(unknown)})
        return super().filter_queryset(request, queryset, view)


class StableOrdering(OrderingFilter):
    """Orders by the names that the API shows. Ties go by id, so pages neither repeat nor miss rows."""

    def get_ordering(self, request: Request, queryset: QuerySet, view: Any) -> list[str]:
        asked = [name for name in request.query_params.get("ordering", "").split(",") if name]
        paths = view.ordering_paths | {f"-{name}": f"-{path}" for name, path in view.ordering_paths.items()}
        if not set(asked) <= paths.keys():
            cause = _("Order by any of: %(names)s.") % {"names": ", ".join(view.ordering_paths)}
            raise ValidationError({"ordering": [cause]})
        return [*([paths[name] for name in asked] or view.ordering), "pk"]
