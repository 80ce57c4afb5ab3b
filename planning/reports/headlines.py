"""A plan's opening sentence and headline figures."""

from typing import Any

from django.utils.translation import gettext as _

from assetmaint.pages.formats import money, number, percent
from assetmaint.pages.report import Figure
from planning.reports.common import is_over


def years_over_limit(summary: dict[str, Any]) -> list[str]:
    """A point of the curve is planned for a FEC of its own, which may be above the group's limit."""
    pairs = zip(summary["years"], summary["limits"]["fec"], strict=False)
    return [str(year["year"]) for year, limit in pairs if is_over(year["fec"], limit)]


def conclusion(summary: dict[str, Any]) -> str:
    years = summary["years"]
    values = {
        "cost": money(summary["cost"]),
        "spend": money(sum(year["preventive_cost"] for year in years)),
        "fec": number(max(year["fec"] for year in years)),
        "last": years[-1]["year"],
        "over": ", ".join(years_over_limit(summary)),
    }
    if values["over"]:
        return (
            _("This plan costs %(cost)s, but its FEC of up to %(fec)s breaks the limit in %(over)s.") % values
        )
    if not any(year["actions"] for year in years):
        return _("No preventive work is needed up to %(last)s: the FEC stays at or under %(fec)s.") % values
    return (
        _("Spending %(spend)s on preventive work keeps the FEC at or under %(fec)s up to %(last)s.") % values
    )


def figures(summary: dict[str, Any]) -> list[Figure]:
    idle = summary["do_nothing"]
    nothing = Figure(
        _("Doing nothing"),
        money(idle["cost"]),
        _("FEC up to %(fec)s") % {"fec": number(max(year["fec"] for year in idle["years"]))},
    )
    lowest = Figure(
        _("Lowest reachable FEC"), number(summary["lowest_fec"]), _("In the worst year, with no other limit")
    )
    if not summary["years"]:
        return [Figure(_("FEC now"), number(summary["initial_fec"])), lowest, nothing]
    worst = {measure: max(year[measure] for year in summary["years"]) for measure in ("fec", "dec")}
    return [
        Figure(_("Cost, discounted"), money(summary["cost"]), _proof(summary)),
        Figure(
            _("Worst year's FEC"),
            number(worst["fec"]),
            _("%(value)s now") % {"value": number(summary["initial_fec"])},
            tone="bad" if years_over_limit(summary) else "plain",
        ),
        Figure(
            _("Worst year's DEC"),
            number(worst["dec"]),
            _("%(value)s now") % {"value": number(summary["initial_dec"])},
        ),
        nothing,
    ]


def _proof(summary: dict[str, Any]) -> str:
    if summary["status"] == "optimal":
        return _("Proven cheapest")
    values = {"gap": percent(max(summary["gap"], 1e-5), 3), "bound": money(summary["lower_bound"])}
    return _("Within %(gap)s of the cheapest: none costs under %(bound)s") % values


def lower_fec_figure(step: dict[str, Any] | None) -> list[Figure]:
    if step is None:
        return []
    label = _("%(step)s less FEC") % {"step": number(step["step"])}
    if step["extra_cost"] is not None:
        note = _("Estimated from the curve") if step["status"] == "estimated" else _("On top of this plan")
        return [Figure(label, money(step["extra_cost"]), note)]
    return [Figure(label, _("Out of reach") if step["status"] == "infeasible" else _("None found in time"))]
