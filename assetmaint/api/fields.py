"""Serializer fields: related records by their key, and numbers and dates that can be stored and read back."""

import math
from datetime import date
from typing import Any

from django.db.models import Model
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from assetmaint.pages.formats import say

KEY_NAMES = ("code", "tag", "number", "username", "name", "action")
# Far outside these, a moment overflows when it is shown in another time zone.
FIRST_YEAR, LAST_YEAR = 1800, 2200


def key_name(model: type[Model]) -> str | None:
    """The field by which users know this model's records, as in the tables."""
    names = {field.name for field in model._meta.fields if not field.is_relation}
    return next((name for name in KEY_NAMES if name in names), None)


class KeyField(serializers.CharField):
    """A related record, as its key. The serializer looks it up, since a key may need its network too."""

    def __init__(self, model: type[Model], **kwargs: Any) -> None:
        self.model = model
        self.key = str(key_name(model))
        super().__init__(**kwargs)

    def to_representation(self, value: Any) -> str:
        return str(getattr(value, self.key))


class NumberField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        number = super().to_internal_value(data)
        if isinstance(data, bool) or not math.isfinite(number):
            self.fail("invalid")
        return number

    def to_representation(self, value: Any) -> Any:
        return value if math.isfinite(value) else None


def plausible_year(value: date) -> None:
    if not FIRST_YEAR <= value.year <= LAST_YEAR:
        cause = _("The year must be from %(first)d to %(last)d.") % {"first": FIRST_YEAR, "last": LAST_YEAR}
        raise serializers.ValidationError(cause)


class MomentField(serializers.DateTimeField):
    def to_internal_value(self, value: Any) -> Any:
        moment = super().to_internal_value(value)
        plausible_year(moment)
        return moment


class DayField(serializers.DateField):
    def to_internal_value(self, value: Any) -> Any:
        day = super().to_internal_value(value)
        plausible_year(day)
        return day


@extend_schema_field({"type": "string", "nullable": True})
class SentenceField(serializers.ReadOnlyField):
    """A stored message, in the language of `Accept-Language`."""

    def to_representation(self, value: Any) -> str:
        return say(value)


class SentencesField(serializers.ListField):
    child = SentenceField()

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs | {"read_only": True})
