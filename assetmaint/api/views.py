"""The bases of every resource. An app's `api.py` subclasses them under `@resource("name")`."""

import hashlib
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Model, QuerySet
from django.utils.http import parse_etags
from django.utils.translation import gettext as _
from django_filters.rest_framework import Filter, FilterSet
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import DefaultRouter

from assetmaint.api.errors import ChangedMeanwhile
from assetmaint.api.fields import KeyField
from assetmaint.api.listing import filters_of, path_of

router = DefaultRouter()
router.include_format_suffixes = False

UNORDERED = (
    serializers.JSONField,
    serializers.ListField,
    serializers.ReadOnlyField,
    serializers.BaseSerializer,
)


def _checked(serializer: type[serializers.Serializer], data: Any) -> dict[str, Any]:
    given = serializer(data=data)
    given.is_valid(raise_exception=True)
    return given.validated_data


class Readable(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet):
    # `filters` names fields of the serializer; `more_filters` holds any others.
    filters: Sequence[str] = ()
    more_filters: dict[str, Filter] = {}
    search_fields: Sequence[str] = ()
    ordering: Sequence[str] = ()
    action_permissions: dict[str, str] = {}
    detail_serializer: Any = None  # for one record, where it holds more than a list should
    http_method_names = ["get", "head", "post", "patch", "delete"]

    def get_serializer_class(self) -> Any:
        return (self.action == "retrieve" and self.detail_serializer) or self.serializer_class

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        return super().filter_queryset(queryset) if self.action == "list" else queryset

    def body(self, serializer: type[serializers.Serializer]) -> dict[str, Any]:
        """The checked body of an action."""
        return _checked(serializer, self.request.data)

    def query(self, serializer: type[serializers.Serializer]) -> dict[str, Any]:
        """The checked parameters of an action that lists."""
        given = self.request.query_params.dict()
        return _checked(serializer, {k: v for k, v in given.items() if k not in ("page", "page_size")})

    def show(self, record: Model, serializer: Any = None, code: int = status.HTTP_200_OK) -> Response:
        shown = (serializer or self.serializer_class)(record, context=self.get_serializer_context())
        return Response(shown.data, status=code)

    def show_page(self, rows: Any, serializer: Any) -> Response:
        page = serializer(self.paginate_queryset(rows), many=True, context=self.get_serializer_context())
        return self.get_paginated_response(page.data)


class Records(mixins.CreateModelMixin, mixins.UpdateModelMixin, mixins.DestroyModelMixin, Readable):
    # Each write is one transaction, from its checks to its save.

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        record = self.get_object()
        response = self.show(record)
        response["ETag"] = self.etag(record)
        return response

    @transaction.atomic
    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return super().create(request, *args, **kwargs)

    @transaction.atomic
    def partial_update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        self.lock()
        return super().partial_update(request, *args, **kwargs)

    @transaction.atomic
    def destroy(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        self.lock()
        return super().destroy(request, *args, **kwargs)

    def etag(self, record: Model) -> str:
        stored = [field.value_from_object(record) for field in record._meta.concrete_fields]
        return f'"{hashlib.sha256(repr(stored).encode()).hexdigest()[:32]}"'

    def lock(self) -> None:
        """Hold the row until the write is done, and refuse if it is not the one that the caller read."""
        list(self.queryset.model._base_manager.filter(pk=self.get_object().pk).select_for_update())
        # Compression on the way marks a tag as weak.
        read = [tag.removeprefix("W/") for tag in parse_etags(self.request.headers.get("If-Match", "*"))]
        if read != ["*"] and self.etag(self.get_object()) not in read:
            raise ChangedMeanwhile(_("Someone changed this record after you read it, so nothing was saved."))


Resource = TypeVar("Resource", bound=type[Readable])


def resource(name: str) -> Callable[[Resource], Resource]:
    """Serve a view at /api/v1/<name>/, with the filters, orderings and joins that its serializer implies."""

    def register(view: Resource) -> Resource:
        fields = view.serializer_class().fields
        declared = {k: v for field in view.filters for k, v in filters_of(fields[field]).items()}
        view.filterset_class = type(f"{view.__name__}Filters", (FilterSet,), declared | view.more_filters)
        view.ordering_paths = {
            field.field_name: path_of(field)
            for field in fields.values()
            if not isinstance(field, (*UNORDERED, serializers.SerializerMethodField))
        }
        if joins := [
            field.source.replace(".", "__") for field in fields.values() if isinstance(field, KeyField)
        ]:
            view.queryset = view.queryset.select_related(*joins)
        router.register(name, view, basename=name)
        return view

    return register
