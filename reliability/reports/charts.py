"""The charts of a family's page."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _

from assetmaint.assets.models import Distribution
from assetmaint.pages import formats
from assetmaint.pages.charts import AMBER, BLUE, GREY, RED, TEAL, VIOLET
from assetmaint.pages.report import Chart
from reliability.models import FamilyFit, PastFit
from reliability.stats.history import YEAR
from reliability.stats.plots import SHARE_TICKS, SHARES_FAILED, Plots, fitted_distributions

COLOURS = {"exponential": AMBER, "weibull": TEAL, "lognormal": VIOLET}
BAND = "rgba(148, 163, 184, 0.25)"
Trace = dict[str, Any]


def distribution_name(name: str, minimal: bool = False) -> str:
    return _("Power law") if minimal and name == "weibull" else str(Distribution(name).label)


def _line(name: str, x: Any, y: Any, colour: str, **line: Any) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": x,
        "y": y,
        "line": {"color": colour, **line},
    }


def _points(name: str, x: Any, y: Any, colour: str, size: int = 5, **marker: Any) -> Trace:
    style = {"color": colour, "size": size, **marker}
    return {"type": "scatter", "mode": "markers", "name": name, "x": x, "y": y, "marker": style}


def _band(x: Any, low: Any, high: Any) -> list[Trace]:
    edge = {"hoverinfo": "skip", "showlegend": False}
    return [
        _line("", x, low, BAND, width=0, shape="hv") | edge,
        _line("", x, high, BAND, width=0, shape="hv") | edge | {"fill": "tonexty", "fillcolor": BAND},
    ]


def _fit_lines(x: Any, curves: dict[str, Any], minimal: bool) -> list[Trace]:
    return [_line(distribution_name(name, minimal), x, y, COLOURS[name]) for name, y in curves.items()]


def _bars(edges: Sequence[float], counts: Sequence[float]) -> Trace:
    middles = (np.array(edges[1:]) + edges[:-1]) / 2
    return {"type": "bar", "name": _("Recorded"), "x": middles, "y": counts, "marker": {"color": GREY}}


def fit_charts(plots: Plots, histogram: dict[str, Any]) -> Iterator[Chart]:
    yield _survival(plots)
    yield _probability_plot(plots)
    bars = _bars(histogram["edges"], histogram["counts"])
    yield Chart(
        _("Failures by age"),
        [bars, *_fit_lines(bars["x"], histogram["expected"], plots.minimal)],
        x_title=_("Age (days)"),
        y_title=_("Failures"),
        layout={"bargap": 0.05},
        help=_("Each line is what that fit expects, given how much equipment was watched at each age."),
        half=True,
    )


def _survival(plots: Plots) -> Chart:
    ages, *observed = plots.observed_hazard()
    grid, fitted = plots.fitted_hazards(logarithmic=False)
    if not plots.minimal:
        observed = [np.exp(-each) for each in observed]
        fitted = {name: np.exp(-each) for name, each in fitted.items()}
    estimate, low, high = observed
    return Chart(
        _("Mean cumulative failures") if plots.minimal else _("Survival curve"),
        [
            *_band(ages, low, high),
            _line(_("Recorded") if plots.minimal else _("Kaplan-Meier"), ages, estimate, BLUE, shape="hv"),
            *_fit_lines(grid, fitted, plots.minimal),
        ],
        x_title=_("Age (days)"),
        y_title=_("Failures for each unit") if plots.minimal else _("Still running"),
        layout={} if plots.minimal else {"yaxis": {"tickformat": ".0%"}},
        help=_("A good fit stays mostly inside the shaded confidence band of the records."),
        half=True,
    )


def _log_axis(low: float, high: float) -> dict[str, Any]:
    return {"type": "log", "dtick": 1 if high > 200 * low else "D2", "minorloglabels": "complete"}


def _probability_plot(plots: Plots) -> Chart:
    ages, hazard, _low, _high = plots.observed_hazard()
    y_axis: dict[str, Any] = _log_axis(hazard[0], hazard[-1])
    if not plots.minimal:
        labels = [formats.number(share * 100) + "%" for share in SHARES_FAILED]
        y_axis = {"type": "log", "tickvals": SHARE_TICKS, "ticktext": labels}
    if (shown := hazard[np.isfinite(hazard) & (hazard > 0)]).size:
        y_axis["range"] = np.log10([shown.min() / 2, shown.max() * 2])
    return Chart(
        _("Probability plot"),
        [_points(_("Recorded"), ages, hazard, BLUE), *_fit_lines(*plots.fitted_hazards(True), plots.minimal)],
        x_title=_("Age (days)"),
        y_title=_("Failures for each unit") if plots.minimal else _("Share that has failed"),
        layout={"xaxis": _log_axis(ages[0], plots.result["oldest_age"]), "yaxis": y_axis},
        help=_("On these scales a Weibull is a straight line, and its slope is the shape."),
        half=True,
    )


def cost_charts(plots: Plots, fit: FamilyFit) -> Iterator[Chart]:
    policies, costs = plots.policies(), fit.summary["costs"]
    unit = costs["preventive"]["amount"] if costs["known"] else 1.0
    yearly = _("Cost a year for each unit") if costs["known"] else _("Preventive costs a year for each unit")
    titles = {
        "economic": (_("Cost curve"), yearly, unit * YEAR),
        "cutoff": (_("Cut-off cost curve"), _("Cut-off criterion"), unit),
    }
    helps = {
        "economic": _(
            "The true long-run cost of each cycle. The shaded cycles are nearly as cheap as the best."
        ),
        "cutoff": _("The published criterion. It is not a cost a year, so no saving is quoted from it."),
    }
    for name, policy in policies.items():
        title, y_title, factor = titles[name]
        cycles, curve = plots.cost_curve(policy, [fit.current_cycle_days, fit.recommended_cycle_days])
        traces = [_line(_("Cost"), cycles, curve * factor, TEAL)]
        if 0 < policy.cost_without_cycle < np.inf:
            level = [policy.cost_without_cycle * factor] * 2
            traces.append(_line(_("Run to failure"), cycles[[0, -1]], level, GREY, dash="dash"))
        for label, cycle, colour, symbol in (
            (_("Current"), fit.current_cycle_days, RED, "diamond-open"),
            (_("Recommended"), fit.recommended_cycle_days, BLUE, "circle"),
        ):
            if cycle:
                traces.append(
                    _points(label, [cycle], [policy.cost_at(cycle) * factor], colour, 12, symbol=symbol)
                )
        shapes = []
        if near := fit.summary["cycles"]["near_best"][name]:
            span = {"x0": max(near[0], cycles[0]), "x1": min(near[1] or np.inf, cycles[-1]), "y0": 0, "y1": 1}
            shapes = [{"type": "rect", "yref": "paper", **span, "fillcolor": BAND, "line": {"width": 0}}]
        layout = {"shapes": shapes}
        yield Chart(
            title,
            traces,
            x_title=_("Cycle (days)"),
            y_title=y_title,
            layout=layout,
            help=helps[name],
            half=True,
        )


def gap_chart(gap_method: dict[str, Any]) -> Chart:
    edges = gap_method["histogram"]["edges"]
    bars = _bars(edges, gap_method["histogram"]["counts"])
    fitted = fitted_distributions(gap_method["fits"])
    expected = {name: gap_method["gaps"] * np.diff(each.failed_by(edges)) for name, each in fitted.items()}
    return Chart(
        _("Gap method: histogram"),
        [bars, *_fit_lines(bars["x"], expected, False)],
        x_title=_("Days between failures"),
        y_title=_("Gaps"),
        layout={"bargap": 0.05},
        half=True,
    )


def history_chart(past: list[PastFit]) -> Chart:
    ordered = sorted(past, key=lambda fit: (fit.as_of, fit.pk))
    moments = [timezone.localtime(fit.as_of).replace(tzinfo=None) for fit in ordered]
    line = _line(_("Recommended"), moments, [fit.recommended_cycle_days for fit in ordered], TEAL)
    marker = {"color": [RED if fit.moved else TEAL for fit in ordered]}
    return Chart(
        _("Recommended cycle over time"),
        [line | {"mode": "lines+markers", "marker": marker}],
        y_title=_("Cycle (days)"),
        layout={"yaxis": {"rangemode": "tozero"}},
        half=True,
    )
