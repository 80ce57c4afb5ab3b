from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assetmaint.pages.fields import NumberField
from assetmaint.pages.formats import separators
from planning.solver import MAX_YEARS

FREE_YEAR = "-"


class YearlyLimitField(forms.CharField):
    """One number for all years, or one a year between semicolons, written the reader's way."""

    def __init__(self, label: Any) -> None:
        super().__init__(label=label, required=False, max_length=400)

    def prepare_value(self, value: Any) -> str:
        if not isinstance(value, list):
            return value
        if not any(each is not None for each in value):
            return ""
        written = [
            FREE_YEAR if each is None else f"{each:.12g}".replace(".", separators()[0]) for each in value
        ]
        return "; ".join(written[:1] if len(set(written)) == 1 else written)

    def clean(self, value: Any) -> Sequence[float | None] | None:
        text = super().clean(value).strip("; ")
        return [self._number(part.strip()) for part in text.split(";")] if text else None

    def _number(self, text: str) -> float | None:
        return None if text == FREE_YEAR else NumberField(min_value=0).clean(text)


class WhatIfForm(forms.Form):
    fec = YearlyLimitField(_("FEC limit"))
    dec = YearlyLimitField(_("DEC limit"))
    budget = YearlyLimitField(_("Budget a year"))
    crew_hours = YearlyLimitField(_("Crew hours a year"))
    years = forms.IntegerField(label=_("Years to plan"), min_value=1, max_value=MAX_YEARS)
    interest = NumberField(
        label=_("Interest rate"), min_value=0, max_value=1, help_text=_("A year: 0.1 is 10%.")
    )
    compose = forms.BooleanField(
        label=_("Compose the networks' own curves"),
        required=False,
        help_text=_("The published method, for comparison. It takes one FEC limit only."),
    )
