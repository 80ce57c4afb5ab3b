"""Service requests and work orders.

Imported history is messy, so the database accepts missing dates, negative costs and keys that match
nothing. Each key is kept as typed, beside a link derived from it (see `assetmaint.work.links`).
"""

from typing import Any, ClassVar, Self

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.db.models import Q
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from assetmaint.assets.fields import KEY_LENGTH, NAME_LENGTH, OPTIONAL_TEXT, finite, one_of
from assetmaint.assets.models import Equipment
from assetmaint.messages import Message, Refused
from assetmaint.pages.formats import say
from assetmaint.work import rules
from assetmaint.work.models.counters import next_numbers
from assetmaint.work.models.resources import Crew, TaskType


class WorkRecord(models.Model):
    """What requests and orders share: a number, links that follow typed keys, and rules."""

    NUMBER_PREFIX: ClassVar[str]
    previous: Any = None  # the stored record that the last save replaced

    number = models.CharField(
        _("number"), max_length=NAME_LENGTH, blank=True, help_text=_("If empty, the next free number.")
    )

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.number

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            self.previous = self.stored()
            self.number = self.number or next_numbers(type(self), self.NUMBER_PREFIX, 1)[0]
            self.derive(self.previous)
            super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse(f"admin:work_{self._meta.model_name}_change", args=[self.pk])

    def delete(self, *args: Any, **kwargs: Any) -> Any:
        if self.has_history():
            raise Refused(
                Message("{number} is part of the history and cannot be deleted.", number=self.number)
            )
        return super().delete(*args, **kwargs)

    def clean(self) -> None:
        if errors := {field: say(problem) for field, problem in self.problems()}:
            raise ValidationError(errors)

    def stored(self) -> Self | None:
        return type(self)._base_manager.filter(pk=self.pk).first() if self.pk else None

    def derive(self, stored: Any) -> None:
        """Fill the fields that follow from the others."""
        raise NotImplementedError

    def problems(self) -> rules.Problems:
        raise NotImplementedError

    def has_history(self) -> bool:
        raise NotImplementedError

    def _link(self, stored: Self | None, link: str, typed: str, target: Any, key: str) -> None:
        """The typed key decides the link, unless the link alone was chosen: then it rewrites the key."""
        chosen = getattr(self, link)
        retyped = getattr(self, typed) != (getattr(stored, typed) if stored else "")
        if chosen and not retyped and rules.changed(self, stored, f"{link}_id"):
            setattr(self, typed, getattr(chosen, key))
        elif not chosen or getattr(chosen, key) != getattr(self, typed):
            value = getattr(self, typed)
            setattr(self, link, target.objects.filter(**{key: value}).first() if value else None)


class RequestStatus(models.TextChoices):
    OPEN = "open", pgettext_lazy("status", "Open")
    CLOSED = "closed", pgettext_lazy("status", "Closed")


class Request(WorkRecord):
    """A report that something needs work. It dates the failure, and closes with its last order."""

    NUMBER_PREFIX = "RQ-"

    equipment_tag = models.CharField(_("equipment tag"), max_length=KEY_LENGTH, **OPTIONAL_TEXT)
    equipment = models.ForeignKey(
        Equipment, models.PROTECT, "requests", verbose_name=_("piece of equipment"), null=True, blank=True
    )
    opened = models.DateTimeField(_("opened"), default=rules.now)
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

    def derive(self, stored: Self | None) -> None:
        self._link(stored, "equipment", "equipment_tag", Equipment, "tag")
        if self.status == RequestStatus.OPEN:
            self.closed, self.close_reason = None, ""
        elif stored and stored.status == RequestStatus.OPEN:
            self.closed = self.closed or rules.now()

    def problems(self) -> rules.Problems:
        stored = self.stored()
        self.derive(stored)
        return rules.request_problems(self, stored)

    def has_history(self) -> bool:
        return self.status == RequestStatus.CLOSED or self.orders.exists()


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


class Order(WorkRecord):
    """One job for one crew: planned, then open once it is started, then done or cancelled."""

    NUMBER_PREFIX = "WO-"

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
    from_cycle = models.BooleanField(
        _("raised by the cycle"), default=False, db_default=False, editable=False
    )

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
            models.Index(fields=["due"], condition=Q(due__isnull=False), name="order_due"),
            models.Index(fields=["request"], condition=Q(request__isnull=False), name="order_request"),
            models.Index(fields=["crew"], condition=Q(crew__isnull=False), name="order_crew"),
            models.Index(fields=["network", "item"], condition=Q(item__gt=""), name="order_item"),
        ]

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE

    @property
    def is_under_way(self) -> bool:
        return self.status == OrderStatus.OPEN and self.started is not None

    def derive(self, stored: Self | None) -> None:
        self._link(stored, "request", "request_number", Request, "number")
        inherited = self.request.equipment if self.request else None
        if self.equipment_tag or self.equipment != inherited:
            self._link(stored, "equipment", "equipment_tag", Equipment, "tag")
        if not self.equipment_tag:
            self.equipment = inherited
        if self.task_type and not self.procedure and rules.changed(self, stored, "task_type_id"):
            self.procedure = self.task_type.procedure
        self.add_up_cost()

    def problems(self) -> rules.Problems:
        stored = self.stored()
        self.derive(stored)
        return rules.order_problems(self, stored)

    def lines(self) -> list[Any]:
        return [*self.labour.all(), *self.materials.all(), *self.tools.all()] if self.pk else []

    def add_up_cost(self) -> None:
        """The cost follows the lines, unless another one was entered or imported whole."""
        follows_lines = self.cost is None or self.cost == self.added_up_cost
        lines = self.lines()
        self.added_up_cost = round(sum(line.cost for line in lines), 2) if lines else None
        if follows_lines:
            self.cost = self.added_up_cost

    def has_history(self) -> bool:
        return self.status != OrderStatus.PLANNED or bool(self.lines()) or self.attachments.exists()
