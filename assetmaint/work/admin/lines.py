"""The lines of an order's form."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from unfold.admin import TabularInline

from assetmaint.pages import formats
from assetmaint.pages.fields import ADMIN_NUMBERS
from assetmaint.work.admin.base import link
from assetmaint.work.models import Attachment, Labour, MaterialUse, ToolUse


class CostLine(TabularInline):
    extra = 0
    readonly_fields = ["line_cost"]
    formfield_overrides = ADMIN_NUMBERS
    hide_title = True

    @admin.display(description=_("Cost"))
    def line_cost(self, line: Any) -> str:
        return formats.money(line.cost if line.pk else None, 2)


class LabourLine(CostLine):
    model = Labour
    fields = ["technician", "hours", "travel_hours", "hourly_cost", "line_cost"]
    autocomplete_fields = ["technician"]


class MaterialLine(CostLine):
    model = MaterialUse
    fields = ["material", "quantity", "unit_cost", "line_cost"]
    autocomplete_fields = ["material"]


class ToolLine(CostLine):
    model = ToolUse
    fields = ["tool", "hours", "hourly_cost", "line_cost"]
    autocomplete_fields = ["tool"]


def _download_link(attachment: Attachment) -> str:
    return link(reverse("work:attachment", args=[attachment.pk]), attachment.name)


class StoredFile(forms.Widget):
    """A link through the guarded view, where the usual widget would link to the file's own address."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> Any:
        return _download_link(value.instance)


class AttachmentForm(forms.ModelForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk and "file" in self.fields:
            self.fields["file"] = forms.Field(label=_("File"), widget=StoredFile, disabled=True)


class AttachmentLine(TabularInline):
    model = Attachment
    form = AttachmentForm
    extra = 0
    hide_title = True
    readonly_fields = ["download", "added_by"]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        may_edit = request.user.has_perms(["work.change_attachment", "work.change_order"])
        return ["file" if may_edit else "download", "added_by"]

    def has_add_permission(self, request: HttpRequest, obj: Any) -> bool:
        return super().has_add_permission(request, obj) and "file" in self.get_fields(request)

    @admin.display(description=_("File"))
    def download(self, attachment: Attachment) -> str:
        return _download_link(attachment) if attachment.pk else ""
