from datetime import time
from typing import Any, Self

from django.core.validators import MaxValueValidator, MinValueValidator, validate_email
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _


def split_addresses(text: str) -> list[str]:
    return text.replace(",", " ").replace(";", " ").split()


def validate_addresses(text: str) -> None:
    for address in split_addresses(text):
        validate_email(address)


def _between(low: float, high: float) -> list[Any]:
    return [MinValueValidator(low), MaxValueValidator(high)]


class SiteSettings(models.Model):
    """The one row of choices that a manager can change. Each run keeps a copy."""

    horizon = models.PositiveSmallIntegerField(_("years to plan"), default=3, validators=_between(1, 10))
    interest = models.FloatField(
        _("interest rate"), default=0.1, validators=_between(0, 1), help_text=_("A year: 0.1 is 10%.")
    )
    curve_points = models.PositiveSmallIntegerField(
        _("points on the trade-off curve"),
        default=30,
        validators=_between(0, 200),
        help_text=_("With 0, no curve is computed."),
    )
    solve_time_limit = models.PositiveIntegerField(
        _("seconds to solve a plan"),
        default=60,
        validators=_between(1, 36_000),
        help_text=_("After this time the best plan found is kept, with its distance from the optimum."),
    )
    gap = models.FloatField(
        _("optimality gap"),
        default=0.0001,
        validators=_between(0, 0.5),
        help_text=_("Solving stops when the cost is proven this close to the best: 0.0001 is 0.01%."),
    )
    same_failure_hours = models.FloatField(
        _("hours that count as one failure"),
        default=24,
        validators=_between(0, 8760),
        help_text=_("Corrective orders on one piece of equipment this close together are one failure."),
    )
    min_failures = models.PositiveIntegerField(
        _("fewest failures for a cycle"), default=10, validators=[MinValueValidator(1)]
    )
    min_gaps = models.PositiveIntegerField(
        _("fewest gaps for the gap method"), default=50, validators=[MinValueValidator(1)]
    )
    due_within_days = models.PositiveIntegerField(
        _("days ahead to raise due orders"), default=30, validators=[MaxValueValidator(3650)]
    )
    nightly_enabled = models.BooleanField(_("run the job every night"), default=True)
    nightly_time = models.TimeField(_("time of the nightly job"), default=time(2))
    step_time_limit = models.PositiveIntegerField(
        _("seconds allowed for one step"),
        default=1800,
        validators=_between(1, 86_400),
        help_text=_("A family, a group or an import that takes longer is stopped and reported."),
    )
    runs_to_keep = models.PositiveIntegerField(
        _("runs to keep"),
        default=30,
        validators=[MinValueValidator(1)],
        help_text=_("Of each kind. A run behind an approved plan or an adopted cycle is always kept."),
    )
    currency = models.CharField(_("currency symbol"), max_length=8, default="R$", blank=True)
    email_recipients = models.TextField(
        _("recipients of the morning email"),
        blank=True,
        validators=[validate_addresses],
        help_text=_("One address a line."),
    )

    class Meta:
        verbose_name = _("site settings")
        verbose_name_plural = _("site settings")
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_row_of_site_settings")]

    def __str__(self) -> str:
        return gettext("Site settings")

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.pk = 1
        super().save(*args, **kwargs)

    @classmethod
    def load(cls) -> Self:
        """The stored row, or the defaults. It never writes, so it is safe inside a snapshot."""
        return cls.objects.filter(pk=1).first() or cls(pk=1)

    def to_json(self) -> dict[str, Any]:
        values = {field.name: getattr(self, field.name) for field in self._meta.concrete_fields}
        del values["id"], values["email_recipients"]
        return values | {"nightly_time": str(self.nightly_time)}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        fields = [field for field in cls._meta.concrete_fields if field.name in stored]
        return cls(**{field.name: field.to_python(stored[field.name]) for field in fields})


class Heartbeat(models.Model):
    """One row: when a scheduler first looked at the clock, and when one last did."""

    since = models.DateTimeField()
    seen = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.seen.isoformat()
