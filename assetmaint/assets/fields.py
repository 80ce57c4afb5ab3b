"""Fields and constraints that the records share."""

import math
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

KEY_LENGTH = 100
NAME_LENGTH = 200


def finite(value: float) -> None:
    if not math.isfinite(value):
        raise ValidationError(_("Enter a number."), code="not_finite")


def above_zero(value: float) -> None:
    if value <= 0:
        raise ValidationError(_("Enter a number above zero."), code="min_value")


NOT_NEGATIVE: list[Any] = [finite, MinValueValidator(0)]
POSITIVE: list[Any] = [finite, above_zero]

# The database knows the default too, so that a bulk load need only send the columns it has.
OPTIONAL_TEXT: dict[str, Any] = {"blank": True, "default": "", "db_default": ""}


def not_negative(table: str, *fields: str) -> list[models.BaseConstraint]:
    return [
        models.CheckConstraint(condition=models.Q(**{f"{field}__gte": 0}), name=f"{table}_{field}_gte_0")
        for field in fields
    ]


def one_of(table: str, field: str, values: list[str]) -> models.CheckConstraint:
    return models.CheckConstraint(
        condition=models.Q(**{f"{field}__in": values}), name=f"{table}_{field}_known"
    )


class Named(models.Model):
    """A record that people know by its unique name."""

    name = models.CharField(_("name"), max_length=NAME_LENGTH, unique=True)

    class Meta:
        abstract = True
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name
