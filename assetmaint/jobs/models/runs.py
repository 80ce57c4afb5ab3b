from functools import cached_property
from typing import Any

from django.conf import settings as django_settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from assetmaint.jobs.models.site import SiteSettings
from assetmaint.messages import Message


class DataVersion(models.Model):
    """Changes to one topic of the records; a topic's version is the sum of its rows.

    Writers only add rows, so a long import holds no lock that a clerk's form would wait for.
    """

    topic = models.CharField(max_length=40)
    changes = models.BigIntegerField(default=1)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.topic

    @classmethod
    def current(cls) -> dict[str, int]:
        totals = cls.objects.values_list("topic").annotate(version=models.Sum("changes"))
        return {topic: int(version) for topic, version in totals}


class Timed(models.Model):
    """What runs and steps share: their times, and why they failed."""

    started = models.DateTimeField(_("started"), null=True, blank=True)
    finished = models.DateTimeField(_("finished"), null=True, blank=True)
    error = models.JSONField(null=True, blank=True)

    class Meta:
        abstract = True

    @property
    def seconds(self) -> float | None:
        return ((self.finished or timezone.now()) - self.started).total_seconds() if self.started else None

    @property
    def error_message(self) -> Message | None:
        return Message.from_json(self.error) if self.error else None


class Run(Timed):
    """One execution of a job, with the settings and the moment that its results stand for."""

    class Status(models.TextChoices):
        QUEUED = "queued", _("Queued")
        RUNNING = "running", _("Running")
        FINISHED = "finished", _("Finished")
        FAILED = "failed", _("Failed")

    ACTIVE = (Status.QUEUED, Status.RUNNING)

    kind = models.CharField(_("kind"), max_length=30)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.QUEUED)
    as_of = models.DateTimeField(_("as of"), default=timezone.now)
    params = models.JSONField(default=dict, blank=True, encoder=DjangoJSONEncoder)
    settings = models.JSONField(default=dict, blank=True)
    stages = models.JSONField(default=list, blank=True)
    stages_opened = models.PositiveSmallIntegerField(default=0)
    publishes = models.BooleanField(default=True, help_text="Whether its results become the current ones.")
    exclusive = models.BooleanField(default=False, help_text="Whether its kind runs one at a time.")
    data_versions = models.JSONField(default=dict, blank=True)
    fingerprint = models.CharField(_("fingerprint of the inputs"), max_length=64, blank=True)
    created = models.DateTimeField(_("queued"), default=timezone.now)
    started_by = models.ForeignKey(
        django_settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("started by"),
    )

    class Meta:
        verbose_name = _("run")
        verbose_name_plural = _("runs")
        ordering = ["-id"]
        default_permissions = ("view",)
        permissions = [("start_run", "Can start a run")]
        indexes = [models.Index(fields=["status", "kind"])]
        constraints = [
            models.UniqueConstraint(
                fields=["kind"],
                condition=models.Q(exclusive=True, status__in=["queued", "running"]),
                name="one_active_run_of_an_exclusive_kind",
            )
        ]

    def __str__(self) -> str:
        return gettext("Run %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("jobs:run", args=[self.pk])

    @property
    def is_active(self) -> bool:
        return self.status in self.ACTIVE

    @cached_property
    def site_settings(self) -> SiteSettings:
        return SiteSettings.from_json(self.settings)

    @property
    def progress(self) -> float:
        """From 0 to 1, with each stage counted alike."""
        if not self.is_active:
            return 1.0
        if not self.stages_opened:
            return 0.0
        open_steps = self.steps.filter(stage=self.stages[self.stages_opened - 1])
        share = open_steps.aggregate(share=models.Avg("progress"))["share"] or 0.0
        return (self.stages_opened - 1 + share) / len(self.stages)

    def data_changed(self, *topics: str) -> bool:
        """Whether records of these topics, or of any, changed after this run began to read."""
        now = DataVersion.current()
        return any(now.get(topic, 0) != self.data_versions.get(topic, 0) for topic in topics or now)


class Step(Timed):
    """One stage's work on one key, such as a family or a group."""

    class Status(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        REUSED = "reused", _("Unchanged")
        FAILED = "failed", _("Failed")

    OPEN = (Status.WAITING, Status.RUNNING)

    run = models.ForeignKey(Run, models.CASCADE, related_name="steps")
    stage = models.CharField(_("stage"), max_length=30)
    key = models.TextField(_("key"), blank=True)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.WAITING)
    attempt = models.PositiveSmallIntegerField(_("attempt"), default=0)
    time_limit = models.FloatField(default=1800)
    sent = models.DateTimeField(null=True, blank=True, help_text="When the broker was last told of it.")
    worker = models.CharField(_("worker"), max_length=300, blank=True)
    progress = models.FloatField(default=0)
    activity = models.JSONField(null=True, blank=True)
    fingerprint = models.CharField(max_length=64, blank=True)
    summary = models.JSONField(null=True, blank=True, encoder=DjangoJSONEncoder)
    holder = models.ForeignKey(
        "self",
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="stands_for",
        help_text="The step whose rows are its result: itself, or the last good one if reused or failed.",
    )

    class Meta:
        verbose_name = _("step")
        verbose_name_plural = _("steps")
        ordering = ["id"]
        default_permissions = ()
        indexes = [models.Index(fields=["status"]), models.Index(fields=["stage", "key"])]
        constraints = [models.UniqueConstraint(fields=["run", "stage", "key"], name="one_step_for_a_key")]

    def __str__(self) -> str:
        return f"{self.stage} {self.key}".strip()


class LogLine(models.Model):
    """A sentence in a run's log, kept as a message so that each reader sees it in their language."""

    class Level(models.TextChoices):
        INFO = "info", _("Note")
        NEWS = "news", pgettext_lazy("noun", "Change")
        WARNING = "warning", _("Warning")
        ERROR = "error", _("Error")

    run = models.ForeignKey(Run, models.CASCADE, related_name="log")
    step = models.ForeignKey(Step, models.CASCADE, null=True, blank=True, related_name="log")
    time = models.DateTimeField(default=timezone.now)
    level = models.CharField(max_length=10, choices=Level, default=Level.INFO)
    content = models.JSONField()
    traceback = models.TextField(blank=True)

    class Meta:
        ordering = ["time", "id"]
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.message)

    @property
    def message(self) -> Message:
        return Message.from_json(self.content)

    @classmethod
    def about(cls, step: Step, level: str, message: Message, **more: Any) -> "LogLine":
        return cls(run_id=step.run_id, step_id=step.pk, level=level, content=message.to_json(), **more)
