"""Planning inputs, plans, approvals and releases in the REST API."""

from typing import Any

from django.db.models import F
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assetmaint.api.fields import KeyField, NumberField, SentencesField
from assetmaint.api.serializers import Body, RecordSerializer, ResultSerializer, serializer_for
from assetmaint.api.views import Readable, Records, resource
from assetmaint.jobs.api import Results, RunDetailSerializer, accepted
from assetmaint.jobs.models import SiteSettings
from planning.approvals import PERMISSION, approve
from planning.models import Action, Approval, CompanyCurve, Decision, GroupPlan, Limit, Release
from planning.releases import release_year
from planning.results import work_rows
from planning.whatif import start_what_if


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


class PlanSerializer(ResultSerializer):
    reasons = SentencesField(help_text="Why there is no plan.")
    notes = SentencesField()

    class Meta:
        model = GroupPlan
        fields = [
            *("id", "run", "group", "first_year", "status", "cost", "lower_bound", "initial_fec"),
            *(
                "initial_dec",
                "worst_fec",
                "worst_dec",
                "fec_limit",
                "dec_limit",
                "reasons",
                "notes",
                "summary",
            ),
        ]


class ApprovalSerializer(ResultSerializer):
    class Meta:
        model = Approval
        fields = [
            *("id", "group", "run", "point", "first_year", "years", "cost", "approved_by", "approved_at"),
            "summary",
        ]


class ReleaseSerializer(ResultSerializer):
    class Meta:
        model = Release
        fields = ["id", "approval", "year", "released_by", "released_at", "order_count"]


class CompanyCurveSerializer(ResultSerializer):
    class Meta:
        model = CompanyCurve
        fields = ["id", "run", "parts", "points", "left_out"]


class WorkSerializer(serializers.Serializer):
    network = serializers.CharField()
    section = serializers.CharField()
    item = serializers.CharField()
    kind = serializers.CharField()
    year = serializers.IntegerField()
    action = serializers.CharField()
    cost = NumberField()
    crew_hours = NumberField()
    failures_avoided = NumberField(allow_null=True)
    fec_avoided = NumberField(allow_null=True)


class PointSerializer(Body):
    point = serializers.IntegerField(
        min_value=1, required=False, help_text="A point of the curve, from 1. If left out, the plan itself."
    )


class YearSerializer(Body):
    year = serializers.IntegerField(min_value=1900, max_value=2999)


def yearly_limit() -> serializers.ListField:
    return serializers.ListField(
        child=NumberField(min_value=0, allow_null=True),
        required=False,
        help_text="One value for all years, or one a year. If left out, there is no such limit.",
    )


class WhatIfSerializer(Body):
    years = serializers.IntegerField(
        min_value=1, required=False, help_text="If left out, the site's horizon."
    )
    interest = NumberField(min_value=0, required=False, help_text="If left out, the site's.")
    fec = yearly_limit()
    dec = yearly_limit()
    budget = yearly_limit()
    crew_hours = yearly_limit()


@resource("plans")
class Plans(Results):
    """Each group's plan. `summary` holds its years and its curve, as in `nightly --json`."""

    queryset = GroupPlan.objects.defer("data")
    serializer_class = PlanSerializer
    filters = ["group", "status"]
    ordering = ["group__name"]
    action_permissions = {"approve": PERMISSION, "what_if": "jobs.start_run"}

    @extend_schema(parameters=[PointSerializer], responses=WorkSerializer(many=True), filters=False)
    @action(["get"], detail=True)
    def work(self, request: Request, pk: str) -> Response:
        """The plan's actions, by year and most valuable first."""
        return self.show_page(work_rows(self.get_object(), **self.query(PointSerializer)), WorkSerializer)

    @extend_schema(request=PointSerializer, responses=ApprovalSerializer)
    @action(["post"], detail=True)
    def approve(self, request: Request, pk: str) -> Response:
        """Approve the plan, or a point of its curve. Approving twice approves once."""
        approval = approve(self.get_object(), request.user, **self.body(PointSerializer))
        return self.show(approval, ApprovalSerializer)

    @extend_schema(request=WhatIfSerializer, responses={status.HTTP_202_ACCEPTED: RunDetailSerializer})
    @action(["post"], detail=True, url_path="what-if")
    def what_if(self, request: Request, pk: str) -> Response:
        """Plan this group under other limits. The result replaces nothing: read it at `plans/?run=`."""
        site = SiteSettings.load()
        asked: dict[str, Any] = {"years": site.horizon, "interest": site.interest} | self.body(
            WhatIfSerializer
        )
        return accepted(self, start_what_if(self.get_object().group, request.user, **asked))


@resource("company-curves")
class CompanyCurves(Results):
    """The groups' curves, composed into the company's."""

    queryset = CompanyCurve.objects.all()
    serializer_class = CompanyCurveSerializer


@resource("approvals")
class Approvals(Readable):
    """Approved plans, newest first. A group's newest is the one in force."""

    queryset = Approval.objects.defer("data")
    serializer_class = ApprovalSerializer
    filters = ["group", "approved_at"]
    ordering = ["-id"]
    action_permissions = {"release": PERMISSION}

    @extend_schema(responses=WorkSerializer(many=True), filters=False)
    @action(["get"], detail=True)
    def work(self, request: Request, pk: str) -> Response:
        """The approved actions, by year and most valuable first."""
        self.query(Body)
        return self.show_page(work_rows(self.get_object()), WorkSerializer)

    @extend_schema(request=YearSerializer, responses=ReleaseSerializer)
    @action(["post"], detail=True)
    def release(self, request: Request, pk: str) -> Response:
        """Turn one year into planned orders. Releasing a year again returns its first release."""
        release = release_year(self.get_object(), user=request.user, **self.body(YearSerializer))
        return self.show(release, ReleaseSerializer)


@resource("releases")
class Releases(Readable):
    """The years of approved plans that were turned into orders."""

    queryset = Release.objects.all()
    serializer_class = ReleaseSerializer
    filters = ["approval", "year"]
