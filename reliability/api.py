"""Fits, cycles and their adoption in the REST API."""

from typing import Any

from django.db.models import QuerySet
from django_filters.rest_framework import CharFilter
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assetmaint.api.fields import DayField, NumberField, SentencesField
from assetmaint.api.serializers import Body, ResultSerializer
from assetmaint.api.views import Readable, resource
from assetmaint.jobs.api import Results, RunDetailSerializer, accepted
from reliability.adoption import adopt_cycle
from reliability.models import Adoption, Basis, EquipmentRisk, FamilyFit
from reliability.refits import start_refit


class FitSerializer(ResultSerializer):
    notes = SentencesField()

    class Meta:
        model = FamilyFit
        fields = [
            *("id", "run", "family", "as_of", "status", "failures", "spells", "failure_rate", "best"),
            *("shape", "scale", "wear_out", "notes", "summary"),
        ]


class CycleSerializer(ResultSerializer):
    basis = serializers.ChoiceField(Basis.choices, allow_blank=True, read_only=True)
    awaits_decision = serializers.ReadOnlyField()
    notes = SentencesField()

    class Meta:
        model = FamilyFit
        fields = [
            *("id", "run", "family", "as_of", "status", "wear_out", "current_cycle_days"),
            *("recommended_cycle_days", "basis", "yearly_saving", "moved", "awaits_decision", "notes"),
        ]


class RiskSerializer(ResultSerializer):
    class Meta:
        model = EquipmentRisk
        fields = [
            *("id", "fit", "equipment", "in_service", "age_days", "failures", "expected_failures"),
            *("frequent", "failure_chance", "failures_this_year"),
        ]


class AdoptionSerializer(ResultSerializer):
    class Meta:
        model = Adoption
        fields = ["id", "family", "run", "user", "adopted_at", "previous_cycle_days", "cycle_days"]


class RefitSerializer(Body):
    since = DayField(required=False)
    until = DayField(required=False)
    preventive_cost = NumberField(required=False)
    corrective_cost = NumberField(required=False)


@resource("fits")
class Fits(Results):
    """Each family's failure distribution. `summary` is its object in `nightly --json`. Times are in days."""

    queryset = FamilyFit.objects.all()
    serializer_class = FitSerializer
    filters = ["family", "status", "best", "wear_out"]
    ordering = ["family__code"]
    action_permissions = {"refit": "jobs.start_run"}

    @extend_schema(request=RefitSerializer, responses={status.HTTP_202_ACCEPTED: RunDetailSerializer})
    @action(["post"], detail=True)
    def refit(self, request: Request, pk: str) -> Response:
        """Fit this family over other dates or costs. The result replaces nothing: read it at `fits/?run=`."""
        return accepted(
            self, start_refit(self.get_object().family, request.user, **self.body(RefitSerializer))
        )


@resource("cycles")
class Cycles(Results):
    """Each family's recommended cycle, under its fit's id. Run to failure has no number of days."""

    queryset = FamilyFit.objects.defer("summary")
    serializer_class = CycleSerializer
    filters = ["family", "status", "basis", "wear_out", "moved"]
    ordering = ["family__code"]
    action_permissions = {"adopt": "assets.adopt_cycle"}

    @extend_schema(request=None, responses=AdoptionSerializer)
    @action(["post"], detail=True)
    def adopt(self, request: Request, pk: str) -> Response:
        """Make the recommended cycle the family's current one."""
        return self.show(adopt_cycle(self.get_object(), request.user), AdoptionSerializer)


@resource("risks")
class Risks(Readable):
    """What the current fits say of each piece of equipment."""

    queryset = EquipmentRisk.objects.all()
    serializer_class = RiskSerializer
    filters = ["equipment", "in_service", "frequent"]
    more_filters = {"family": CharFilter("fit__family__code")}

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().filter(fit__in=FamilyFit.objects.current())


@resource("adoptions")
class Adoptions(Readable):
    """Who adopted which cycle, newest first."""

    queryset = Adoption.objects.all()
    serializer_class = AdoptionSerializer
    filters = ["family", "adopted_at"]
    ordering = ["-id"]
