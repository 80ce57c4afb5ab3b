"""Which stored results stand now, and which stood for a run."""

from typing import Any, Self, TypeVar

from django.db import models
from django.db.models import Exists, OuterRef, Q, Value
from django.db.models.functions import Cast, Concat, StrIndex

from assetmaint.jobs.models.runs import Run, Step

Row = TypeVar("Row", bound=models.Model)


def current_steps(stage: str | None = None) -> models.QuerySet[Step]:
    """The newest step for each key, among finished runs that publish their results.

    A nightly run covers every key, so one that it left out, such as a deleted group, has no current step.
    """
    published = Step.objects.filter(run__status=Run.Status.FINISHED, run__publishes=True)
    newer_of_key = published.filter(stage=OuterRef("stage"), key=OuterRef("key"), id__gt=OuterRef("id"))
    newer_of_all = _published_runs(OuterRef("stage")).filter(kind="nightly", id__gt=OuterRef("run"))
    steps = published.filter(~Exists(newer_of_key), ~Exists(newer_of_all))
    return steps.filter(stage=stage) if stage else steps


def latest_run(stage: str) -> Run | None:
    """The newest finished run that published results of this stage."""
    return _published_runs(Value(stage)).first()


def _published_runs(stage: OuterRef | Value) -> models.QuerySet[Run]:
    """Those that went through the stage, even if it had no key. SQLite cannot look inside a JSON list."""
    runs = Run.objects.filter(status=Run.Status.FINISHED, publishes=True)
    quoted = Concat(Value('"'), stage, Value('"'), output_field=models.TextField())
    return runs.alias(place=StrIndex(Cast("stages", models.TextField()), quoted)).filter(place__gt=0)


class ResultQuerySet(models.QuerySet[Row]):
    def current(self) -> Self:
        """What pages show. Half a run is never in it."""
        return self.filter(step__in=current_steps().values("holder"))

    def of(self, run: Run) -> Self:
        """The run's own rows, those it reused, and the last good ones where a step failed."""
        return self.filter(step__in=run.steps.values("holder"))

    def as_seen_by(self, run: Run) -> Self:
        """The run's rows for the stages that it has, and the current rows of the others."""
        others = current_steps().exclude(stage__in=run.stages)
        return self.filter(Q(step__in=run.steps.values("holder")) | Q(step__in=others.values("holder")))


class Result(models.Model):
    """A row written by a step, and never edited."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="+")
    step = models.ForeignKey(Step, models.CASCADE, related_name="+")

    objects = ResultQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.run_id = self.step.run_id
        super().save(*args, **kwargs)
