"""The base of every record's admin page."""

import hashlib
from collections.abc import Callable
from functools import cache
from typing import Any

from django.contrib import admin
from django.core.exceptions import ValidationError
from django.db import connection
from django.db.models import BooleanField, DecimalField, FloatField, IntegerField, Model
from django.forms import ModelForm
from django.http import HttpRequest
from django.utils.translation import gettext as _
from unfold.admin import ModelAdmin

from assetmaint.pages import formats
from assetmaint.pages.fields import ADMIN_NUMBERS

VERSION_FIELD = "_version"


@cache  # the admin finds its sortable columns by identity
def _plain_column(field: Any) -> Callable[[Model], str]:
    @admin.display(description=field.verbose_name, ordering=field.name)
    def column(record: Model) -> str:
        value = getattr(record, field.name)
        if isinstance(value, bool):
            return _("Yes") if value else _("No")
        return formats.money(value, 2) if field.name.endswith(("cost", "budget")) else formats.number(value)

    column.__name__ = field.name
    return column


class RecordAdmin(ModelAdmin):
    """Refuses a save when the record or its lines changed after the form was opened.

    The version is a hash of the stored values, so imports and bulk updates count as changes too.
    """

    icon = "table"  # a Material Symbols name, for the menu
    in_menu = True
    list_per_page = 50
    warn_unsaved_form = True
    change_form_template = "pages/record_form.html"
    delete_confirmation_template = delete_selected_confirmation_template = "pages/record_delete.html"
    formfield_overrides = ADMIN_NUMBERS

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        """Amounts with their thousands marks and currency, and a plain "No" in place of a red cross."""
        plain = {
            field.name: _plain_column(field)
            for field in self.opts.fields
            if isinstance(field, IntegerField | FloatField | DecimalField | BooleanField)
            and not field.name.endswith("year")
        }
        return [plain.get(name, name) for name in super().get_list_display(request)]

    def construct_change_message(
        self, request: HttpRequest, form: Any, formsets: Any, add: bool = False
    ) -> Any:
        """The history translates each stored label when it is read, and the catalogue's are in lower case."""
        message = super().construct_change_message(request, form, formsets, add)
        for change in (entry["changed"] for entry in message if "changed" in entry):
            change["fields"] = [
                label if label[:2].isupper() else label[:1].lower() + label[1:] for label in change["fields"]
            ]
        return message

    def version(self, record: Model, lock: bool = False) -> str:
        row = type(record)._base_manager.filter(pk=record.pk)
        if lock and connection.features.has_select_for_update:
            row = row.select_for_update()
        stored: list[Any] = [list(row.values_list())]
        for field in record._meta.many_to_many:
            stored.append(sorted(getattr(record, field.name).values_list("pk", flat=True)))
        for inline in self.inlines:
            for link in inline.model._meta.fields:
                if link.is_relation and isinstance(record, link.related_model):
                    lines = inline.model._base_manager.filter(**{link.name: record})
                    stored.append(list(lines.order_by("pk").values_list()))
        return hashlib.sha256(repr(stored).encode()).hexdigest()

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form_class: type[ModelForm] = super().get_form(request, obj, change=change, **kwargs)
        opened = request.POST.get(VERSION_FIELD)
        if obj is None or opened is None:
            return form_class
        version = self.version

        def clean(form: ModelForm) -> Any:
            # The admin saves in one transaction, so the lock holds until this save is done.
            if version(obj, lock=True) != opened:
                raise ValidationError(
                    _(
                        "Someone changed this record after you opened it, so nothing was saved. "
                        "Open it again in another tab to see their changes, and make yours there."
                    )
                )
            return form_class.clean(form)

        return type(form_class.__name__, (form_class,), {"clean": clean})

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> Any:
        if (record := context.get("original")) is not None and record.pk is not None:
            # A form shown again with errors keeps the version that it was opened with.
            context["record_version"] = request.POST.get(VERSION_FIELD) or self.version(record)
        return super().render_change_form(request, context, *args, **kwargs)
