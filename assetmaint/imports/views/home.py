"""Where an import starts: the upload form, templates, saved mappings and earlier uploads."""

import io

from django.http import FileResponse, Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.text import slugify
from django.utils.translation import gettext as _

from assetmaint.imports.forms.upload import UploadForm, table_label
from assetmaint.imports.models import SavedMapping, Upload
from assetmaint.imports.uploads import receive
from assetmaint.pages.report import Badge, Button, Column, Form, Link, Report, Table, Tone
from assetmaint.pages.views import page
from assetmaint.tables import write_template
from assetmaint.tables.registry import input_tables

TONES: dict[str, Tone] = {
    "imported": "good",
    "refused": "bad",
    "needs_mapping": "warning",
    "previewed": "warning",
}


def to_imports() -> Link:
    return Link(_("Import and export"), reverse("imports:home"))


@page()
def home(request: HttpRequest, like: int | None = None) -> Report | HttpResponseBase:
    if not request.user.has_perm("imports.add_upload"):
        return redirect("imports:exports")
    earlier = get_object_or_404(Upload, pk=like) if like else None
    form = UploadForm(earlier, *([request.POST, request.FILES] if request.method == "POST" else []))
    if form.is_valid():
        return redirect(receive(form.cleaned_data["file"], request.user, form.chosen_mapping(), preview=True))
    sources = reverse("admin:imports_source_changelist")
    return Report(
        _("Import and export"),
        _("Send your export as it is. You see what it would create and change before anything is written."),
        [Form(_("Import a file"), form, _("Upload and preview")), _uploads(), _mappings(), _templates()],
        buttons=[
            Button(_("Export tables"), reverse("imports:exports")),
            Button(_("Download a template"), reverse("imports:template")),
            Button(_("Database sources"), sources, permission="imports.view_source"),
        ],
        is_report=False,
    )


def _uploads() -> Table:
    return Table(
        _("Earlier uploads"),
        [Column(_("File")), Column(_("Status")), Column(_("Uploaded"), "datetime"), Column(_("By"))],
        Upload.objects.select_related("run", "uploaded_by").defer("sheets", "report"),
        cells=lambda upload: [
            Link(upload.name, upload.get_absolute_url()),
            Badge(Upload.Status(upload.state).label, TONES.get(upload.state, "info")),
            upload.uploaded,
            upload.uploaded_by,
        ],
        empty=_("No file has been uploaded."),
        page_size=10,
    )


def _mappings() -> Table:
    return Table(
        _("Saved mappings"),
        [Column(_("Name")), Column(_("Changed"), "datetime"), Column("")],
        SavedMapping.objects.all(),
        cells=lambda saved: [
            Link(saved.name, reverse("admin:imports_savedmapping_change", args=[saved.pk])),
            saved.changed,
            Button(_("Download"), reverse("imports:saved-mapping", args=[saved.pk])),
        ],
        empty=_("You can save a mapping when you confirm an import."),
    )


def _templates() -> Table:
    return Table(
        _("Tables and their templates"),
        [Column(_("Table")), Column(_("Required columns")), Column(_("Other columns")), Column("")],
        [table.format for table in input_tables().values()],
        cells=lambda table: [
            table_label(table.name),
            ", ".join(column.name for column in table.columns if column.required),
            ", ".join(column.name for column in table.columns if not column.required),
            Button(_("Template"), f"{reverse('imports:template')}?table={table.name}"),
        ],
        folded=True,
    )


@page()
def template(request: HttpRequest) -> FileResponse:
    name = request.GET.get("table")
    formats = [table.format for table in input_tables().values() if name in (None, table.format.name)]
    if not formats:
        raise Http404
    workbook = io.BytesIO()
    write_template(workbook, formats)
    workbook.seek(0)
    return FileResponse(workbook, as_attachment=True, filename=f"{name or 'assetmaint'}.xlsx")


@page("imports.view_savedmapping")
def download_saved_mapping(request: HttpRequest, pk: int) -> FileResponse:
    saved = get_object_or_404(SavedMapping, pk=pk)
    return mapping_file(saved.name, saved.content)


def mapping_file(name: str, content: str) -> FileResponse:
    suffix = "json" if content.lstrip().startswith("{") else "toml"
    filename = f"{slugify(name) or 'mapping'}.{suffix}"
    return FileResponse(io.BytesIO(content.encode()), as_attachment=True, filename=filename)
