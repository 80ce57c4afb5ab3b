"""The pages on cycles. NumPy and SciPy load inside the views, since every command loads the URLs."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from assetmaint.assets.models import Family
from assetmaint.jobs.models import Run
from assetmaint.pages.report import Report
from assetmaint.pages.views import page
from reliability.adoption import adopt_cycle
from reliability.forms import RefitForm
from reliability.models import FamilyFit
from reliability.refits import refit_choices, start_refit
from reliability.reports import words
from reliability.reports.cycles import cycles_report

VIEW = "reliability.view_familyfit"


def _finished_fit(pk: int) -> FamilyFit:
    return get_object_or_404(
        FamilyFit.objects.select_related("family", "run"), pk=pk, run__status=Run.Status.FINISHED
    )


@page(VIEW)
def cycles(request: HttpRequest) -> Report:
    return cycles_report()


@page(VIEW)
def family(request: HttpRequest, pk: int, run_id: int | None = None) -> Report | HttpResponse:
    from reliability.reports.family import family_report

    family = get_object_or_404(Family, pk=pk)
    run = get_object_or_404(Run, pk=run_id) if run_id else None
    fits = FamilyFit.objects.of(run) if run else FamilyFit.objects.current()
    fit = fits.filter(family=family).select_related("family", "run").first()
    if run and (fit is None or run.status != Run.Status.FINISHED):
        return redirect(run)
    may_refit = request.user.has_perm("jobs.start_run")
    initial: dict[str, Any] = refit_choices(run) if run else {}
    form = RefitForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_bound and not may_refit:
        raise PermissionDenied
    if form.is_valid():
        return redirect(start_refit(family, request.user, **form.cleaned_data))
    return family_report(family, fit, form if may_refit else None)


@page(VIEW, "assets.adopt_cycle")
@require_POST
def adopt(request: HttpRequest, pk: int) -> HttpResponse:
    fit = _finished_fit(pk)
    adoption = adopt_cycle(fit, request.user)
    values = {"family": fit.family, "cycle": words.cycle(adoption.cycle_days)}
    messages.success(request, _("Adopted for %(family)s: %(cycle)s.") % values)
    return redirect(fit)


@page(VIEW, "work.view_order")
def orders(request: HttpRequest, pk: int, fate: str) -> Report:
    from reliability.reports.records import FATES, orders_report

    if fate not in FATES:
        raise Http404
    return orders_report(_finished_fit(pk), fate)


@page(VIEW)
def spells(request: HttpRequest, pk: int) -> HttpResponse:
    from assetmaint.tables import write_csv
    from reliability.details import SPELL_COLUMNS, spell_rows

    headers = {"Content-Disposition": 'attachment; filename="spells.csv"'}
    response: Any = HttpResponse(content_type="text/csv; charset=utf-8", headers=headers)
    write_csv(response, SPELL_COLUMNS, spell_rows(_finished_fit(pk)))
    return response
