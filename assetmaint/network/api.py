"""The network in the REST API."""

from assetmaint.api.serializers import serializer_for
from assetmaint.api.views import Records, resource
from assetmaint.network.models import Group, Item, Kind, Network, Section


@resource("groups")
class Groups(Records):
    """Networks that share FEC and DEC limits and are planned together."""

    queryset = Group.objects.all()
    serializer_class = serializer_for(Group, "group", renamed={"group": "name"})
    filters = ["group"]
    search_fields = ["name"]


@resource("networks")
class Networks(Records):
    """Radial feeders. One with no group is a group of its own."""

    queryset = Network.objects.all()
    serializer_class = serializer_for(Network, "network", "group", renamed={"network": "name"})
    filters = ["network", "group"]
    search_fields = ["name"]


@resource("sections")
class Sections(Records):
    """The parts of a network, each behind one protective device."""

    queryset = Section.objects.all()
    serializer_class = serializer_for(
        Section,
        *("network", "section", "parent", "customers", "base_failure_rate", "base_repair_hours"),
        renamed={"section": "name"},
        within={"parent": "network"},
    )
    filters = ["network", "section", "parent"]
    search_fields = ["name"]


@resource("kinds")
class Kinds(Records):
    """Kinds of item: how each fails, ages and is repaired."""

    queryset = Kind.objects.all()
    serializer_class = serializer_for(
        Kind,
        *("kind", "failure_rate", "ageing", "corrective_cost", "repair_hours", "assumed"),
        renamed={"kind": "name"},
    )
    filters = ["kind", "assumed"]
    search_fields = ["name"]


@resource("items")
class Items(Records):
    """What fails and can be maintained in a section."""

    queryset = Item.objects.all()
    serializer_class = serializer_for(
        Item,
        *("network", "section", "item", "kind", "quantity", "failure_rate", "rate_year", "equipment"),
        "years_since_trim",
        renamed={"item": "name"},
        within={"section": "network"},
    )
    filters = ["network", "section", "item", "kind", "equipment"]
    search_fields = ["name"]
