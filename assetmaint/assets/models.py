"""The equipment register: specialty > family > specification > equipment."""

from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from assetmaint.assets.fields import (
    KEY_LENGTH,
    NAME_LENGTH,
    NOT_NEGATIVE,
    OPTIONAL_TEXT,
    POSITIVE,
    Named,
    not_negative,
    one_of,
)


class Specialty(Named):
    """A trade that looks after several families, such as protection or substations."""

    class Meta(Named.Meta):
        verbose_name = _("specialty")
        verbose_name_plural = _("specialties")


class Repair(models.TextChoices):
    RENEWED = "renewed", _("Renewed: as good as new after a repair")
    MINIMAL = "minimal", _("Minimal: as old as before after a repair")
    REPLACED = "replaced", _("Replaced: the first failure ends its life")


class CycleBasis(models.TextChoices):
    ECONOMIC = "economic", _("Economic cycle")
    CUTOFF = "cutoff", _("Cut-off cycle")


class Distribution(models.TextChoices):
    EXPONENTIAL = "exponential", _("Exponential")
    WEIBULL = "weibull", _("Weibull")
    LOGNORMAL = "lognormal", _("Lognormal")


class Family(models.Model):
    """Equipment that fails alike, and so shares one fit and one preventive cycle."""

    code = models.CharField(_("code"), max_length=KEY_LENGTH, unique=True)
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    specialty = models.ForeignKey(
        Specialty, models.PROTECT, "families", verbose_name=_("specialty"), null=True, blank=True
    )
    repair = models.CharField(
        _("repair"), max_length=10, choices=Repair, default=Repair.RENEWED, db_default="renewed"
    )
    never_overhauled = models.BooleanField(
        _("never overhauled"),
        default=False,
        db_default=False,
        help_text=_("For minimal repair: no unit was overhauled before the records start."),
    )
    records_start = models.DateTimeField(
        _("records start"),
        null=True,
        blank=True,
        help_text=_("From when every failure was recorded. If empty, the earliest request or order."),
    )
    current_cycle_days = models.FloatField(
        _("current cycle (days)"), null=True, blank=True, validators=POSITIVE
    )
    preventive_cost = models.FloatField(
        _("preventive cost"),
        null=True,
        blank=True,
        validators=NOT_NEGATIVE,
        help_text=_("If empty, the mean cost of the family's preventive orders."),
    )
    corrective_cost = models.FloatField(
        _("corrective cost"),
        null=True,
        blank=True,
        validators=NOT_NEGATIVE,
        help_text=_("If empty, the mean cost of the family's failures."),
    )
    pinned_basis = models.CharField(
        _("pinned cycle"),
        max_length=10,
        choices=CycleBasis,
        help_text=_("Always recommend this cycle. If empty, the evidence of wear-out decides."),
        **OPTIONAL_TEXT,
    )
    pinned_distribution = models.CharField(
        _("pinned distribution"),
        max_length=12,
        choices=Distribution,
        help_text=_("Compute cycles from this distribution. If empty, the Weibull."),
        **OPTIONAL_TEXT,
    )
    raises_orders = models.BooleanField(
        _("raise due orders"),
        default=False,
        db_default=False,
        help_text=_("The nightly job raises the preventive orders that fall due on the current cycle."),
    )

    class Meta:
        verbose_name = _("family")
        verbose_name_plural = _("families")
        ordering = ["code"]
        permissions = [("adopt_cycle", "Can adopt a preventive cycle")]
        constraints = [
            one_of("family", "repair", Repair.values),
            one_of("family", "pinned_basis", ["", *CycleBasis.values]),
            one_of("family", "pinned_distribution", ["", *Distribution.values]),
            models.CheckConstraint(condition=models.Q(current_cycle_days__gt=0), name="family_cycle_gt_0"),
            *not_negative("family", "preventive_cost", "corrective_cost"),
        ]

    def __str__(self) -> str:
        return f"{self.code} {self.name}"


class Specification(models.Model):
    """A make or model within a family."""

    family = models.ForeignKey(
        Family, models.CASCADE, "specifications", verbose_name=_("family"), db_index=False
    )
    name = models.CharField(_("name"), max_length=NAME_LENGTH)

    class Meta:
        verbose_name = _("specification")
        verbose_name_plural = _("specifications")
        ordering = ["name", "id"]
        constraints = [models.UniqueConstraint(fields=["family", "name"], name="specification_key")]

    def __str__(self) -> str:
        return self.name


class Location(Named):
    """Where equipment stands: a substation, a bay or a pole."""

    address = models.TextField(_("address"), **OPTIONAL_TEXT)

    class Meta(Named.Meta):
        verbose_name = _("location")
        verbose_name_plural = _("locations")


class Supplier(Named):
    """Who made or sold a piece of equipment."""

    contact = models.TextField(_("contact"), **OPTIONAL_TEXT)

    class Meta(Named.Meta):
        verbose_name = _("supplier")
        verbose_name_plural = _("suppliers")


class Equipment(models.Model):
    """One physical unit. Every change keeps who, when, and the old and new value."""

    tag = models.CharField(_("tag"), max_length=KEY_LENGTH, unique=True)
    description = models.TextField(_("description"), **OPTIONAL_TEXT)
    family = models.ForeignKey(Family, models.PROTECT, "equipment", verbose_name=_("family"))
    specification = models.ForeignKey(
        Specification, models.PROTECT, "equipment", verbose_name=_("specification"), null=True, blank=True
    )
    parent = models.ForeignKey(
        "self", models.PROTECT, "children", verbose_name=_("parent equipment"), null=True, blank=True
    )
    serial = models.CharField(_("serial number"), max_length=NAME_LENGTH, **OPTIONAL_TEXT)
    location = models.ForeignKey(
        Location, models.PROTECT, "equipment", verbose_name=_("location"), null=True, blank=True
    )
    supplier = models.ForeignKey(
        Supplier, models.PROTECT, "equipment", verbose_name=_("supplier"), null=True, blank=True
    )
    attributes = models.JSONField(_("technical attributes"), default=dict, blank=True)
    installed = models.DateTimeField(_("installed"), null=True, blank=True)
    commissioned = models.DateTimeField(_("commissioned"), null=True, blank=True)
    retired = models.DateTimeField(_("retired"), null=True, blank=True)

    history = HistoricalRecords()

    class Meta:
        verbose_name = _("piece of equipment")
        verbose_name_plural = _("equipment")
        ordering = ["tag"]
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(parent=models.F("id")),
                name="equipment_not_own_parent",
                violation_error_message=_("Equipment cannot be a part of itself."),
            )
        ]

    def __str__(self) -> str:
        return self.tag

    def get_absolute_url(self) -> str:
        return reverse("work:equipment", args=[self.pk])

    def clean(self) -> None:
        errors = {}
        if self.installed and self.commissioned and self.commissioned < self.installed:
            errors["commissioned"] = _("Equipment cannot be commissioned before it is installed.")
        if self.retired and self.in_service_from and self.retired < self.in_service_from:
            errors["retired"] = _("Equipment cannot be retired before it enters service.")
        if self.specification and self.specification.family_id != self.family_id:
            errors["specification"] = _("This specification belongs to another family.")
        if self._is_own_ancestor():
            errors["parent"] = _("Equipment cannot be a part of itself.")
        if self.attributes is None:
            self.attributes = {}
        if not isinstance(self.attributes, dict):
            errors["attributes"] = _("Technical attributes are pairs of a name and a value.")
        if errors:
            raise ValidationError(errors)

    @property
    def in_service_from(self) -> datetime | None:
        return self.commissioned or self.installed

    def _is_own_ancestor(self) -> bool:
        seen = set()
        above = self.parent
        while above and above.pk not in seen:
            seen.add(above.pk)
            above = above.parent
        return self.pk in seen
