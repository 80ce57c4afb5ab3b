"""Yearly vegetation records, and the forecast that a run made from them."""

from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from assetmaint.assets.fields import NOT_NEGATIVE, finite, not_negative
from assetmaint.jobs.models import Result
from assetmaint.network.models import Network

FIRST_YEAR, LAST_YEAR = 1900, 2200
MOST_YEARS_SINCE_TRIM = 100
SHORTEST_LENGTH = 0.001
LARGEST_NUMBER = 1e9
IN_RANGE: list[Any] = [finite, MinValueValidator(-LARGEST_NUMBER), MaxValueValidator(LARGEST_NUMBER)]
WEATHER_FIELDS = ("precipitation", "max_temperature", "min_temperature")
# No further variable may take one of these names.
COLUMNS = (
    *("network", "year", "length_km", "length_miles", "years_since_trim", "failures", "failure_rate"),
    *WEATHER_FIELDS,
)


def named_numbers(value: Any) -> None:
    def is_number(entry: Any) -> bool:
        return entry is None or (type(entry) in (int, float) and abs(entry) <= LARGEST_NUMBER)

    if not isinstance(value, dict) or not all(name.strip() and is_number(value[name]) for name in value):
        raise ValidationError(_("Give each variable a name and a number."))
    if taken := [name for name in value if name in COLUMNS]:
        raise ValidationError(_("%(name)s already has a field of its own."), params={"name": taken[0]})


class FeederYear(models.Model):
    """The failures that vegetation caused on one feeder in one year."""

    network = models.ForeignKey(
        Network, models.PROTECT, "vegetation_years", verbose_name=_("network"), db_index=False
    )
    year = models.PositiveSmallIntegerField(
        _("year"), validators=[MinValueValidator(FIRST_YEAR), MaxValueValidator(LAST_YEAR)]
    )
    length_km = models.FloatField(
        _("length (km)"),
        validators=[finite, MinValueValidator(SHORTEST_LENGTH), MaxValueValidator(LARGEST_NUMBER)],
    )
    years_since_trim = models.FloatField(
        _("years since trimming"),
        validators=[finite, MinValueValidator(1), MaxValueValidator(MOST_YEARS_SINCE_TRIM)],
        help_text=_("The year of the trim counts as 1."),
    )
    failures = models.FloatField(
        _("failures"),
        validators=[*NOT_NEGATIVE, MaxValueValidator(LARGEST_NUMBER)],
        help_text=_("Those caused by vegetation, in the whole year."),
    )
    precipitation = models.FloatField(_("precipitation"), null=True, blank=True, validators=IN_RANGE)
    max_temperature = models.FloatField(_("highest temperature"), null=True, blank=True, validators=IN_RANGE)
    min_temperature = models.FloatField(_("lowest temperature"), null=True, blank=True, validators=IN_RANGE)
    variables = models.JSONField(_("other variables"), default=dict, blank=True, validators=[named_numbers])

    class Meta:
        verbose_name = _("vegetation record")
        verbose_name_plural = _("vegetation records")
        constraints = [
            models.UniqueConstraint(fields=["network", "year"], name="feeder_year_key"),
            models.CheckConstraint(condition=models.Q(length_km__gt=0), name="feeder_year_has_length"),
            models.CheckConstraint(
                condition=models.Q(years_since_trim__gte=1), name="feeder_year_age_from_1"
            ),
            *not_negative("feeder_year", "failures"),
        ]

    def __str__(self) -> str:
        return f"{self.network} {self.year}"


class Forecast(Result):
    """A run's vegetation models, in failures per km a year."""

    analysis = models.JSONField()  # see reliability.stats.vegetation.storage
    rates = models.JSONField()  # the little that plans need, so that they need not load the analysis
    spans = models.JSONField()  # by network: the length to trim and its costs, as the run saw them

    class Meta:
        verbose_name = _("vegetation forecast")
        verbose_name_plural = _("vegetation forecasts")
        default_permissions = ["view"]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.pk}"
