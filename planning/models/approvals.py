"""Plans that a manager approved, and the orders that releasing them made."""

from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assetmaint.assets.fields import NAME_LENGTH
from assetmaint.jobs.models import Run
from assetmaint.messages import Message, Refused
from assetmaint.network.models import Group, Item
from assetmaint.work.models import Order


class Approval(models.Model):
    """An approved plan, with its own copy of the inputs and the schedule. Its run is never pruned.

    A newer approval of the group replaces it from that one's first year on.
    """

    group = models.ForeignKey(Group, models.PROTECT, "approvals", verbose_name=_("group"))
    run = models.ForeignKey(Run, models.PROTECT, "+", verbose_name=_("run"))
    point = models.PositiveSmallIntegerField(_("point of the curve"), null=True)
    first_year = models.PositiveSmallIntegerField(_("first year"))
    years = models.PositiveSmallIntegerField(_("years"))
    cost = models.FloatField(_("cost"))
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, "+", verbose_name=_("approved by")
    )
    approved_at = models.DateTimeField(_("approved at"), default=timezone.now)
    computed_at = models.DateTimeField(_("computed at"))
    summary = models.JSONField()
    data = models.BinaryField()

    class Meta:
        verbose_name = _("approved plan")
        verbose_name_plural = _("approved plans")
        ordering = ["-id"]
        default_permissions = ("view",)

    def __str__(self) -> str:
        return f"{self.group} {self.first_year}–{self.calendar[-1]}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise Refused(Message("An approved plan cannot be changed. Approve a newer plan instead."))
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("planning:approval", args=[self.pk])

    def replaced_from(self) -> int | None:
        """The first year that a newer approval has taken over, if there is one."""
        newer = self.group.approvals.filter(pk__gt=self.pk)
        return newer.aggregate(year=models.Min("first_year"))["year"]

    @property
    def calendar(self) -> range:
        return range(self.first_year, self.first_year + self.years)


class Release(models.Model):
    """One year of an approved plan, turned into orders."""

    approval = models.ForeignKey(
        Approval, models.PROTECT, "releases", verbose_name=_("approved plan"), db_index=False
    )
    year = models.PositiveSmallIntegerField(_("year"))
    released_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, "+", verbose_name=_("released by")
    )
    released_at = models.DateTimeField(_("released at"), default=timezone.now)
    order_count = models.PositiveIntegerField(_("orders"))

    class Meta:
        verbose_name = _("release")
        verbose_name_plural = _("releases")
        default_permissions = ("view",)
        constraints = [models.UniqueConstraint(fields=["approval", "year"], name="one_release_a_year")]

    def __str__(self) -> str:
        return f"{self.approval}: {self.year}"


class ReleasedWork(models.Model):
    """Joins a planned action to its order. Unlike the order's typed keys, it survives a renamed item."""

    release = models.ForeignKey(Release, models.CASCADE, "work", verbose_name=_("release"))
    item = models.ForeignKey(Item, models.SET_NULL, "released_work", verbose_name=_("item"), null=True)
    year = models.PositiveSmallIntegerField(_("year"))
    action = models.CharField(_("action"), max_length=NAME_LENGTH)
    order = models.OneToOneField(
        Order, models.CASCADE, related_name="released_work", verbose_name=_("work order")
    )

    class Meta:
        verbose_name = _("released action")
        verbose_name_plural = _("released actions")
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.action} {self.year}"
