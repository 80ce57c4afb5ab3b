from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assetmaint.messages import Refused
from assetmaint.pages.fields import NumberField
from assetmaint.pages.formats import say
from reliability.refits import check_refit


def _day(label: Any) -> forms.DateField:
    return forms.DateField(label=label, required=False, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))


class RefitForm(forms.Form):
    corrective_cost = NumberField(label=_("Cost of a failure"), required=False)
    preventive_cost = NumberField(label=_("Cost of preventive work"), required=False)
    since = _day(_("First day"))
    until = _day(_("Last day"))

    def clean(self) -> None:
        given = self.cleaned_data.get
        try:
            check_refit(given("since"), given("until"), given("corrective_cost"), given("preventive_cost"))
        except Refused as refusal:
            raise forms.ValidationError(say(refusal.message)) from refusal
