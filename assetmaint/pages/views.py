"""Serving a report: who may see it, and as a page or as a workbook."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import admin, messages
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.cache import add_never_cache_headers
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from assetmaint.messages import Refused
from assetmaint.pages.formats import say
from assetmaint.pages.report import Button, Chart, Report
from assetmaint.pages.workbook import workbook_response

View = Callable[..., Report | HttpResponseBase]


def page(*permissions: str) -> Callable[[View], Callable[..., HttpResponseBase]]:
    """Guard a view with the log-in and these permissions, and serve the Report that it returns.

    A `Refused` raised by a POST is shown as a message on the page that the user came from.
    """

    def decorate(view: View) -> Callable[..., HttpResponseBase]:
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if not request.user.is_authenticated:
                return redirect_to_login(request.get_full_path())
            if not (admin.site.has_permission(request) and request.user.has_perms(permissions)):
                raise PermissionDenied
            try:
                result = view(request, *args, **kwargs)
            except Refused as refusal:
                if request.method != "POST":
                    raise
                messages.error(request, say(refusal.message))
                return go_back(request)
            response = show(request, result) if isinstance(result, Report) else result
            add_never_cache_headers(response)
            return response

        return guarded

    return decorate


def import_button(primary: bool = True) -> Button:
    """The way on from a page that has no records to show."""
    return Button(_("Import a file"), "/imports/", permission="imports.add_upload", primary=primary)


def go_back(request: HttpRequest) -> HttpResponseBase:
    came_from = request.headers.get("Referer", "")
    return redirect(came_from if url_has_allowed_host_and_scheme(came_from, request.get_host()) else "/")


def show(request: HttpRequest, report: Report) -> HttpResponseBase:
    if report.is_report and request.GET.get("download") == "xlsx":
        return workbook_response(report)
    blocks = [block for block in report.blocks if block is not None]
    context = {
        **admin.site.each_context(request),
        "title": say(report.title),
        "report": report,
        "blocks": blocks,
        "has_charts": any(isinstance(block, Chart) for block in blocks),
    }
    return render(request, "pages/report.html", context)
