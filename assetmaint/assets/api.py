"""The equipment register in the REST API."""

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assetmaint.api.fields import MomentField
from assetmaint.api.serializers import Body, serializer_for
from assetmaint.api.views import Records, resource
from assetmaint.assets import services
from assetmaint.assets.models import Equipment, Family, Location, Specialty, Specification, Supplier


class WhenSerializer(Body):
    at = MomentField(required=False, help_text="Now, if left out.")


@resource("specialties")
class Specialties(Records):
    """Trades that look after several families."""

    queryset = Specialty.objects.all()
    serializer_class = serializer_for(Specialty, "name")
    filters = search_fields = ["name"]


@resource("families")
class Families(Records):
    """Equipment that fails alike, and so shares one fit and one preventive cycle."""

    queryset = Family.objects.all()
    serializer_class = serializer_for(
        Family,
        *("code", "name", "specialty", "repair", "never_overhauled", "records_start", "current_cycle_days"),
        *("preventive_cost", "corrective_cost", "pinned_basis", "pinned_distribution", "raises_orders"),
    )
    filters = ["code", "specialty", "repair", "raises_orders"]
    search_fields = ["code", "name"]


@resource("specifications")
class Specifications(Records):
    """Makes and models within a family."""

    queryset = Specification.objects.all()
    serializer_class = serializer_for(Specification, "family", "name")
    filters = ["family", "name"]
    search_fields = ["name"]


@resource("locations")
class Locations(Records):
    """Where equipment stands."""

    queryset = Location.objects.all()
    serializer_class = serializer_for(Location, "name", "address")
    filters = search_fields = ["name"]


@resource("suppliers")
class Suppliers(Records):
    """Who made or sold equipment."""

    queryset = Supplier.objects.all()
    serializer_class = serializer_for(Supplier, "name", "contact")
    filters = search_fields = ["name"]


@resource("equipment")
class EquipmentRecords(Records):
    """Physical units. Each change is kept in the unit's history, under the token's user."""

    queryset = Equipment.objects.all()
    serializer_class = serializer_for(
        Equipment,
        *("tag", "description", "family", "specification", "parent", "serial", "location", "supplier"),
        *("attributes", "installed", "commissioned", "retired"),
        within={"specification": "family"},
    )
    filters = [
        *("tag", "family", "specification", "parent", "serial", "location", "supplier"),
        *("installed", "commissioned", "retired"),
    ]
    search_fields = ["tag", "serial", "description"]
    action_permissions = {"retire": "assets.change_equipment"}

    @extend_schema(request=WhenSerializer)
    @action(["post"], detail=True)
    def retire(self, request: Request, pk: str) -> Response:
        """Take the unit out of service. Its history stays."""
        return self.show(services.retire(self.get_object(), **self.body(WhenSerializer)))
