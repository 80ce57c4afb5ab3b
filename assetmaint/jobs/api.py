"""Runs in the REST API, and the base of every result that they make."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assetmaint.api.fields import DayField, SentenceField
from assetmaint.api.listing import WholeNumberFilter
from assetmaint.api.serializers import Body, ResultSerializer
from assetmaint.api.views import Readable, resource
from assetmaint.jobs import engine
from assetmaint.jobs.models import LogLine, Run, Step
from assetmaint.messages import Message, Refused


class RunSerializer(ResultSerializer):
    error = SentenceField()

    class Meta:
        model = Run
        fields = [
            *("id", "kind", "status", "as_of", "created", "started", "finished", "started_by", "error"),
        ]


class StepSerializer(ResultSerializer):
    error = SentenceField()

    class Meta:
        model = Step
        fields = ["stage", "key", "status", "progress", "started", "finished", "error"]


class RunDetailSerializer(RunSerializer):
    progress = serializers.FloatField(read_only=True, help_text="From 0 to 1.")
    steps = StepSerializer(many=True, read_only=True)

    class Meta(RunSerializer.Meta):
        fields = [*RunSerializer.Meta.fields, "progress", "settings", "fingerprint", "steps"]


class LogLineSerializer(ResultSerializer):
    text = SentenceField(source="content")

    class Meta:
        model = LogLine
        fields = ["time", "level", "text"]


class NewRunSerializer(Body):
    kind = serializers.ChoiceField(["nightly", "sync"], default="nightly")
    as_of = DayField(required=False, help_text="Now, if left out.")


@resource("runs")
class Runs(Readable):
    """Executions of jobs. Poll a run until its status is `finished` or `failed`."""

    queryset = Run.objects.all()
    serializer_class = RunSerializer
    detail_serializer = RunDetailSerializer
    filters = ["kind", "status", "created"]
    ordering = ["-id"]
    action_permissions = dict.fromkeys(["create", "stop"], "jobs.start_run")

    @extend_schema(request=NewRunSerializer, responses={202: RunDetailSerializer})
    def create(self, request: Request) -> Response:
        """Queue the nightly job, or a sync alone. If one is already under way, that one is returned."""
        return accepted(self, engine.start(**self.body(NewRunSerializer), user=request.user))

    @extend_schema(request=None, responses=RunDetailSerializer)
    @action(["post"], detail=True)
    def stop(self, request: Request, pk: str) -> Response:
        """End a run that is queued or under way."""
        reason = Message("The run was stopped by {user}.", user=request.user.get_username())
        if not engine.stop(self.get_object(), reason):
            raise Refused(Message("This run has ended already."))
        return self.show(self.get_object(), RunDetailSerializer)

    @extend_schema(responses=LogLineSerializer(many=True), filters=False)
    @action(["get"], detail=True)
    def log(self, request: Request, pk: str) -> Response:
        """The run's log, oldest first."""
        return self.show_page(self.get_object().log.all(), LogLineSerializer)


def accepted(view: Readable, run: Run) -> Response:
    return view.show(run, RunDetailSerializer, status.HTTP_202_ACCEPTED)


class Results(Readable):
    # A list holds the current results, or with `?run=` those of that run.
    more_filters = {
        "run": WholeNumberFilter(
            method=lambda rows, name, value: rows, help_text="The results of this run, not the current ones."
        )
    }

    def filter_queryset(self, queryset: Any) -> QuerySet:
        rows: Any = super().filter_queryset(queryset)
        if self.action != "list":
            return rows
        run = self.more_filters["run"].field.clean(self.request.query_params.get("run"))
        return rows.current() if run is None else rows.of(get_object_or_404(Run, pk=run))
