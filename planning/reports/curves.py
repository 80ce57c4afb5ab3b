"""The charts of a plan: its trade-off curve, and FEC and DEC by year."""

from typing import Any

from django.utils.translation import gettext as _

from assetmaint.pages import charts
from assetmaint.pages.formats import money, number
from assetmaint.pages.report import Chart, Column, Link, Table
from planning.models import GroupPlan
from planning.plans import OpenPlan


def _line(name: str, x: Any, y: Any, colour: str, **more: Any) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "name": name,
        "x": x,
        "y": y,
        "marker": {"color": colour},
    } | more


def _curve(name: str, points: list[dict[str, Any]], colour: str, **more: Any) -> dict[str, Any]:
    x, y = ([point[key] for point in points] for key in ("fec", "cost"))
    text = [
        _("FEC %(fec)s for %(cost)s") % {"fec": number(f), "cost": money(c)}
        for f, c in zip(x, y, strict=True)
    ]
    marker = {"color": colour, "size": 9}
    return _line(name, x, y, colour, text=text, hoverinfo="text", marker=marker, **more)


def trade_off_chart(stored: GroupPlan, opened: OpenPlan, path: str) -> Chart | None:
    if not stored.curve:
        return None
    links = [f"{path}?point={place}" for place in range(1, len(stored.curve) + 1)]
    traces = [_curve(_("Cheapest plan for each FEC"), stored.curve, charts.TEAL, links=links)]
    if "joint_curve" in stored.summary:
        traces.append(_curve(_("Composed from the networks' curves"), stored.summary["curve"], charts.VIOLET))
    if stored.cost is not None:
        best = _curve(
            _("Plan for the limits"), [{"fec": stored.worst_fec, "cost": stored.cost}], "", links=[path]
        )
        traces.append(
            best | {"mode": "markers", "marker": {"color": charts.BLUE, "size": 13, "symbol": "diamond"}}
        )
    if plan := opened.result.plan:
        ring = {"color": charts.AMBER, "size": 22, "symbol": "circle-open", "line": {"width": 3}}
        here = _line(_("This page"), [plan.worst_fec], [plan.cost], "", hoverinfo="skip")
        traces.append(here | {"mode": "markers", "marker": ring})
    costs = [cost for trace in traces for cost in trace["y"]]
    traces[:0] = _limit_lines(stored, [min(costs) * 0.98, max(costs) * 1.02])
    return Chart(
        _("Cost against FEC"),
        traces,
        x_title=_("Worst year's FEC"),
        y_title=_("Cost, discounted"),
        height=380,
        help=_(
            "Each point is a full plan: click it to open it. The limits other than FEC hold at every point."
        ),
    )


def _limit_lines(stored: GroupPlan, heights: list[float]) -> list[dict[str, Any]]:
    """Where the limit changes from year to year, the loosest and the tightest."""
    yearly = enumerate(stored.summary["limits"]["fec"], stored.first_year)
    first_year_of = {limit: year for year, limit in reversed(list(yearly)) if limit is not None}
    if len(first_year_of) < 2:
        return [_limit(_("FEC limit"), [limit] * 2, heights, mode="lines") for limit in first_year_of]
    return [
        _limit(
            _("FEC limit in %(year)s") % {"year": first_year_of[limit]},
            [limit] * 2,
            heights,
            dash,
            mode="lines",
        )
        for limit, dash in ((max(first_year_of), "dash"), (min(first_year_of), "dot"))
    ]


def _limit(name: str, x: Any, y: Any, dash: str = "dash", **more: Any) -> dict[str, Any]:
    dashes = {"color": charts.RED, "dash": dash, "width": 1.5}
    return _line(name, x, y, charts.RED, line=dashes, marker={"color": charts.RED, "size": 4}, **more)


def points_table(stored: GroupPlan, path: str) -> Table | None:
    columns = [
        Column(_("Point"), "integer"),
        Column(_("FEC limit"), "number", 4),
        Column(_("Worst year's FEC"), "number", 4),
        Column(_("Worst year's DEC"), "number", 2),
        Column(_("Preventive spend"), "money"),
        Column(_("Cost"), "money"),
        Column(_("Lower bound"), "money"),
    ]
    keys = ("limit", "fec", "dec", "preventive_cost", "cost", "lower_bound")
    rows = [
        [Link(place, f"{path}?point={place}"), *(point[key] for key in keys)]
        for place, point in enumerate(stored.curve, 1)
    ]
    return Table(_("Points of the curve"), columns, rows, folded=True) if rows else None


def yearly_charts(summary: dict[str, Any]) -> list[Chart]:
    idle, planned = summary["do_nothing"]["years"], summary["years"]
    calendar = [str(summary["first_year"] + place) for place in range(-1, len(idle))]
    found = []
    for measure, title, unit in (
        ("fec", _("FEC by year"), _("Interruptions per customer")),
        ("dec", _("DEC by year"), _("Hours off per customer")),
    ):
        now, limits = summary[f"initial_{measure}"], summary["limits"][measure]
        traces = [_line(_("Doing nothing"), calendar, [now, *(year[measure] for year in idle)], charts.GREY)]
        if planned:
            traces.append(_line(_("This plan"), calendar, [now, *(y[measure] for y in planned)], charts.TEAL))
        if any(limit is not None for limit in limits):
            traces.append(_limit(_("Limit"), calendar[1:], limits))
        layout = {"xaxis": {"type": "category"}, "showlegend": True}
        found.append(Chart(title, traces, y_title=unit, layout=layout, half=True, height=280))
    return found
