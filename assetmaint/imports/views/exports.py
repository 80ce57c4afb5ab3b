"""Downloading any table or result."""

from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from assetmaint.imports.downloads import check_export, csv_response, export_path, may_export
from assetmaint.imports.forms.upload import table_label
from assetmaint.imports.views.home import to_imports
from assetmaint.imports.views.upload import waiting
from assetmaint.jobs import engine
from assetmaint.jobs.models import Run
from assetmaint.messages import Refused
from assetmaint.pages.formats import say
from assetmaint.pages.report import Button, Column, Report, Table
from assetmaint.pages.views import page
from assetmaint.tables.registry import input_tables, result_exports


def _downloads(name: str) -> list[Button]:
    return [
        Button("CSV", reverse("imports:csv", args=[name])),
        Button(_("Workbook"), reverse("imports:start-workbook"), post=True, fields={"table": name}),
    ]


@page()
def tables(request: HttpRequest) -> Report:
    records = [
        [table_label(name), name, table.model.objects.count(), *_downloads(name)]
        for name, table in input_tables().items()
        if may_export(request.user, name)
    ]
    contents = {
        "cycles": _("Each family's fit and recommended cycle"),
        "spells": _("The periods in service behind the fits"),
        "plan": _("Each group's planned work"),
        "curve": _("Each group's cost against FEC"),
        "forecasts": _("Vegetation forecast"),
    }
    results = [
        [contents.get(name), name, *_downloads(name)]
        for name in result_exports()
        if may_export(request.user, name)
    ]
    buttons = [Column(""), Column("")]
    return Report(
        _("Export tables"),
        _("An exported table of records loads back as it is, so you can mend it in a spreadsheet."),
        [
            Table(
                _("Records"),
                [Column(_("Table")), Column(_("Name")), Column(_("Rows"), "integer"), *buttons],
                records,
            ),
            Table(
                _("Results of the latest nightly run"),
                [Column(_("Table")), Column(_("Name")), *buttons],
                results,
            ),
        ],
        buttons=[Button(_("All records in one workbook"), reverse("imports:start-workbook"), post=True)],
        parents=[to_imports()] if request.user.has_perm("imports.add_upload") else [],
        is_report=False,
    )


@page()
def csv(request: HttpRequest, name: str) -> HttpResponseBase:
    check_export(request.user, name)
    try:
        return csv_response(name)
    except Refused as refusal:
        messages.error(request, say(refusal.message))
        return redirect("imports:exports")


@page()
@require_POST
def start_workbook(request: HttpRequest) -> HttpResponseBase:
    names = request.POST.getlist("table") or [
        name for name in input_tables() if may_export(request.user, name)
    ]
    for name in names:
        check_export(request.user, name)
    title = names[0] if len(names) == 1 else "assetmaint"
    run = engine.start("export", params={"tables": names, "title": f"{title}.xlsx"}, user=request.user)
    return redirect("imports:workbook", run.pk)


@page()
def workbook(request: HttpRequest, pk: int) -> Report | HttpResponseBase:
    run = get_object_or_404(Run, pk=pk, kind="export", started_by=request.user.pk)
    name, parents = run.params["title"], [to_imports()]
    if run.is_active:
        return waiting(name, run, _("Writing the workbook."))
    if run.error:
        return Report(name, run.error, tone="bad", parents=parents, is_report=False)
    if not export_path(run).is_file():
        raise Http404(_("Workbooks are kept for a day. Export it again."))
    if "file" in request.GET:
        return FileResponse(export_path(run).open("rb"), as_attachment=True, filename=name)
    download = Button(_("Download"), "?file", primary=True)
    return Report(
        name, _("The workbook is ready."), tone="good", buttons=[download], parents=parents, is_report=False
    )
