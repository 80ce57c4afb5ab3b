"""The Vegetation report."""

from collections.abc import Callable
from typing import Any

import numpy as np
from django.http import QueryDict
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from assetmaint.messages import Message
from assetmaint.pages import charts, formats
from assetmaint.pages.report import Badge, Chart, Column, Figure, Form, Link, Note, Report, Table
from reliability.stats.vegetation import AGE
from reliability.vegetation.labels import variable_label
from reliability.vegetation.reports.comparison import model_blocks
from reliability.vegetation.reports.cycles import cycle_blocks, saving_figure
from reliability.vegetation.scenario import Feeder, Scenario

AGES_SHOWN = 10


def overview_report(scenario: Scenario, form: Form, query: QueryDict) -> Report:
    entered = {name: str(query[name]) for name in form.form.fields if query.get(name)}
    feeder_page = reverse("vegetation:feeder")

    def link(feeder: Feeder) -> Link:
        return Link(feeder.network, f"{feeder_page}?{urlencode({**entered, 'network': feeder.network})}")

    savings = [feeder.saving for feeder in scenario.feeders if feeder.saving is not None]
    saving = sum(savings) if savings else None
    chart, table = cycle_blocks(scenario.feeders, _("One cycle for every feeder"), folded=True)
    return Report(
        _("Vegetation"),
        _conclusion(scenario, saving),
        [
            *(Note(note, "warning") for note in scenario.pooled_notes),
            form,
            _observed_chart(scenario, link),
            chart,
            _cycles_table(scenario, link),
            _forecast_table(scenario, link),
            table,
            *model_blocks(scenario, link),
        ],
        tone="plain" if scenario.trimming_matters else "warning",
        figures=_figures(scenario, saving),
    )


def _conclusion(scenario: Scenario, saving: float | None) -> Message:
    if not scenario.trimming_matters:
        return Message("These records do not show that trimming lowers failures, so no cycle is recommended.")
    if not any(feeder.cheapest_cycle for feeder in scenario.feeders):
        return Message(
            "Failures rise with the years since trimming. Enter the costs of a trim and of a failure to "
            "find each feeder's cheapest cycle."
        )
    if saving is None:
        return Message("Each feeder's cheapest cycle is below. Enter the current cycle to see the saving.")
    if not saving:
        return Message("Every feeder whose cycle is known is already on its cheapest one.")
    return Message(
        "Moving feeders to their cheapest trimming cycles would save {saving} a year.",
        saving=formats.money(saving),
    )


def _figures(scenario: Scenario, saving: float | None) -> list[Figure]:
    analysis = scenario.analysis
    history = analysis.history
    growth, low, high = (formats.number(4**exponent, 2) for exponent in analysis.pooled.effect(AGE))
    weather = [variable_label(name) for name in analysis.pooled.variables if name != AGE]
    return [
        saving_figure(saving),
        Figure(
            _("Failures in year 4 against year 1"),
            f"× {growth}",
            Message("95% limits {low} to {high}", low=low, high=high),
        ),
        Figure(
            _("Failures on record"),
            formats.number(history.failures.sum(), 0),
            Message("{first} to {last}", first=str(history.years[0]), last=str(history.years[-1])),
            url=reverse("admin:vegetation_feederyear_changelist"),
        ),
        Figure(
            _("Weather in the forecast"),
            ", ".join(weather) or _("None"),
            _("used only where it lowers the error"),
        ),
    ]


def _observed_chart(scenario: Scenario, link: Callable[[Feeder], Link]) -> Chart:
    history = scenario.analysis.history
    observed, forecast = history.latest(history.rate), history.latest(scenario.analysis.pooled_rates)
    feeders = [feeder for feeder in scenario.feeders if feeder.row is not None]
    rows = np.array([feeder.row for feeder in feeders])
    top = float(max(observed.max(), forecast.max()))
    return Chart(
        _("Observed against forecast, by feeder"),
        [
            {
                "type": "scatter",
                "mode": "markers",
                "name": _("Feeder"),
                "x": forecast[rows],
                "y": observed[rows],
                "text": [feeder.network for feeder in feeders],
                "links": [link(feeder).url for feeder in feeders],
                "marker": {"size": 9},
            },
            {
                "type": "scatter",
                "mode": "lines",
                "name": _("Equal"),
                "x": [0, top],
                "y": [0, top],
                "line": {"color": charts.GREY, "dash": "dot"},
                "hoverinfo": "skip",
            },
        ],
        x_title=_("Pooled model, failures per km"),
        y_title=_("Observed, failures per km"),
        help=_("Each feeder's last recorded year, forecast from the other years.")
        if scenario.analysis.held_out
        else _("With one year of records, this is a fit and not yet a forecast."),
        half=True,
    )


def _cycles_table(scenario: Scenario, link: Callable[[Feeder], Link]) -> Table:
    def cells(feeder: Feeder) -> list[Any]:
        current, cheapest = feeder.current_cycle, feeder.cheapest_cycle
        return [
            link(feeder),
            feeder.length,
            current,
            cheapest,
            feeder.at(feeder.failures, current),
            feeder.at(feeder.failures, cheapest),
            feeder.at(feeder.cost, cheapest),
            feeder.saving,
            Badge(_("No history"), "info") if feeder.row is None else "",
        ]

    return Table(
        _("Trimming cycles"),
        [
            Column(_("Feeder")),
            Column(_("Length (km)"), "number", 1),
            Column(_("Current cycle (years)"), "integer"),
            Column(_("Cheapest cycle (years)"), "integer"),
            Column(_("Failures a year, current"), "number", 1),
            Column(_("Failures a year, cheapest"), "number", 1),
            Column(_("Cost a year, cheapest"), "money"),
            Column(_("Saving a year"), "money"),
            Column(_("Note")),
        ],
        sorted(scenario.feeders, key=lambda feeder: -(feeder.saving or 0)),
        cells=cells,
        help=_(
            "The current cycle is the feeder's age at its last recorded trim. The cheapest ignores FEC and "
            "DEC limits: the group's plan trims sooner where they need it."
        ),
    )


def _forecast_table(scenario: Scenario, link: Callable[[Feeder], Link]) -> Table:
    ages = scenario.outlook.ages[:AGES_SHOWN].tolist()
    typical = [_("A feeder with no history"), *scenario.outlook.pooled.rate[-1, : len(ages)].tolist()]
    return Table(
        _("Forecast by years since trimming"),
        [Column(_("Feeder")), *(Column(Message("Year {age}", age=age), "number", 3) for age in ages)],
        [typical, *([link(feeder), *feeder.rate[: len(ages)].tolist()] for feeder in scenario.feeders)],
        help=_("Failures per km a year, from the pooled model. Open a feeder for its limits."),
    )
