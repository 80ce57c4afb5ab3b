"""One feeder's vegetation page."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from assetmaint.messages import Message
from assetmaint.pages import charts, formats
from assetmaint.pages.report import Chart, Column, Figure, Form, Link, Note, Report, Table
from reliability.vegetation.labels import MODEL_LABELS
from reliability.vegetation.reports.comparison import errors_table, published_state
from reliability.vegetation.reports.cycles import cycle_blocks, saving_figure
from reliability.vegetation.scenario import Feeder, Scenario


def feeder_report(scenario: Scenario, feeder: Feeder, form: Form) -> Report:
    row = feeder.row
    chart, table = cycle_blocks([feeder], _("Trimming cycles"), folded=False)
    return Report(
        feeder.network,
        _conclusion(feeder),
        [
            _caution(scenario, feeder),
            form,
            _age_chart(scenario, feeder),
            chart,
            None if row is None else _years_chart(scenario, row),
            _forecast_table(scenario, feeder),
            table,
            None if row is None else errors_table(scenario, row),
        ],
        figures=[
            Figure(_("Length (km)"), formats.number(feeder.length, 1)),
            Figure(_("Current cycle (years)"), formats.number(feeder.current_cycle)),
            Figure(_("Cheapest cycle (years)"), formats.number(feeder.cheapest_cycle)),
            saving_figure(feeder.saving),
        ],
        parents=[Link(_("Vegetation"), reverse("vegetation:overview"))],
    )


def _conclusion(feeder: Feeder) -> Message:
    failures = feeder.at(feeder.failures, feeder.cheapest_cycle)
    if failures is None:
        return Message(
            "Expect {failures:,.1f} failures from vegetation on this feeder in the year of a trim.",
            failures=feeder.failures[0],
        )
    if feeder.cheapest_cycle == 1:
        return Message(
            "Trimming every year costs least, with {failures:,.1f} failures a year.", failures=failures
        )
    return Message(
        "Trimming every {years} years costs least, with {failures:,.1f} failures a year.",
        years=feeder.cheapest_cycle,
        failures=failures,
    )


def _caution(scenario: Scenario, feeder: Feeder) -> Note | None:
    if not scenario.trimming_matters:
        return Note(
            _("These records do not show that trimming lowers failures, so no cycle is recommended."),
            "warning",
        )
    if (feeder.cheapest_cycle or 0) > scenario.analysis.history.oldest:
        return Note(
            _("The cheapest cycle is longer than any on record, so it is an extrapolation."), "warning"
        )
    if feeder.row is None:
        return Note(_("This feeder has no vegetation records, so its forecast is that of a typical feeder."))
    return None


def _age_chart(scenario: Scenario, feeder: Feeder) -> Chart:
    history, ages = scenario.analysis.history, scenario.outlook.ages
    line = {"type": "scatter", "mode": "lines", "x": ages}
    edge = {**line, "name": _("95% limits"), "line": {"width": 0}}
    traces: list[dict[str, Any]] = [
        {**edge, "y": feeder.low[: len(ages)], "showlegend": False},
        {**edge, "y": feeder.high[: len(ages)], "fill": "tonexty", "fillcolor": "rgba(13,148,136,0.18)"},
        {
            **line,
            "y": feeder.rate[: len(ages)],
            "name": MODEL_LABELS["pooled"],
            "line": {"color": charts.TEAL},
        },
    ]
    if feeder.row is not None:
        recorded = history.recorded[feeder.row]
        traces.append(_observed(history.age[feeder.row, recorded], history.rate[feeder.row, recorded]))
    return Chart(
        _("Forecast by years since trimming"),
        traces,
        x_title=_("Years since trimming"),
        y_title=_("Failures per km"),
        layout={"xaxis": {"dtick": max(1, len(ages) // 10)}, "yaxis": {"rangemode": "tozero"}},
        half=True,
    )


def _years_chart(scenario: Scenario, row: int) -> Chart:
    analysis = scenario.analysis
    history = analysis.history
    recorded = history.recorded[row]
    years = history.years[recorded]
    fits = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": MODEL_LABELS[name],
            "x": years,
            "y": model.rates(history.variables)[row, recorded],
            "line": {"color": colour},
        }
        for name, model, colour in (
            ("pooled", analysis.pooled, charts.TEAL),
            ("published", analysis.regressions["published"], charts.GREY),
        )
    ]
    return Chart(
        _("Observed and fitted, year by year"),
        [*fits, _observed(years, history.rate[row, recorded])],
        y_title=_("Failures per km"),
        layout={
            "xaxis": {"tickformat": "d", "dtick": max(1, len(years) // 10)},
            "yaxis": {"rangemode": "tozero"},
        },
    )


def _observed(x: Any, y: Any) -> dict[str, Any]:
    marker = {"color": charts.BLUE, "size": 8}
    return {"type": "scatter", "mode": "markers", "name": _("Observed"), "x": x, "y": y, "marker": marker}


def _forecast_table(scenario: Scenario, feeder: Feeder) -> Table:
    def published(place: int) -> list[Any]:
        if feeder.row is None:
            return [None, ""]
        return [float(scenario.outlook.published[feeder.row, place]), published_state(scenario, feeder.row)]

    labels = (MODEL_LABELS["pooled"], _("Lower limit"), _("Upper limit"), MODEL_LABELS["published"])
    return Table(
        _("Failures per km a year"),
        [
            Column(_("Years since trimming"), "integer"),
            *(Column(label, "number", 3) for label in labels),
            Column(_("Warning")),
        ],
        [
            [
                age,
                *(float(rates[place]) for rates in (feeder.rate, feeder.low, feeder.high)),
                *published(place),
            ]
            for place, age in enumerate(scenario.outlook.ages.tolist())
        ],
        help=_(
            "The 95% limits are for the expected rate: one year's count varies more. "
            "Plans use the pooled model."
        ),
    )
