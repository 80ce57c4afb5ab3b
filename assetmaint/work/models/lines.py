"""What an order used. Each line keeps the price of its day, so later price changes leave history alone."""

import uuid
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assetmaint.assets.fields import NOT_NEGATIVE, POSITIVE, not_negative
from assetmaint.work.models.orders import Order
from assetmaint.work.models.resources import Material, Technician, Tool

LARGEST_ATTACHMENT_MB = 50
PRICE: dict[str, Any] = {
    "blank": True,
    "validators": NOT_NEGATIVE,
    "help_text": _("If empty, today's price."),
}


class Labour(models.Model):
    """A technician's hours on an order. Travel is paid at the same rate."""

    order = models.ForeignKey(Order, models.CASCADE, "labour", verbose_name=_("work order"))
    technician = models.ForeignKey(Technician, models.PROTECT, "labour", verbose_name=_("technician"))
    hours = models.FloatField(_("hours"), validators=NOT_NEGATIVE)
    travel_hours = models.FloatField(_("travel hours"), default=0.0, validators=NOT_NEGATIVE)
    hourly_cost = models.FloatField(_("hourly cost"), **PRICE)

    class Meta:
        verbose_name = _("labour entry")
        verbose_name_plural = _("labour")
        constraints = not_negative("labour", "hours", "travel_hours", "hourly_cost")

    def __str__(self) -> str:
        return str(self.technician)

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self.hourly_cost is None:
            self.hourly_cost = self.technician.hourly_cost
        super().save(*args, **kwargs)

    @property
    def cost(self) -> float:
        return (self.hours + self.travel_hours) * self.hourly_cost


class MaterialUse(models.Model):
    """A quantity of material spent on an order."""

    order = models.ForeignKey(Order, models.CASCADE, "materials", verbose_name=_("work order"))
    material = models.ForeignKey(Material, models.PROTECT, "uses", verbose_name=_("material"))
    quantity = models.FloatField(_("quantity"), validators=POSITIVE)
    unit_cost = models.FloatField(_("unit cost"), **PRICE)

    class Meta:
        verbose_name = _("material used")
        verbose_name_plural = _("materials used")
        constraints = not_negative("materialuse", "quantity", "unit_cost")

    def __str__(self) -> str:
        return str(self.material)

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self.unit_cost is None:
            self.unit_cost = self.material.unit_cost
        super().save(*args, **kwargs)

    @property
    def cost(self) -> float:
        return self.quantity * self.unit_cost


class ToolUse(models.Model):
    """The hours for which an order held a tool."""

    order = models.ForeignKey(Order, models.CASCADE, "tools", verbose_name=_("work order"))
    tool = models.ForeignKey(Tool, models.PROTECT, "uses", verbose_name=_("tool"))
    hours = models.FloatField(_("hours"), validators=NOT_NEGATIVE)
    hourly_cost = models.FloatField(_("hourly cost"), **PRICE)

    class Meta:
        verbose_name = _("tool used")
        verbose_name_plural = _("tools used")
        constraints = not_negative("tooluse", "hours", "hourly_cost")

    def __str__(self) -> str:
        return str(self.tool)

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self.hourly_cost is None:
            self.hourly_cost = self.tool.hourly_cost
        super().save(*args, **kwargs)

    @property
    def cost(self) -> float:
        return self.hours * self.hourly_cost


def attachment_path(attachment: "Attachment", filename: str) -> str:
    """A random name with no extension: nothing that a user typed reaches the file system."""
    key = uuid.uuid4().hex
    return f"attachments/{key[:2]}/{key}"


def not_too_large(file: Any) -> None:
    # A stored file is not measured again: one lost from the disk must not block its order's form.
    if not getattr(file, "_committed", False) and file.size > LARGEST_ATTACHMENT_MB * 2**20:
        raise ValidationError(
            _("An attachment may be at most %(limit)d MB."), params={"limit": LARGEST_ATTACHMENT_MB}
        )


class Attachment(models.Model):
    """A photo or document of an order."""

    order = models.ForeignKey(Order, models.CASCADE, "attachments", verbose_name=_("work order"))
    file = models.FileField(_("file"), upload_to=attachment_path, max_length=255, validators=[not_too_large])
    name = models.CharField(_("name"), max_length=255, editable=False)
    added = models.DateTimeField(_("added"), default=timezone.now, editable=False)
    added_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, "+", verbose_name=_("added by"), null=True, editable=False
    )

    class Meta:
        verbose_name = _("attachment")
        verbose_name_plural = _("attachments")

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.name = self.name or self.file.name or ""
        super().save(*args, **kwargs)
