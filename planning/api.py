"""Planning inputs, plans, approvals and releases in the REST API."""

from typing import Any

from django.db.models import F
from rest_framework import serializers

from assetmaint.api.fields import KeyField
from assetmaint.api.serializers import RecordSerializer, serializer_for
from assetmaint.api.views import Records, resource
from planning.models import Action, Decision, Limit


@resource("actions")
class Actions(Records):
    """The levels of maintenance on offer for each kind of item."""

    queryset = Action.objects.all()
    serializer_class = serializer_for(Action, "kind", "action", "multiplier", "trims", "cost", "crew_hours")
    filters = ["kind", "action", "trims"]


@resource("limits")
class Limits(Records):
    """A group's limits from a year on."""

    queryset = Limit.objects.all()
    serializer_class = serializer_for(Limit, "group", "year", "fec", "dec", "budget", "crew_hours")
    filters = ["group", "year"]


class DecisionSerializer(RecordSerializer):
    network = serializers.CharField(source="network_name")

    class Meta:
        model = Decision
        fields = ["id", "network", "item", "year", "action", "rule"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if self.instance:  # an item's name means another item in another network
            attrs.setdefault("item", self.instance.item.name)
        return super().validate(attrs)

    def scope(self, record: Any, field: KeyField) -> dict[str, Any]:
        if field.field_name == "item":
            return {"network__name": record.network_name}
        return {"kind": record.item.kind_id}


@resource("decisions")
class Decisions(Records):
    """Actions that plans must, or must not, give an item in a year."""

    queryset = Decision.objects.annotate(network_name=F("item__network__name"))
    serializer_class = DecisionSerializer
    filters = ["network", "item", "year", "rule"]
