from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminTextareaWidget

from assetmaint.pages import formats
from assetmaint.pages.fields import NumberField
from assetmaint.pages.records import RecordAdmin
from reliability.vegetation.models import WEATHER_FIELDS, FeederYear


class VariablesField(forms.Field):
    """Named numbers, typed one to a line."""

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return "\n".join(
            f"{name} = {NumberField().prepare_value(n)}" for name, n in value.items() if n is not None
        )

    def to_python(self, value: Any) -> dict[str, float]:
        variables = {}
        for line in filter(str.strip, (value or "").splitlines()):
            name, _equals, number = (part.strip() for part in line.rpartition("="))
            if not name or name in variables or "\0" in name:
                raise ValidationError(_("Write each variable once, on a line such as wind = 21."))
            variables[name] = NumberField().clean(number)
        return variables


class FeederYearForm(forms.ModelForm):
    variables = VariablesField(
        label=_("Other variables"),
        required=False,
        widget=UnfoldAdminTextareaWidget({"rows": 3}),
        help_text=_("One to a line, such as wind = 21. The forecast tries each of them."),
    )


@admin.register(FeederYear)
class FeederYearAdmin(RecordAdmin):
    icon = "park"
    form = FeederYearForm
    list_display = ["network", "year", "length", "age", "failure_count", "rate"]
    list_filter = ["year"]
    list_select_related = ["network"]
    ordering = ["network__name", "-year"]
    search_fields = ["network__name", "network__group__name"]
    autocomplete_fields = ["network"]
    fieldsets = [
        (None, {"fields": ["network", "year", "length_km", "years_since_trim", "failures"]}),
        (_("Weather"), {"fields": [*WEATHER_FIELDS, "variables"]}),
    ]

    @admin.display(description=_("length (km)"), ordering="length_km")
    def length(self, record: FeederYear) -> str:
        return formats.number(record.length_km)

    @admin.display(description=_("years since trimming"), ordering="years_since_trim")
    def age(self, record: FeederYear) -> str:
        return formats.number(record.years_since_trim)

    @admin.display(description=_("failures"), ordering="failures")
    def failure_count(self, record: FeederYear) -> str:
        return formats.number(record.failures)

    @admin.display(description=_("failures per km"))
    def rate(self, record: FeederYear) -> str:
        return formats.number(record.failures / record.length_km, 3)
