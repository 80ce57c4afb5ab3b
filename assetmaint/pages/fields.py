"""Form fields that take numbers the way the reader writes them: 1,234.56 or 1.234,56."""

from decimal import Decimal
from typing import Any

from django import forms
from django.db import models
from unfold.widgets import UnfoldAdminTextInputWidget

from assetmaint.pages.formats import separators


class _LocalNumber(forms.IntegerField):
    """A text box, since a browser's number box refuses thousands marks and ignores the page's language."""

    widget = forms.TextInput

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        # A phone's number pad may have no minus key.
        return {} if self.min_value is not None and self.min_value < 0 else {"inputmode": "decimal"}

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, float | Decimal):
            return value
        digits = format(Decimal(str(value)), "f") if 1e-12 < abs(float(value)) < 1e15 else str(value)
        return digits.removesuffix(".0").replace(".", separators()[0])

    def to_python(self, value: Any) -> Any:
        return super().to_python(_plain(value) if isinstance(value, str) else value)


def _plain(text: str) -> str:
    """The reader's own marks come first; the others are taken only where those make no number."""
    from assetmaint.tables.numbers import parse_number  # its package is slow to load

    for mark in ("comma", "point") if separators()[0] == "," else ("point", "comma"):
        if (number := parse_number(text.strip(), mark)) is not None:
            return repr(number).removesuffix(".0")
    return text


class WholeNumberField(_LocalNumber):
    pass


class NumberField(_LocalNumber, forms.FloatField):
    pass


class ExactNumberField(_LocalNumber, forms.DecimalField):
    pass


ADMIN_NUMBERS: dict[Any, Any] = {
    stored: {"form_class": typed, "widget": UnfoldAdminTextInputWidget}
    for stored, typed in [
        (models.IntegerField, WholeNumberField),
        (models.FloatField, NumberField),
        (models.DecimalField, ExactNumberField),
    ]
}
