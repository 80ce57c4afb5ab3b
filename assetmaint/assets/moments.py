"""Dates and times in forms."""

import datetime as dt
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class MomentField(forms.SplitDateTimeField):
    """A date without a time is its midnight, as in an import, even where a change of the clocks skips it."""

    def compress(self, data_list: Any) -> dt.datetime | None:
        if not data_list:
            return None
        date, time = data_list
        if date is None or not dt.MINYEAR < date.year < dt.MAXYEAR:
            raise forms.ValidationError(_("Enter a valid date."), code="invalid_date")
        return timezone.make_aware(dt.datetime.combine(date, time or dt.time())).astimezone(dt.UTC)
