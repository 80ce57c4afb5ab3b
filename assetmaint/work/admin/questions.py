"""What a step asks before it is taken. Each field is an argument of the step's service function."""

from django import forms
from django.utils.translation import gettext_lazy as _

from assetmaint.work.models import Crew, OrderKind


class WhenForm(forms.Form):
    at = forms.DateTimeField(
        label=_("When"),
        required=False,
        help_text=_("If empty, now."),
        widget=forms.DateTimeInput(attrs={"type": "datetime-local"}),
    )


class RetireForm(WhenForm):
    note = _("Its history is kept. Its planned preventive orders and inspections are cancelled.")


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=1000)


class CrewForm(forms.Form):
    crew = forms.ModelChoiceField(
        Crew.objects.filter(retired=False), label=_("Crew"), required=False, empty_label=_("No crew")
    )


class NewOrderForm(CrewForm):
    kind = forms.ChoiceField(label=_("Kind"), choices=OrderKind.choices)
    due = forms.DateField(label=_("Due"), required=False, widget=forms.DateInput(attrs={"type": "date"}))
