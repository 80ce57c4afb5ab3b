"""Every command loads these views, so pandas and the solver are imported only where a page needs them."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from assetmaint.jobs.models import Run
from assetmaint.messages import Refused
from assetmaint.network.models import Group
from assetmaint.pages.formats import number, say
from assetmaint.pages.report import Report
from assetmaint.pages.views import page
from planning.approvals import PERMISSION, approve
from planning.models import Approval, GroupPlan
from planning.releases import release_year
from planning.reports.groups import company_point_report, groups_report, unplanned_report
from planning.whatif import start_what_if

VIEW = "planning.view_groupplan"


def _finished_plans() -> Any:
    return GroupPlan.objects.filter(run__status=Run.Status.FINISHED).select_related("group", "run")


def _point(query: QueryDict) -> int:
    text = query.get("point") or "0"
    if not (text.isascii() and text.isdigit() and len(text) < 5):
        raise Http404
    return int(text)


def _plan_page(request: HttpRequest, stored: GroupPlan) -> Report:
    from planning.reports.plan import plan_report

    if (point := _point(request.GET)) > len(stored.curve):
        raise Http404
    return plan_report(request, stored, point)


@page(VIEW)
def plans(request: HttpRequest) -> Report:
    return groups_report()


@page(VIEW)
def company_point(request: HttpRequest, point: int) -> Report:
    return company_point_report(point)


@page(VIEW)
def group(request: HttpRequest, pk: int) -> Report:
    stored = _finished_plans().current().filter(group=pk).first()
    return _plan_page(request, stored) if stored else unplanned_report(get_object_or_404(Group, pk=pk))


@page(VIEW)
def plan(request: HttpRequest, pk: int) -> Report:
    return _plan_page(request, get_object_or_404(_finished_plans(), pk=pk))


@page(VIEW)
def approval(request: HttpRequest, pk: int) -> Report:
    from planning.reports.approval import approval_report

    approvals = Approval.objects.select_related("group", "approved_by")
    return approval_report(request, get_object_or_404(approvals, pk=pk))


@page(VIEW, PERMISSION)
@require_POST
def approve_plan(request: HttpRequest, pk: int) -> HttpResponseBase:
    approved = approve(get_object_or_404(_finished_plans(), pk=pk), request.user, _point(request.POST))
    messages.success(request, _("The plan is approved. Release a year to create its work orders."))
    return redirect(approved)


@page(VIEW, PERMISSION)
@require_POST
def release(request: HttpRequest, pk: int, year: int) -> HttpResponseBase:
    approved = get_object_or_404(Approval, pk=pk)
    count = release_year(approved, year, request.user).order_count
    text = ngettext(
        "%(year)s is released, with %(count)s work order.",
        "%(year)s is released, with %(count)s work orders.",
        count,
    )
    messages.success(request, text % {"year": year, "count": number(count)})
    return redirect(approved)


@page(VIEW, "jobs.start_run")
def what_if(request: HttpRequest, pk: int) -> Report | HttpResponseBase:
    from planning.forms import WhatIfForm
    from planning.reports.whatif import what_if_report

    chosen = get_object_or_404(Group, pk=pk)
    form = WhatIfForm(request.POST) if request.method == "POST" else None
    if form and form.is_valid():
        try:
            return redirect(start_what_if(chosen, request.user, **form.cleaned_data))
        except Refused as refusal:
            form.add_error(None, say(refusal.message))
    return what_if_report(chosen, form)


@page(VIEW)
def what_if_result(request: HttpRequest, pk: int) -> HttpResponseBase:
    run = get_object_or_404(Run, pk=pk, kind="what-if")
    return redirect(_finished_plans().filter(run=run).defer("data").first() or run)
