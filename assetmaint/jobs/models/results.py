"""Which stored results stand now, and which stood for a run."""

from typing import Any, Self, TypeVar

from django.db import models
from django.db.models import Exists, OuterRef, Q

from assetmaint.jobs.models.runs import Run, Step

Row = TypeVar("Row", bound=models.Model)


def current_steps(stage: str | None = None) -> models.QuerySet[Step]:
    """The newest step for each key, among finished runs that publish their results.

    A nightly run covers every key, so one that it left out, such as a deleted group, has no current step.
    """
    published = Step.objects.filter(run__status=Run.Status.FINISHED, run__publishes=True)
    newer_of_key = published.filter(stage=OuterRef("stage"), key=OuterRef("key"), id__gt=OuterRef("id"))
    newer_of_all = published.filter(stage=OuterRef("stage"), run__kind="nightly", run__gt=OuterRef("run"))
    steps = published.filter(~Exists(newer_of_key), ~Exists(newer_of_all))
    return steps.filter(stage=stage) if stage else steps


def latest_run(stage: str) -> Run | None:
    """The newest finished run that published results of this stage."""
    runs = Run.objects.filter(status=Run.Status.FINISHED, publishes=True)
    return runs.filter(Exists(Step.objects.filter(run=OuterRef("pk"), stage=stage))).first()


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
