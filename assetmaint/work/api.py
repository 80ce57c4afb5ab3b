"""Requests, orders and what they use, in the REST API."""

from typing import Any

from django_filters.rest_framework import CharFilter
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request as Call
from rest_framework.response import Response

from assetmaint.api.fields import KeyField
from assetmaint.api.serializers import Body, RecordSerializer, serializer_for
from assetmaint.api.views import Records, resource
from assetmaint.assets.api import WhenSerializer
from assetmaint.assets.models import Equipment
from assetmaint.work import models, services


class WorkSerializer(RecordSerializer):
    def fixed_fields(self, record: Any) -> list[Any]:
        return ["number"]  # imports find records by it


class RequestSerializer(WorkSerializer):
    renamed = {"equipment": "equipment_tag"}
    linked_equipment = KeyField(Equipment, source="equipment", read_only=True, allow_null=True)

    class Meta:
        model = models.Request
        fields = [
            *("id", "number", "equipment", "linked_equipment", "opened", "priority", "description"),
            *("status", "closed", "close_reason"),
        ]
        read_only_fields = ["status", "closed", "close_reason"]


class OrderSerializer(WorkSerializer):
    renamed = {"equipment": "equipment_tag", "request": "request_number"}
    linked_equipment = KeyField(Equipment, source="equipment", read_only=True, allow_null=True)
    linked_request = KeyField(models.Request, source="request", read_only=True, allow_null=True)

    class Meta:
        model = models.Order
        fields = [
            *("id", "number", "request", "linked_request", "equipment", "linked_equipment", "kind", "status"),
            *("due", "started", "finished", "priority", "crew", "task_type", "description", "procedure"),
            *("cancel_reason", "cost", "network", "item", "action", "plan_year", "from_cycle"),
        ]


class ReasonSerializer(Body):
    reason = serializers.CharField()


class NewOrderSerializer(Body):
    kind = serializers.ChoiceField(models.OrderKind.choices, required=False)
    crew = serializers.SlugRelatedField("name", queryset=models.Crew.objects.all(), required=False)


@resource("requests")
class Requests(Records):
    """Reports that something needs work. `equipment` is the tag as typed; `linked_equipment`, its match."""

    queryset = models.Request.objects.all()
    serializer_class = RequestSerializer
    filters = ["number", "equipment", "opened", "priority", "status"]
    more_filters = {"family": CharFilter("equipment__family__code")}
    search_fields = ["number", "equipment_tag", "description"]
    action_permissions = {"raise_order": "work.add_order", "close": "work.change_request"}

    @extend_schema(request=NewOrderSerializer, responses={201: OrderSerializer})
    @action(["post"], detail=True, url_path="raise-order")
    def raise_order(self, request: Call, pk: str) -> Response:
        """Raise an order for this request; a corrective one unless `kind` says otherwise."""
        order = services.raise_order(self.get_object(), **self.body(NewOrderSerializer))
        return self.show(order, OrderSerializer, status.HTTP_201_CREATED)

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True)
    def close(self, request: Call, pk: str) -> Response:
        """Close a request that needs no more work."""
        return self.show(services.close_request(self.get_object(), **self.body(ReasonSerializer)))


@resource("orders")
class Orders(Records):
    """Work orders. `equipment` and `request` are the keys as typed; `linked_*` are the records they match."""

    queryset = models.Order.objects.all()
    serializer_class = OrderSerializer
    filters = [
        *("number", "request", "equipment", "linked_equipment", "kind", "status", "due", "started"),
        *("finished", "priority", "crew", "network", "item", "plan_year"),
    ]
    more_filters = {"family": CharFilter("equipment__family__code")}
    search_fields = ["number", "equipment_tag", "description"]
    action_permissions = dict.fromkeys(["start", "finish", "cancel", "reopen"], "work.change_order")

    @extend_schema(request=WhenSerializer)
    @action(["post"], detail=True)
    def start(self, request: Call, pk: str) -> Response:
        """Start a planned order."""
        return self.show(services.start_order(self.get_object(), **self.body(WhenSerializer)))

    @extend_schema(request=WhenSerializer)
    @action(["post"], detail=True)
    def finish(self, request: Call, pk: str) -> Response:
        """Finish the order. Its request closes with its last order."""
        return self.show(services.finish_order(self.get_object(), **self.body(WhenSerializer)))

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True)
    def cancel(self, request: Call, pk: str) -> Response:
        """Cancel the order."""
        return self.show(services.cancel_order(self.get_object(), **self.body(ReasonSerializer)))

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def reopen(self, request: Call, pk: str) -> Response:
        """Reopen a finished or cancelled order."""
        return self.show(services.reopen_order(self.get_object()))


class Resources(Records):
    filters = ["name", "retired"]
    search_fields = ["name"]


@resource("crews")
class Crews(Resources):
    """Teams to which orders are assigned."""

    queryset = models.Crew.objects.all()
    serializer_class = serializer_for(models.Crew, "name", "retired")


@resource("technicians")
class Technicians(Resources):
    """People whose hours are booked on orders."""

    queryset = models.Technician.objects.all()
    serializer_class = serializer_for(models.Technician, "name", "crew", "hourly_cost", "retired")
    filters = [*Resources.filters, "crew"]


@resource("task-types")
class TaskTypes(Resources):
    """Standard jobs, with their procedures."""

    queryset = models.TaskType.objects.all()
    serializer_class = serializer_for(models.TaskType, "name", "procedure", "retired")


@resource("materials")
class Materials(Resources):
    """Parts and consumables, at today's price."""

    queryset = models.Material.objects.all()
    serializer_class = serializer_for(models.Material, "name", "unit", "unit_cost", "retired")


@resource("tools")
class Tools(Resources):
    """Tools and vehicles that are charged by the hour."""

    queryset = models.Tool.objects.all()
    serializer_class = serializer_for(models.Tool, "name", "hourly_cost", "retired")


@resource("labour")
class LabourLines(Records):
    """Technicians' hours on orders."""

    queryset = models.Labour.objects.all()
    serializer_class = serializer_for(
        models.Labour, "order", "technician", "hours", "travel_hours", "hourly_cost"
    )
    filters = ["order", "technician"]


@resource("material-uses")
class MaterialLines(Records):
    """Materials spent on orders."""

    queryset = models.MaterialUse.objects.all()
    serializer_class = serializer_for(models.MaterialUse, "order", "material", "quantity", "unit_cost")
    filters = ["order", "material"]


@resource("tool-uses")
class ToolLines(Records):
    """The hours for which orders held tools."""

    queryset = models.ToolUse.objects.all()
    serializer_class = serializer_for(models.ToolUse, "order", "tool", "hours", "hourly_cost")
    filters = ["order", "tool"]
