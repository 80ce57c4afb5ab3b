"""Sending a file, saying what its sheets hold, and confirming it."""

from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.utils.translation import gettext_lazy as _

from assetmaint.imports.models import Upload
from assetmaint.imports.saved import mapping_choices, named_mapping
from assetmaint.tables.registry import input_tables

FOUND_OUT = ("", _("Find out from the file"))
CONVENTIONS = {
    "date_order": [
        ("dmy", _("Day first: 01/02/2024 is 1 February")),
        ("mdy", _("Month first: 01/02/2024 is 2 January")),
    ],
    "decimal": [
        ("comma", _("Decimal comma: 1.234,5")),
        ("point", _("Decimal point: 1,234.5")),
    ],
}
ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp850")


def table_label(name: str) -> str:
    return str(input_tables()[name].model._meta.verbose_name_plural).capitalize()


def table_choices() -> list[tuple[str, str]]:
    return [(name, table_label(name)) for name in input_tables()]


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        help_text=_("CSV, TSV, xlsx, xls or ods, or a zip file of them. Any columns will do."),
    )
    mapping = forms.ChoiceField(
        label=_("Mapping"), choices=mapping_choices, required=False, help_text=_("You can make one next.")
    )

    def __init__(self, earlier: Upload | None, *given: Any) -> None:
        """Mended rows are read by the mapping of the `earlier` upload that refused them."""
        super().__init__(*given)
        self.earlier = earlier
        if earlier:
            same = _("As for %(file)s") % {"file": earlier.name}
            self.fields["mapping"] = forms.ChoiceField(
                label=_("Mapping"), choices=[("", same)], required=False
            )

    def chosen_mapping(self) -> dict[str, Any]:
        if name := self.cleaned_data["mapping"]:
            return named_mapping(name).to_dict()
        return self.earlier.mapping if self.earlier else {}


class SheetsForm(forms.Form):
    """A table for each sheet, and how to read the file where it does not say."""

    date_order = forms.ChoiceField(label=_("Dates"), choices=[FOUND_OUT, *CONVENTIONS["date_order"]])
    decimal = forms.ChoiceField(label=_("Numbers"), choices=[FOUND_OUT, *CONVENTIONS["decimal"]])
    time_zone = forms.ChoiceField(
        label=_("Time zone"),
        choices=lambda: [("", _("This site's")), *((zone, zone) for zone in sorted(available_timezones()))],
    )
    encoding = forms.ChoiceField(
        label=_("Encoding"), choices=[FOUND_OUT, *((name, name) for name in ENCODINGS)]
    )
    separator = forms.ChoiceField(
        label=_("Separator"), choices=[FOUND_OUT, (",", ","), (";", ";"), ("|", "|"), ("tab", _("Tab"))]
    )
    header_row = forms.IntegerField(label=_("Row of the column names"), min_value=1, max_value=10_000)

    def __init__(self, upload: Upload, data: Any = None) -> None:
        super().__init__(data, initial=upload.mapping)
        self.upload = upload
        field: Any
        for name, field in self.fields.items():
            field.required = False
            value = self.initial.get(name)
            if value and hasattr(field, "choices") and not field.valid_value(value):
                field.choices = [
                    *field.choices,
                    (value, value),
                ]  # a mapping file may say more than is offered
        for place, layout in enumerate(upload.sheets):
            self.fields[f"sheet{place}"] = forms.ChoiceField(
                label=_("It holds"),
                choices=[("", _("Nothing to import")), *table_choices()],
                initial=layout["table"],
                required=False,
            )

    def settings(self) -> list[forms.BoundField]:
        return [self[name] for name in self.base_fields]

    def sheets(self) -> list[tuple[dict[str, Any], forms.BoundField]]:
        return [(layout, self[f"sheet{place}"]) for place, layout in enumerate(self.upload.sheets)]

    def clean(self) -> None:
        if self.upload.sheets and not any(self.cleaned_data.get(field.name) for _s, field in self.sheets()):
            raise forms.ValidationError(_("Choose what at least one sheet holds."))

    def apply(self) -> None:
        mapping = self.upload.mapping | {name: self.cleaned_data[name] for name in self.base_fields}
        for layout, field in self.sheets():
            table = self.upload.chosen_tables[layout["source"]] = self.cleaned_data[field.name]
            if table != layout["table"]:
                _name_sheet(mapping.setdefault("tables", {}), layout["name"], table)
        self.upload.table = ""
        self.upload.mapping = {name: value for name, value in mapping.items() if value}


def _name_sheet(tables: dict[str, Any], sheet: str, table: str) -> None:
    """So that the saved mapping knows this sheet next time."""
    for entry in tables.values():
        if sheet in entry.get("sheets", ()):
            entry["sheets"].remove(sheet)
    if table and any(map(str.isalnum, sheet)):
        tables.setdefault(table, {}).setdefault("sheets", []).append(sheet)


class ConfirmForm(forms.Form):
    preview = forms.IntegerField(widget=forms.HiddenInput)
    skip_bad_rows = forms.BooleanField(label=_("Leave out the refused rows"))
    save_as = forms.CharField(
        label=_("Save the mapping as"),
        max_length=100,
        required=False,
        help_text=_("To use it on your next export. An existing name is replaced."),
    )

    def __init__(self, upload: Upload, data: Any = None) -> None:
        super().__init__(data, initial={"preview": upload.run_id or 0})
        self.upload = upload
        if not upload.report["refused_rows"]:
            del self.fields["skip_bad_rows"]
        if not upload.mapping:
            del self.fields["save_as"]

    def clean(self) -> None:
        if self.cleaned_data.get("preview") != (self.upload.run_id or 0):
            self.data = dict(self.data.items()) | {"preview": self.upload.run_id or 0}
            raise forms.ValidationError(
                _("The preview changed after you opened it. Check it, and confirm again.")
            )
