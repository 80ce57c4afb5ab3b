"""Service requests and work orders.

Imported history is messy, so the database accepts missing dates, negative costs and keys that match
nothing. Each key is kept as typed, beside a link derived from it (see `assetmaint.work.links`).
"""

from django.db import models
from django.db.models import Q
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from assetmaint.assets.fields import KEY_LENGTH, NAME_LENGTH, OPTIONAL_TEXT, finite, one_of
from assetmaint.assets.models import Equipment
from assetmaint.work.models.resources import Crew, TaskType


class RequestStatus(models.TextChoices):
    OPEN = "open", pgettext_lazy("status", "Open")
    CLOSED = "closed", pgettext_lazy("status", "Closed")


class Request(models.Model):
    """A report that something needs work. It dates the failure, and closes with its last order."""

    number = models.CharField(_("number"), max_length=NAME_LENGTH)
    equipment_tag = models.CharField(_("equipment tag"), max_length=KEY_LENGTH, **OPTIONAL_TEXT)
    equipment = models.ForeignKey(
        Equipment, models.PROTECT, "requests", verbose_name=_("piece of equipment"), null=True, blank=True
    )
    opened = models.DateTimeField(_("opened"), default=timezone.now)
    priority = models.CharField(_("priority"), max_length=KEY_LENGTH, **OPTIONAL_TEXT)
    description = models.TextField(_("description"), **OPTIONAL_TEXT)
    status = models.CharField(
        _("status"), max_length=10, choices=RequestStatus, default=RequestStatus.OPEN, db_default="open"
    )
    closed = models.DateTimeField(_("closed"), null=True, blank=True)
    close_reason = models.TextField(_("reason for closing"), **OPTIONAL_TEXT)

    class Meta:
        verbose_name = _("request")
        verbose_name_plural = _("requests")
        constraints = [
            # Unlike unique=True, this spares PostgreSQL a second index on the number.
            models.UniqueConstraint(fields=["number"], name="request_key"),
            one_of("request", "status", RequestStatus.values),
        ]

    def __str__(self) -> str:
        return self.number


class OrderKind(models.TextChoices):
    CORRECTIVE = "corrective", _("Corrective")
    PREVENTIVE = "preventive", _("Preventive")
    INSPECTION = "inspection", _("Inspection")
    OTHER = "other", _("Other")


class OrderStatus(models.TextChoices):
    PLANNED = "planned", pgettext_lazy("status", "Planned")
    OPEN = "open", pgettext_lazy("status", "Open")
    DONE = "done", pgettext_lazy("status", "Done")
    CANCELLED = "cancelled", pgettext_lazy("status", "Cancelled")


ACTIVE = ["planned", "open"]

# When the work was done. Queries that use this very expression use its index.
WORKED = Coalesce("finished", "started")


class Order(models.Model):
    """One job for one crew: planned, then open once it is started, then done or cancelled."""

    number = models.CharField(_("number"), max_length=NAME_LENGTH)
    request_number = models.CharField(_("request number"), max_length=NAME_LENGTH, **OPTIONAL_TEXT)
    request = models.ForeignKey(
        Request, models.PROTECT, "orders", verbose_name=_("request"), null=True, blank=True, db_index=False
    )
    equipment_tag = models.CharField(_("equipment tag"), max_length=KEY_LENGTH, **OPTIONAL_TEXT)
    equipment = models.ForeignKey(
        Equipment, models.PROTECT, "orders", verbose_name=_("piece of equipment"), null=True, blank=True
    )
    kind = models.CharField(_("kind"), max_length=10, choices=OrderKind)
    status = models.CharField(
        _("status"), max_length=10, choices=OrderStatus, default=OrderStatus.DONE, db_default="done"
    )
    due = models.DateField(_("due"), null=True, blank=True)
    started = models.DateTimeField(_("started"), null=True, blank=True)
    finished = models.DateTimeField(_("finished"), null=True, blank=True)
    priority = models.CharField(_("priority"), max_length=KEY_LENGTH, **OPTIONAL_TEXT)
    crew = models.ForeignKey(
        Crew, models.PROTECT, "orders", verbose_name=_("crew"), null=True, blank=True, db_index=False
    )
    task_type = models.ForeignKey(
        TaskType, models.PROTECT, "orders", verbose_name=_("task type"), null=True, blank=True, db_index=False
    )
    description = models.TextField(_("description"), **OPTIONAL_TEXT)
    procedure = models.TextField(_("procedure"), **OPTIONAL_TEXT)
    cancel_reason = models.TextField(_("reason for cancelling"), **OPTIONAL_TEXT)
    cost = models.FloatField(
        _("cost"),
        null=True,
        blank=True,
        validators=[finite],
        help_text=_("Leave it empty to add up labour, materials and tools, or enter the whole cost."),
    )
    added_up_cost = models.FloatField(_("labour, materials and tools"), null=True, blank=True, editable=False)
    network = models.CharField(_("network"), max_length=NAME_LENGTH, **OPTIONAL_TEXT)
    item = models.CharField(_("item"), max_length=NAME_LENGTH, **OPTIONAL_TEXT)
    action = models.CharField(_("action"), max_length=NAME_LENGTH, **OPTIONAL_TEXT)
    plan_year = models.PositiveSmallIntegerField(_("plan year"), null=True, blank=True)

    class Meta:
        verbose_name = _("work order")
        verbose_name_plural = _("work orders")
        constraints = [
            models.UniqueConstraint(fields=["number"], name="order_key"),
            one_of("order", "kind", OrderKind.values),
            one_of("order", "status", OrderStatus.values),
        ]
        # Most history has no request, crew or item, and partial indexes cost a bulk load nothing there.
        indexes = [
            models.Index(WORKED, name="order_worked"),
            models.Index(fields=["status"], name="order_status"),
            models.Index(fields=["request"], condition=Q(request__isnull=False), name="order_request"),
            models.Index(fields=["crew"], condition=Q(crew__isnull=False), name="order_crew"),
            models.Index(fields=["network", "item"], condition=Q(item__gt=""), name="order_item"),
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE
