"""The three steps of a mapping: sheets, columns and values."""

from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from assetmaint.imports.forms.columns import ColumnsForm
from assetmaint.imports.forms.upload import CONVENTIONS, SheetsForm
from assetmaint.imports.forms.values import ValuesForm
from assetmaint.imports.models import Upload
from assetmaint.imports.uploads import remap
from assetmaint.imports.views.home import to_imports
from assetmaint.pages.report import Button, Custom, Link, Report
from assetmaint.pages.views import page


def _step(request: HttpRequest, pk: int, name: str, form_class: Any, title: str, lead: str) -> Any:
    upload = get_object_or_404(Upload, pk=pk)
    if upload.is_busy or upload.status == Upload.Status.IMPORTED:
        return redirect(upload)
    form = form_class(upload, request.POST if request.method == "POST" else None)
    if form.is_valid():
        form.apply()
        # Values are offered from what was read before. Other sheets or settings need a new reading.
        remap(upload, request.user, preview=name != "columns")
        return redirect("imports:values", pk) if name == "columns" else redirect(upload)
    back = {"columns": "imports:sheets", "values": "imports:columns"}.get(name)
    return Report(
        title,
        lead,
        [Custom("", f"imports/{name}.html", {"form": form})],
        parents=[to_imports(), Link(upload.name, upload.get_absolute_url())],
        buttons=[Button(_("Back"), reverse(back, args=[pk]))] if back else [],
        is_report=False,
    )


@page("imports.add_upload")
def sheets(request: HttpRequest, pk: int) -> Report | HttpResponseBase:
    return _step(request, pk, "sheets", SheetsForm, _("Step 1 of 3: sheets"), _("Say what each sheet holds."))


@page("imports.add_upload")
def columns(request: HttpRequest, pk: int) -> Report | HttpResponseBase:
    lead = _("Say which of your columns holds each of these. Those marked * are required.")
    return _step(request, pk, "columns", ColumnsForm, _("Step 2 of 3: columns"), lead)


@page("imports.add_upload")
def values(request: HttpRequest, pk: int) -> Report | HttpResponseBase:
    lead = _("Say what your codes mean, and what to do about equipment that is not in the records.")
    return _step(request, pk, "values", ValuesForm, _("Step 3 of 3: values"), lead)


@page("imports.add_upload")
@require_POST
def settle(request: HttpRequest, pk: int) -> HttpResponseBase:
    """Answer the one question that a preview asked, if any, and read the file again."""
    upload = get_object_or_404(Upload, pk=pk)
    answers = {name: request.POST.get(name, "") for name in CONVENTIONS}
    upload.mapping |= {name: answer for name, answer in answers.items() if answer in dict(CONVENTIONS[name])}
    remap(upload, request.user)
    return redirect(upload)
