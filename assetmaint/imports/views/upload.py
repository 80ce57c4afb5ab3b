"""One upload's page: its progress, its open question, its preview or its result."""

from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import FileResponse, Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from assetmaint.imports.forms.upload import CONVENTIONS, ConfirmForm
from assetmaint.imports.models import Upload
from assetmaint.imports.saved import save_mapping
from assetmaint.imports.uploads import confirm, refused_file
from assetmaint.imports.views import outcome
from assetmaint.imports.views.home import mapping_file, to_imports
from assetmaint.jobs.models import Run
from assetmaint.pages.report import Button, Custom, Form, Note, Report
from assetmaint.pages.views import page


@page("imports.add_upload")
def show(request: HttpRequest, pk: int) -> Report | HttpResponseBase:
    upload = get_object_or_404(Upload.objects.select_related("run"), pk=pk)
    match upload.state:
        case Upload.Status.PREVIEWING if upload.run:
            return waiting(upload.name, upload.run, _("Reading the file. Nothing is written yet."))
        case Upload.Status.IMPORTING if upload.run:
            return waiting(upload.name, upload.run, _("Importing. You can leave this page."))
        case Upload.Status.NEEDS_MAPPING:
            return _question(upload)
        case Upload.Status.PREVIEWED:
            return _preview(request, upload)
        case Upload.Status.IMPORTED:
            return _imported(upload)
    return _refused(upload)


def _page(upload: Upload, conclusion: Any, blocks: Any = (), **more: Any) -> Report:
    return Report(upload.name, conclusion, blocks, parents=[to_imports()], is_report=False, **more)


def waiting(title: str, run: Run, conclusion: str) -> Report:
    step = run.steps.first()
    activity = step.activity if step and step.activity else run.get_status_display()
    return Report(
        title,
        conclusion,
        [Custom(activity, "imports/progress.html", {"percent": round(100 * run.progress)})],
        buttons=[Button(_("See the run"), run.get_absolute_url(), permission="jobs.view_run")],
        parents=[to_imports()],
        is_report=False,
        refresh_seconds=1,
    )


def _change_mapping(upload: Upload) -> list[Button]:
    steps = {"imports:sheets": _("Change sheets or formats")}
    if any(layout["table"] for layout in upload.sheets):
        steps |= {"imports:columns": _("Change columns"), "imports:values": _("Change values")}
    return [Button(label, reverse(name, args=[upload.pk])) for name, label in steps.items()]


def _question(upload: Upload) -> Report | HttpResponseBase:
    if upload.ambiguous:
        settle = reverse("imports:settle", args=[upload.pk])
        answers = [
            Button(label, settle, post=True, fields={upload.ambiguous: answer}, primary=True)
            for answer, label in CONVENTIONS[upload.ambiguous]
        ]
        example = (upload.error or {})["values"]
        question = _(
            'In %(source)s, the column %(column)s can be read in two ways, as in "%(value)s". Which is it?'
        )
        return _page(upload, question % example, tone="warning", buttons=answers)
    known = any(layout["table"] for layout in upload.sheets)
    return redirect("imports:columns" if known else "imports:sheets", upload.pk)


def _preview(request: HttpRequest, upload: Upload) -> Report | HttpResponseBase:
    form = ConfirmForm(upload, request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            with transaction.atomic():
                if name := form.cleaned_data.get("save_as"):
                    save_mapping(name, upload.mapping_text, request.user)
                confirm(upload, request.user, skip_bad_rows=form.cleaned_data.get("skip_bad_rows", False))
            return redirect(upload)
        except ValidationError as error:
            form.add_error("save_as", error.messages)
    return _page(
        upload,
        outcome.conclusion(upload),
        [
            *outcome.warnings(upload),
            outcome.problems(upload),
            Form(_("Confirm"), form, _("Import")),
            *outcome.details(upload),
        ],
        figures=outcome.figures(upload),
        buttons=_change_mapping(upload),
        tone="warning" if upload.report["refused_rows"] else "plain",
    )


def _imported(upload: Upload) -> Report:
    nightly = Button(
        _("Compute cycles and plans now"),
        reverse("jobs:start"),
        post=True,
        permission="jobs.start_run",
        primary=True,
    )
    buttons = [nightly, Button(_("Work report"), reverse("work:report"))]
    buttons.append(Button(_("Data quality"), reverse("work:quality")))
    if upload.mapping:
        buttons.append(Button(_("Download the mapping"), reverse("imports:mapping", args=[upload.pk])))
    return _page(
        upload,
        outcome.conclusion(upload),
        [*outcome.warnings(upload), outcome.problems(upload), *outcome.details(upload)],
        figures=outcome.figures(upload),
        buttons=buttons,
        tone="warning" if upload.report["refused_rows"] else "good",
    )


def _refused(upload: Upload) -> Report:
    again = Button(_("Read it again"), reverse("imports:settle", args=[upload.pk]), post=True)
    return _page(
        upload,
        _("This file was not imported."),
        [
            Note(upload.cause, "bad") if upload.cause else None,
            outcome.problems(upload) if upload.error else None,
        ],
        buttons=[*_change_mapping(upload), again],
        tone="bad",
    )


@page("imports.add_upload")
def download_refused(request: HttpRequest, pk: int) -> FileResponse:
    path = refused_file(get_object_or_404(Upload, pk=pk))
    if path is None:
        raise Http404
    return FileResponse(path.open("rb"), as_attachment=True)


@page("imports.add_upload")
def download_mapping(request: HttpRequest, pk: int) -> FileResponse:
    upload = get_object_or_404(Upload, pk=pk)
    return mapping_file(Path(upload.name).stem, upload.mapping_text)
