"""What the file's codes mean, such as PM01 for a corrective order."""

from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assetmaint.imports.forms.columns import choices_of, column_label, layouts_by_table
from assetmaint.imports.models import Upload
from assetmaint.tables import Column, Type
from assetmaint.tables.mapping import matching_patterns
from assetmaint.tables.registry import input_tables
from assetmaint.tables.words import folded

SKIP, OTHERS = "skip", "*"


@dataclass
class Codes:
    """The distinct values of one of the file's columns, each with its field."""

    table: str
    column: Column
    header: str
    fields: dict[str, forms.BoundField] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return column_label(self.table, self.column.name)


class ValuesForm(forms.Form):
    create_missing = forms.BooleanField(
        label=_("Create the equipment and families that rows name and the records lack"), required=False
    )
    new_family = forms.CharField(
        label=_("Family of the new equipment"),
        max_length=100,
        required=False,
        help_text=_("A family's code. Equipment of one family shares a fit and a cycle."),
    )

    def __init__(self, upload: Upload, data: Any = None) -> None:
        super().__init__(data, initial=upload.mapping)
        self.upload = upload
        self.codes: list[Codes] = []
        for table, layout in layouts_by_table(upload).items():
            for column in input_tables()[table].format.columns:
                header = layout["matched"].get(column.name)
                if column.type in (Type.CHOICE, Type.YES_NO) and header in layout["values"]:
                    self._add_codes(Codes(table, column, header))

    def _add_codes(self, codes: Codes) -> None:
        entry = self.upload.mapping.get("tables", {}).get(codes.table, {})
        meanings = entry.get("values", {}).get(codes.column.name, {})
        skipped = entry.get("skip", {}).get(codes.header, [])
        sheets = [layout for layout in self.upload.sheets if layout["table"] == codes.table]
        found = {value for layout in sheets for value in layout["values"].get(codes.header, ())}
        choices = choices_of(codes.column)
        # For yes and no, a catch-all would also catch the words that the reader knows by itself.
        others = [OTHERS] if codes.column.type is Type.CHOICE else []
        label: Any
        for value in [*sorted(found - {OTHERS}), *others]:
            if value == OTHERS:
                label, offered = _("Any other value"), [("", _("Refuse the row")), *choices]
                meaning = _meaning(codes.column, meanings.get(OTHERS, ""))
            else:
                label, offered = (
                    value,
                    [
                        ("", _("As any other value") if others else "—"),
                        *choices,
                        (SKIP, _("Leave these rows out")),
                    ],
                )
                [pattern] = matching_patterns([value], [each for each in meanings if each != OTHERS])
                meaning = _meaning(codes.column, value if pattern is None else meanings[pattern])
                meaning = SKIP if matching_patterns([value], skipped) != [None] else meaning
            name = f"value{len(self.fields)}"
            self.fields[name] = forms.ChoiceField(
                label=label, choices=offered, initial=meaning, required=False
            )
            codes.fields[value] = self[name]
        self.codes.append(codes)

    def apply(self) -> None:
        mapping = self.upload.mapping | {name: self.cleaned_data[name] for name in self.base_fields}
        for codes in self.codes:
            entry = mapping.setdefault("tables", {}).setdefault(codes.table, {})
            chosen = {
                value: self.cleaned_data[bound.name]
                for value, bound in codes.fields.items()
                if self.cleaned_data[bound.name] or bound.name in self.changed_data
            }
            meanings = entry.setdefault("values", {}).get(codes.column.name, {})
            # The choice for any other value goes last: the first pattern that fits wins.
            meanings = {k: v for k, v in meanings.items() if k not in chosen} | chosen
            entry["values"][codes.column.name] = {k: v for k, v in meanings.items() if v not in ("", SKIP)}
            skipped = [v for v in entry.setdefault("skip", {}).get(codes.header, []) if v not in chosen]
            skipped += [value for value, meaning in chosen.items() if meaning == SKIP]
            entry["skip"] = {k: v for k, v in (entry["skip"] | {codes.header: skipped}).items() if v}
            if not entry["skip"]:
                del entry["skip"]
        self.upload.mapping = {name: value for name, value in mapping.items() if value}


def _meaning(column: Column, value: Any) -> str:
    """The choice that a value already spells, in any language that the reader knows."""
    for choice, _label in choices_of(column):
        if folded(str(value)) in map(folded, (choice, *column.choices.get(choice, ()))):
            return choice
    return ""
