"""What a run stores: each group's plan with its curve, and the company's curve."""

from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assetmaint.jobs.models import Result
from assetmaint.network.models import Group


class PlanStatus(models.TextChoices):
    OPTIMAL = "optimal", _("Proven cheapest")
    BOUNDED = "bounded", _("Near the cheapest")
    INFEASIBLE = "infeasible", _("Limit out of reach")
    UNKNOWN = "unknown", _("None found in time")


class GroupPlan(Result):
    """A group's plan. `data` packs its inputs and every point of its curve (see `planning.packing`)."""

    group = models.ForeignKey(Group, models.CASCADE, "plans", verbose_name=_("group"))
    first_year = models.PositiveSmallIntegerField(_("first year"))
    status = models.CharField(_("status"), max_length=10, choices=PlanStatus)
    cost = models.FloatField(_("cost"), null=True)
    lower_bound = models.FloatField(_("lower bound"), null=True)
    initial_fec = models.FloatField(_("FEC now"))
    initial_dec = models.FloatField(_("DEC now"))
    worst_fec = models.FloatField(_("worst year's FEC"), null=True)
    worst_dec = models.FloatField(_("worst year's DEC"), null=True)
    fec_limit = models.FloatField(_("first year's FEC limit"), null=True)
    dec_limit = models.FloatField(_("first year's DEC limit"), null=True)
    unreleased = models.PositiveIntegerField(_("first year's actions without an order"))
    summary = models.JSONField()
    reasons = models.JSONField(default=list)  # why there is no plan, as stored messages
    notes = models.JSONField(default=list)
    data = models.BinaryField()

    class Meta:
        verbose_name = _("plan")
        verbose_name_plural = _("plans")
        default_permissions = ("view",)
        permissions = [("approve_plan", "Can approve plans and release their work")]

    def __str__(self) -> str:
        return f"{self.group} {self.first_year}"

    def get_absolute_url(self) -> str:
        return reverse("planning:plan", args=[self.pk])

    @property
    def terms(self) -> tuple[int, int, float]:
        """The first year, the horizon and the interest. Costs compare only on the same terms."""
        return self.first_year, len(self.summary["do_nothing"]["years"]), self.summary["interest"]

    @property
    def curve(self) -> list[dict[str, Any]]:
        """The points that can be opened: those of the group planned as one problem."""
        return self.summary.get("joint_curve", self.summary.get("curve", []))


class CompanyCurve(Result):
    """The groups' curves composed. Each point names one point, counted from 1, of each plan in `parts`."""

    parts = models.JSONField()
    points = models.JSONField()
    left_out = models.JSONField(default=list)

    class Meta:
        verbose_name = _("company curve")
        verbose_name_plural = _("company curves")
        default_permissions = ("view",)

    def __str__(self) -> str:
        return str(self._meta.verbose_name)
