"""Stored fits and cycles, in days. An empty cycle of a fitted family means running to failure."""

from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assetmaint.assets.models import Equipment, Family
from assetmaint.jobs.models import Result, Run

# A recommendation closer than this to the current cycle is not worth a manager's time.
WORTH_DECIDING = 0.05


def differ(cycle: float | None, other: float | None, share: float) -> bool:
    """Whether the cycle is more than that share away from the other. No cycle is far from any cycle."""
    if cycle is None or other is None:
        return cycle != other
    return abs(cycle - other) > share * other


class Basis(models.TextChoices):
    ECONOMIC = "economic", _("Economic cycle")
    CUTOFF = "cutoff", _("Cut-off cycle")
    RUN_TO_FAILURE = "run_to_failure", _("Run to failure")


class Outcome(models.Model):
    """The figures of a fit that its history keeps."""

    family = models.ForeignKey(Family, models.CASCADE, related_name="+", verbose_name=_("family"))
    as_of = models.DateTimeField(_("as of"))
    failures = models.PositiveIntegerField(_("failures"))
    shape = models.FloatField(_("Weibull shape"), null=True, blank=True)
    scale = models.FloatField(_("Weibull scale (days)"), null=True, blank=True)
    recommended_cycle_days = models.FloatField(_("recommended cycle (days)"), null=True, blank=True)
    basis = models.CharField(_("basis"), max_length=20, choices=Basis, blank=True)
    moved = models.BooleanField(_("moved by more than 20%"), default=False)

    class Meta:
        abstract = True


class FamilyFit(Result, Outcome):
    """One family's fits and cycles in one run. `summary` is its object in `nightly --json`."""

    class Status(models.TextChoices):
        FITTED = "fitted", _("Fitted")
        INSUFFICIENT_DATA = "insufficient_data", _("Insufficient data")
        NO_MAXIMUM = "no_maximum", _("No fit exists")

    status = models.CharField(_("status"), max_length=20, choices=Status)
    spells = models.PositiveIntegerField(_("spells"))
    failure_rate = models.FloatField(_("failures a year"), null=True, blank=True)
    best = models.CharField(_("best distribution"), max_length=12, blank=True)
    wear_out = models.BooleanField(_("wear-out is shown"), default=False)
    current_cycle_days = models.FloatField(_("current cycle (days)"), null=True, blank=True)
    yearly_saving = models.FloatField(_("yearly saving"), null=True, blank=True)
    summary = models.JSONField()
    notes = models.JSONField(default=list, help_text="Stored messages, each with a topic.")

    class Meta:
        verbose_name = _("family's fit")
        verbose_name_plural = _("families' fits")
        default_permissions = ("view",)
        constraints = [models.UniqueConstraint(fields=["step", "family"], name="one_fit_for_a_step")]

    def __str__(self) -> str:
        return str(self.summary["code"])

    def get_absolute_url(self) -> str:
        return reverse("reliability:family", args=[self.family_id])

    def notes_on(self, topic: str) -> list[dict[str, Any]]:
        """The topics are "warning", "fits" and "gaps"."""
        return [note for note in self.notes if note["topic"] == topic]

    @property
    def is_fitted(self) -> bool:
        return self.status == self.Status.FITTED

    @property
    def cycle_changed_since(self) -> bool:
        return self.family.current_cycle_days != self.current_cycle_days

    @property
    def awaits_decision(self) -> bool:
        far = differ(self.recommended_cycle_days, self.current_cycle_days, WORTH_DECIDING)
        return self.is_fitted and far and not self.cycle_changed_since


class FitDetail(models.Model):
    """The bulky parts of a fit, which lists do not need."""

    fit = models.OneToOneField(FamilyFit, models.CASCADE, primary_key=True, related_name="detail")
    charts = models.JSONField()
    spells = models.BinaryField(help_text="Packed arrays: equipment, time, failed and entry.")
    orders = models.BinaryField(
        help_text="Packed arrays: the orders used, and those left out for each reason."
    )

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.fit)


class EquipmentRisk(models.Model):
    """What a fit says of one piece of equipment. The forecasts need it in service, at a known age."""

    fit = models.ForeignKey(FamilyFit, models.CASCADE, related_name="risks", db_index=False)
    equipment = models.ForeignKey(Equipment, models.CASCADE, related_name="+")
    in_service = models.BooleanField(_("in service"))
    age_days = models.FloatField(_("age since renewal (days)"), null=True, blank=True)
    failures = models.PositiveIntegerField(_("failures"))
    expected_failures = models.FloatField(_("failures at the family's rate"))
    frequent = models.BooleanField(_("fails far more often than its family"))
    failure_chance = models.FloatField(_("chance of failing in the next year"), null=True, blank=True)
    failures_this_year = models.FloatField(_("expected failures this year"), null=True, blank=True)

    class Meta:
        verbose_name = _("equipment's risk")
        verbose_name_plural = _("equipment's risks")
        default_permissions = ("view",)
        constraints = [models.UniqueConstraint(fields=["fit", "equipment"], name="one_risk_for_a_fit")]

    def __str__(self) -> str:
        return str(self.equipment)


class PastFit(Outcome):
    """One entry in a family's history of fits. It outlives its run."""

    class Meta:
        verbose_name = _("past fit")
        verbose_name_plural = _("history of fits")
        default_permissions = ("view",)
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.family} {self.as_of:%Y-%m-%d}"


class Adoption(models.Model):
    """A manager's decision to follow a recommended cycle. It keeps its run from being pruned."""

    family = models.ForeignKey(Family, models.CASCADE, related_name="+", verbose_name=_("family"))
    run = models.ForeignKey(Run, models.PROTECT, related_name="+", verbose_name=_("run"))
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("user")
    )
    adopted_at = models.DateTimeField(_("adopted"), default=timezone.now)
    previous_cycle_days = models.FloatField(_("previous cycle (days)"), null=True, blank=True)
    cycle_days = models.FloatField(_("adopted cycle (days)"), null=True, blank=True)

    class Meta:
        verbose_name = _("adopted cycle")
        verbose_name_plural = _("adopted cycles")
        default_permissions = ("view",)
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.family} {self.adopted_at:%Y-%m-%d}"
