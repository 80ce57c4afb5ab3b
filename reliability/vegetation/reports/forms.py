"""Trying other weather, costs and cycles."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from assetmaint.pages import formats
from assetmaint.pages.fields import NumberField
from reliability.stats.vegetation import History
from reliability.vegetation.labels import variable_label
from reliability.vegetation.models import LARGEST_NUMBER, MOST_YEARS_SINCE_TRIM
from reliability.vegetation.scenario import Entered

WEATHER = "weather_"


def _number(least: float, **options: Any) -> NumberField:
    return NumberField(required=False, min_value=least, max_value=LARGEST_NUMBER, **options)


class ScenarioForm(forms.Form):
    network = forms.CharField(required=False, strip=False, widget=forms.HiddenInput)
    trim_cost = _number(0, label=_("Cost of trimming a km"))
    failure_cost = _number(0, label=_("Cost of a failure"))
    current_cycle = forms.IntegerField(
        label=_("Current cycle (years)"), required=False, min_value=1, max_value=MOST_YEARS_SINCE_TRIM
    )

    def __init__(self, query: QueryDict, history: History) -> None:
        super().__init__(query)
        for name, grid in history.weather.items():
            seen = grid[history.recorded]
            self.fields[WEATHER + name] = _number(
                -LARGEST_NUMBER,
                label=variable_label(name),
                help_text=_("Recorded: %(low)s to %(high)s")
                % {"low": formats.number(seen.min()), "high": formats.number(seen.max())},
            )

    def entered(self) -> Entered:
        """Nothing is tried while any entry is wrong."""
        if not self.is_valid():
            return Entered()
        given = {name: value for name, value in self.cleaned_data.items() if value is not None}
        weather = {
            name.removeprefix(WEATHER): value for name, value in given.items() if name.startswith(WEATHER)
        }
        return Entered(weather, given.get("trim_cost"), given.get("failure_cost"), given.get("current_cycle"))
