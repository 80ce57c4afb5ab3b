from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from unfold.admin import StackedInline
from unfold.widgets import UnfoldAdminSelectWidget

from assetmaint.imports.models import SavedMapping, Source, SourceQuery
from assetmaint.jobs import engine
from assetmaint.messages import Refused
from assetmaint.pages.formats import NOTHING, moment, say
from assetmaint.pages.records import RecordAdmin

# Every command loads this module, so what needs pandas or SQLAlchemy is imported where it is used.


def _mapping_choices() -> list[tuple[str, str]]:
    from assetmaint.imports.saved import mapping_choices

    return mapping_choices()


def _table_choices() -> list[tuple[str, str]]:
    from assetmaint.imports.forms.upload import table_choices

    return [("", NOTHING), *table_choices()]


@admin.register(SavedMapping)
class SavedMappingAdmin(RecordAdmin):
    icon = "swap_horiz"
    list_display = ["name", "changed", "download"]
    search_fields = ["name"]

    @admin.display(description=_("file for --mapping"))
    def download(self, saved: SavedMapping) -> str:
        return format_html(
            '<a href="{}">{}</a>', reverse("imports:saved-mapping", args=[saved.pk]), _("Download")
        )

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return not (obj and obj.in_use) and super().has_delete_permission(request, obj)


class SourceForm(forms.ModelForm):
    mapping = forms.ChoiceField(
        label=_("Mapping"),
        choices=_mapping_choices,
        required=False,
        widget=UnfoldAdminSelectWidget,
        help_text=Source._meta.get_field("mapping").help_text,
    )

    def clean(self) -> Any:
        if ":" in self.data.get("url_variable", ""):
            # Someone pasted the URL itself: do not write its password back into the page.
            self.data = dict(self.data.items()) | {"url_variable": ""}
        return super().clean()


class SourceQueryForm(forms.ModelForm):
    table = forms.ChoiceField(label=_("Table"), choices=_table_choices, widget=UnfoldAdminSelectWidget)

    def clean_sql(self) -> str:
        from assetmaint.imports.sources.queries import single_select

        try:
            single_select(self.cleaned_data["sql"])
        except Refused as refusal:
            raise ValidationError(say(refusal.message)) from None
        return self.cleaned_data["sql"]


class SourceQueryInline(StackedInline):
    model = SourceQuery
    form = SourceQueryForm
    extra = 0
    min_num = 1


@admin.register(Source)
class SourceAdmin(RecordAdmin):
    icon = "database"
    form = SourceForm
    inlines = [SourceQueryInline]
    list_display = ["name", "url_variable", "enabled", "last_read", "last_error"]
    list_select_related = ["state"]
    readonly_fields = ["last_read", "last_error"]
    actions = ["try_out", "sync", "sync_in_full"]

    @admin.display(description=_("last read"))
    def last_read(self, source: Source) -> str:
        return moment(source.state.succeeded if hasattr(source, "state") else None)

    @admin.display(description=_("last error"))
    def last_error(self, source: Source) -> str:
        error = source.state.error if hasattr(source, "state") else None
        return say(error)[:600] if error else NOTHING

    @admin.action(description=_("Try the selected sources, writing nothing"), permissions=["change"])
    def try_out(self, request: HttpRequest, sources: QuerySet[Source]) -> HttpResponse:
        return _start_sync(request, sources, dry_run=True)

    @admin.action(description=_("Read the selected sources now"), permissions=["change"])
    def sync(self, request: HttpRequest, sources: QuerySet[Source]) -> HttpResponse:
        return _start_sync(request, sources)

    @admin.action(description=_("Read every row of the selected sources again"), permissions=["change"])
    def sync_in_full(self, request: HttpRequest, sources: QuerySet[Source]) -> HttpResponse:
        return _start_sync(request, sources, full=True)


def _start_sync(request: HttpRequest, sources: QuerySet[Source], **params: bool) -> HttpResponse:
    names = [source.name for source in sources]
    return redirect(engine.start("sync", params={"sources": names, **params}, user=request.user))
