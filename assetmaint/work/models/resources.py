"""The people, materials, tools and procedures that orders draw on."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from assetmaint.assets.fields import NOT_NEGATIVE, OPTIONAL_TEXT, Named, not_negative


class Resource(Named):
    """Something that past orders keep pointing at, so it is retired and not deleted."""

    retired = models.BooleanField(
        pgettext_lazy("yes or no", "retired"),
        default=False,
        db_default=False,
        help_text=_("No longer offered for new work."),
    )

    class Meta(Named.Meta):
        abstract = True


class Crew(Resource):
    """A team to which orders are assigned."""

    class Meta(Resource.Meta):
        verbose_name = _("crew")
        verbose_name_plural = _("crews")


class Technician(Resource):
    """A person whose hours are booked on orders. They need no log-in."""

    crew = models.ForeignKey(
        Crew, models.PROTECT, "technicians", verbose_name=_("crew"), null=True, blank=True
    )
    user = models.OneToOneField(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        related_name="technician",
        verbose_name=_("user"),
        null=True,
        blank=True,
    )
    hourly_cost = models.FloatField(_("hourly cost"), default=0.0, validators=NOT_NEGATIVE)

    class Meta(Resource.Meta):
        verbose_name = _("technician")
        verbose_name_plural = _("technicians")
        constraints = not_negative("technician", "hourly_cost")


class TaskType(Resource):
    """A standard job, such as an oil analysis, with the procedure that new orders start from."""

    procedure = models.TextField(_("procedure"), **OPTIONAL_TEXT)

    class Meta(Resource.Meta):
        verbose_name = _("task type")
        verbose_name_plural = _("task types")


class Material(Resource):
    """A part or consumable, at today's price."""

    unit = models.CharField(_("unit"), max_length=20, **OPTIONAL_TEXT)
    unit_cost = models.FloatField(_("unit cost"), default=0.0, validators=NOT_NEGATIVE)

    class Meta(Resource.Meta):
        verbose_name = _("material")
        verbose_name_plural = _("materials")
        constraints = not_negative("material", "unit_cost")


class Tool(Resource):
    """A tool or vehicle that is charged by the hour."""

    hourly_cost = models.FloatField(_("hourly cost"), default=0.0, validators=NOT_NEGATIVE)

    class Meta(Resource.Meta):
        verbose_name = _("tool")
        verbose_name_plural = _("tools")
        constraints = not_negative("tool", "hourly_cost")
