"""What a planner enters: the actions on offer, each group's limits, and decisions about single items."""

from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from assetmaint.assets.fields import NAME_LENGTH, NOT_NEGATIVE, not_negative, one_of
from assetmaint.network.models import Group, Item, Kind

CALENDAR_YEAR = [MinValueValidator(1900), MaxValueValidator(2999)]
OPTIONAL_AMOUNT: dict[str, Any] = {"null": True, "blank": True, "validators": NOT_NEGATIVE}


class Action(models.Model):
    """One level of maintenance for a kind of item. It multiplies the failure rate, or it trims."""

    kind = models.ForeignKey(Kind, models.CASCADE, "actions", verbose_name=_("kind of item"), db_index=False)
    action = models.CharField(_("action"), max_length=NAME_LENGTH)
    multiplier = models.FloatField(
        _("multiplier"),
        help_text=_("A year with this action multiplies the failure rate by this. Empty for a trim."),
        **OPTIONAL_AMOUNT,
    )
    trims = models.BooleanField(
        _("trims"), default=False, db_default=False, help_text=_("Sets the years since trimming back to one.")
    )
    cost = models.FloatField(_("cost"), validators=NOT_NEGATIVE, help_text=_("Per unit of quantity."))
    crew_hours = models.FloatField(
        _("crew hours"),
        default=0.0,
        db_default=0.0,
        validators=NOT_NEGATIVE,
        help_text=_("Per unit of quantity."),
    )

    class Meta:
        verbose_name = _("action")
        verbose_name_plural = _("actions")
        constraints = [
            models.UniqueConstraint(fields=["kind", "action"], name="action_key"),
            models.CheckConstraint(
                condition=Q(trims=True) | Q(multiplier__isnull=False),
                name="action_multiplies_or_trims",
                violation_error_message=_("An action needs a multiplier, unless it trims."),
            ),
            *not_negative("action", "multiplier", "cost", "crew_hours"),
        ]

    def __str__(self) -> str:
        return f"{self.action} ({self.kind})"


class Limit(models.Model):
    """A group's limits from a year on. A year without a row keeps the last one's."""

    group = models.ForeignKey(Group, models.CASCADE, "limits", verbose_name=_("group"), db_index=False)
    year = models.PositiveSmallIntegerField(
        _("year"), validators=CALENDAR_YEAR, help_text=_("Later years keep these limits until the next row.")
    )
    fec = models.FloatField(_("FEC"), help_text=_("Interruptions per customer a year."), **OPTIONAL_AMOUNT)
    dec = models.FloatField(_("DEC"), help_text=_("Hours off per customer a year."), **OPTIONAL_AMOUNT)
    budget = models.FloatField(_("budget"), help_text=_("Preventive spend a year."), **OPTIONAL_AMOUNT)
    crew_hours = models.FloatField(_("crew hours"), **OPTIONAL_AMOUNT)

    class Meta:
        verbose_name = _("limit")
        verbose_name_plural = _("limits")
        constraints = [
            models.UniqueConstraint(fields=["group", "year"], name="limit_key"),
            *not_negative("limit", "fec", "dec", "budget", "crew_hours"),
        ]

    def __str__(self) -> str:
        return f"{self.group} {self.year}"


class Rule(models.TextChoices):
    FORCE = "force", _("Force")
    FORBID = "forbid", _("Forbid")


class Decision(models.Model):
    """An action that plans must, or must not, give an item in a year."""

    item = models.ForeignKey(Item, models.CASCADE, "decisions", verbose_name=_("item"), db_index=False)
    year = models.PositiveSmallIntegerField(_("year"), validators=CALENDAR_YEAR)
    action = models.ForeignKey(Action, models.PROTECT, "decisions", verbose_name=_("action"))
    rule = models.CharField(_("rule"), max_length=6, choices=Rule)

    class Meta:
        verbose_name = _("decision")
        verbose_name_plural = _("decisions")
        constraints = [
            models.UniqueConstraint(fields=["item", "year", "action"], name="decision_key"),
            one_of("decision", "rule", Rule.values),
        ]

    def __str__(self) -> str:
        return f"{self.item} {self.year}: {self.action.action}"

    def clean(self) -> None:
        if not (hasattr(self, "item") and hasattr(self, "action")):
            return
        if self.action.kind_id != self.item.kind_id:
            cause = _("Choose an action of the item's kind, which is %(kind)s.") % {"kind": self.item.kind}
            raise ValidationError({"action": cause})
        # Not a constraint: an import that swaps the forced action holds both for a moment.
        forced = Decision.objects.filter(item=self.item, year=self.year, rule=Rule.FORCE).exclude(pk=self.pk)
        if self.rule == Rule.FORCE and forced.exists():
            raise ValidationError(_("An item takes one action a year, and another is already forced."))
