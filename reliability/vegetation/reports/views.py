"""The two vegetation pages, each of the latest finished run under the figures entered."""

from collections.abc import Callable
from dataclasses import replace

from django.http import Http404, HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from assetmaint.jobs.models import latest_run
from assetmaint.pages.report import Button, Form, Note, Report
from assetmaint.pages.views import import_button, page
from reliability.stats.vegetation import storage
from reliability.vegetation.models import FeederYear, Forecast
from reliability.vegetation.reports.feeder import feeder_report
from reliability.vegetation.reports.forms import ScenarioForm
from reliability.vegetation.reports.overview import overview_report
from reliability.vegetation.scenario import Entered, Scenario


@page("vegetation.view_forecast")
def overview(request: HttpRequest) -> Report:
    return _report(request, lambda scenario, form: overview_report(scenario, form, request.GET))


@page("vegetation.view_forecast")
def feeder(request: HttpRequest) -> Report:
    def build(scenario: Scenario, form: Form) -> Report:
        for found in scenario.feeders:
            if found.network == request.GET.get("network"):
                return feeder_report(scenario, found, form)
        raise Http404

    return _report(request, build)


def _report(request: HttpRequest, build: Callable[[Scenario, Form], Report]) -> Report:
    forecast, run = Forecast.objects.current().first(), latest_run("vegetation")
    if forecast is None or run is None:
        return _nothing_yet()
    analysis = storage.from_json(forecast.analysis)
    entries = ScenarioForm(request.GET, analysis.history)
    scenario = Scenario(analysis, forecast.spans, entries.entered())
    trying = scenario.entered != Entered()
    form = Form(
        _("Try other weather, costs or cycles"),
        entries,
        _("Recalculate"),
        method="get",
        help=_("An empty field keeps each feeder's own figure. Nothing is saved, and plans are not changed."),
        folded=not (trying or entries.errors) and any(feeder.cheapest_cycle for feeder in scenario.feeders),
    )
    report = build(scenario, form)
    reminder = Note(_("This page uses the figures that you entered.")) if trying else None
    return replace(
        report,
        blocks=[reminder, *report.blocks],
        computed=run.finished,
        changed_since=run.data_changed("vegetation", "network", "planning"),
    )


def _nothing_yet() -> Report:
    records = FeederYear.objects.all()
    if not records.exists():
        conclusion = _(
            "There are no vegetation records yet. Import a table with each feeder's length, years since "
            "trimming and failures, year by year."
        )
    elif not records.filter(failures__gt=0).exists():
        conclusion = _("The vegetation records hold no failure, so there is nothing to forecast.")
    else:
        conclusion = _("The vegetation records have no forecast yet. The next nightly run will make one.")
    add = Button(
        _("Add a record"), reverse("admin:vegetation_feederyear_add"), permission="vegetation.add_feederyear"
    )
    return Report(_("Vegetation"), conclusion, buttons=[import_button(), add], is_report=False)
