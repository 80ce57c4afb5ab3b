"""Which of the file's columns feeds each of ours."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.core.exceptions import FieldDoesNotExist
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assetmaint.assets.models import Repair
from assetmaint.imports.forms.upload import table_label
from assetmaint.imports.models import Upload
from assetmaint.tables import Column, TableFormat, Type
from assetmaint.tables.problems import shown
from assetmaint.tables.registry import input_tables
from assetmaint.work.models import OrderKind, OrderStatus
from planning.models import Rule

# Headers are offered by their place, so that none can be taken for one of these.
AS_MAPPED, FROM_CONTENT = "mapped", "content"
KEY_PREFIX = "IMP-"
NO_NUMBER = gettext_lazy(
    "If the file has none, make one from the content. A row that is edited later then counts as a new one."
)
HINTS = {
    ("requests", "number"): NO_NUMBER,
    ("orders", "number"): NO_NUMBER,
    ("orders", "equipment"): gettext_lazy("Its tag. A fit needs this, or the request."),
    ("orders", "started"): gettext_lazy("A fit needs this date, or the request."),
    ("orders", "status"): gettext_lazy("If it is not in the file, new orders count as done."),
}
LABELS = dict([*OrderKind.choices, *OrderStatus.choices, *Repair.choices, *Rule.choices])


def layouts_by_table(upload: Upload) -> dict[str, dict[str, Any]]:
    """For each table, the sheet to map it by: the one that lacks the most."""
    layouts = sorted(upload.sheets, key=lambda layout: -len(layout["missing"]))
    found = {name: next((each for each in layouts if each["table"] == name), None) for name in input_tables()}
    return {name: layout for name, layout in found.items() if layout}


def choices_of(column: Column) -> list[tuple[str, Any]]:
    if column.type is Type.YES_NO:
        return [("yes", _("Yes")), ("no", _("No"))]
    return [(value, LABELS.get(value, value)) for value in column.choices]


def column_label(table: str, column: str) -> str:
    spec = input_tables()[table]
    try:
        return capfirst(str(spec.model._meta.get_field(spec.fields.get(column, column)).verbose_name))
    except FieldDoesNotExist:
        return column


@dataclass
class Row:
    """`detail` is the column with the time of day for a moment, and else one value for every row."""

    table: str
    column: Column
    layout: dict[str, Any]
    source: forms.BoundField
    detail: forms.BoundField

    @property
    def label(self) -> str:
        return column_label(self.table, self.column.name)

    @property
    def hint(self) -> Any:
        return HINTS.get((self.table, self.column.name), self.column.help)

    @property
    def is_moment(self) -> bool:
        return self.column.type is Type.DATETIME


class ColumnsForm(forms.Form):
    def __init__(self, upload: Upload, data: Any = None) -> None:
        super().__init__(data)
        self.upload = upload
        self.rows: list[Row] = []
        for table, layout in layouts_by_table(upload).items():
            entries = upload.mapping.get("tables", {}).get(table, {}).get("columns", {})
            table_format = input_tables()[table].format
            for column in table_format.columns:
                self._add_row(table_format, column, layout, entries.get(column.name))

    def _add_row(self, table: TableFormat, column: Column, layout: dict[str, Any], entry: Any) -> None:
        headers = [
            (str(place), f"{header}  ·  {shown(', '.join(layout['values'][header][:3]))[:50]}")
            for place, header in enumerate(layout["headers"])
        ]
        choices = [("", _("Not in the file")), *headers]
        if column.name == "number":
            choices.insert(1, (FROM_CONTENT, _("Make one from each row's content")))
        source, detail = _current(column, layout, entry)
        if source == AS_MAPPED:
            choices.append((AS_MAPPED, layout["matched"].get(column.name) or _("As the mapping says")))

        name = f"{table.name}-{column.name}"
        self.fields[name] = forms.ChoiceField(
            label=column.name, choices=choices, initial=source, required=False
        )
        extra: forms.Field = forms.CharField(max_length=200)
        extra.widget.attrs["placeholder"] = _("or one value for all rows")
        if column.type is Type.DATETIME:
            extra = forms.ChoiceField(choices=[("", _("No separate column for the time")), *headers])
        elif column.type in (Type.CHOICE, Type.YES_NO):
            extra = forms.ChoiceField(choices=[("", _("or one value for all rows")), *choices_of(column)])
        if table.key == (column.name,):
            extra.widget = forms.HiddenInput()  # rows cannot share a key
        extra.initial, extra.required = detail, False
        extra.widget.attrs["aria-label"] = _("%(column)s: its time, or one value") % {"column": column.name}
        self.fields[f"{name}-detail"] = extra
        self.rows.append(Row(table.name, column, layout, self[name], self[f"{name}-detail"]))

    def tables(self) -> list[tuple[str, dict[str, Any], list[Row]]]:
        return [
            (table_label(table), layout, [row for row in self.rows if row.table == table])
            for table, layout in layouts_by_table(self.upload).items()
        ]

    def _chosen(self, row: Row) -> tuple[str, str]:
        return self.cleaned_data.get(row.source.name, ""), self.cleaned_data.get(row.detail.name, "")

    def clean(self) -> None:
        given = set()
        for row in self.rows:
            source, detail = self._chosen(row)
            if source or (detail and not row.is_moment):
                given.add((row.table, row.column.name))
            if detail and row.is_moment and not source.isdigit():
                self.add_error(row.source.name, _("A time needs the column with its date."))
            elif detail and source and not row.is_moment:
                self.add_error(row.source.name, _("Choose a column or give one value, but not both."))
        for row in self.rows:
            one_of = next((n for n in input_tables()[row.table].format.one_of if row.column.name in n), ())
            needed = (row.column.name,) if row.column.required else one_of
            if needed and not any((row.table, name) in given for name in needed):
                self.add_error(
                    row.source.name, _("The import needs %(column)s.") % {"column": " / ".join(needed)}
                )

    def apply(self) -> None:
        """Write the choices into the mapping, and into the layouts from which values are mapped next."""
        mapping = self.upload.mapping
        for row in self.rows:
            entries = mapping.setdefault("tables", {}).setdefault(row.table, {}).setdefault("columns", {})
            name, (source, _detail) = row.column.name, self._chosen(row)
            changed = row.source.name in self.changed_data or row.detail.name in self.changed_data
            if changed or (source.isdigit() and name not in entries):
                entries[name] = self._entry(row, entries.get(name))
                row.layout["matched"][name] = row.layout["headers"][int(source)] if source.isdigit() else ""
        for _label, layout, _rows in self.tables():
            layout["missing"] = []
        self.upload.mapping = mapping

    def _entry(self, row: Row, old: Any) -> Any:
        (source, detail), headers = self._chosen(row), row.layout["headers"]
        if source == FROM_CONTENT:
            return {"fingerprint": KEY_PREFIX}
        if not source.isdigit():
            return {"constant": detail} if detail else {"ignore": True}
        entry = (
            {"date": headers[int(source)], "time": headers[int(detail)]} if detail else headers[int(source)]
        )
        # Another sheet of this table may still need the header that this one lacks.
        others = [old] if isinstance(old, str) else old if isinstance(old, list) else []
        kept = [header for header in others if isinstance(header, str) and header not in headers]
        return [entry, *kept] if kept and len(self.upload.sheets) > 1 else entry


def _current(column: Column, layout: dict[str, Any], entry: Any) -> tuple[str, str]:
    """The two fields' values for what the mapping, or else the usual names, now make of a column."""
    places = {header: str(place) for place, header in enumerate(layout["headers"])}
    matched = layout["matched"].get(column.name, "")
    match entry:
        case {"fingerprint": _}:
            return (FROM_CONTENT if entry == {"fingerprint": KEY_PREFIX} else AS_MAPPED), ""
        case {"constant": value} if column.type is Type.TEXT or value in dict(choices_of(column)):
            return "", str(value)
        case {"constant": _}:
            return AS_MAPPED, ""
        case {"date": str(day), "time": str(clock)} if day in places and clock in places:
            return places[day], places[clock]
    day, _plus, clock = matched.partition(" + ")
    if entry is None and column.type is Type.DATETIME and day in places and clock in places:
        return places[day], places[clock]
    return places.get(matched, AS_MAPPED if matched else ""), ""
