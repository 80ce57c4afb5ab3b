"""The list of every group's plan, with the company's curve."""

from django.http import Http404
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assetmaint.jobs.models import Run, current_steps, latest_run
from assetmaint.network.models import Group
from assetmaint.pages import charts
from assetmaint.pages.formats import money, number
from assetmaint.pages.report import Button, Chart, Column, Figure, Link, Note, Report, Table
from assetmaint.pages.views import import_button
from planning.models import CompanyCurve, GroupPlan
from planning.overview import Standing, group_standings
from planning.reports.common import against, freshness, parents, status_badge

WHAT_IFS_SHOWN = 20


def groups_report() -> Report:
    standings = group_standings()
    if not standings:
        return Report(
            _("Plans"),
            _("There are no plans yet. Import sections, kinds, actions, items and limits, then run the job."),
            buttons=[import_button(), _runs_button()],
            is_report=False,
        )
    planned = [each.cost for each in standings if each.cost is not None]
    without, awaiting = len(standings) - len(planned), sum(each.awaiting for each in standings)
    if without:
        conclusion = ngettext(
            "%(count)s of %(total)s groups has no plan that meets its limits.",
            "%(count)s of %(total)s groups have no plan that meets their limits.",
            without,
        ) % {"count": number(without), "total": number(len(standings))}
    else:
        conclusion = _("Every group can meet its limits, for %(cost)s in all.") % {
            "cost": money(sum(planned))
        }
    return Report(
        _("Plans"),
        conclusion,
        [_groups_table(standings), _company_chart(), _what_ifs()],
        tone="bad" if without else "good",
        figures=[
            Figure(
                _("Groups with a plan"),
                _("%(some)s of %(all)s") % {"some": len(planned), "all": len(standings)},
            ),
            Figure(_("Cost of those plans"), money(sum(planned)), _("Work and repairs, discounted")),
            Figure(_("Awaiting a decision"), number(awaiting), tone="warning" if awaiting else "plain"),
        ],
        **freshness(latest_run("plans")),
    )


def _runs_button() -> Button:
    return Button(_("Runs"), reverse("jobs:runs"), permission="jobs.view_run")


def _groups_table(standings: list[Standing]) -> Table:
    indices = [_("FEC now"), _("FEC planned"), _("FEC limit"), _("DEC now"), _("DEC planned"), _("DEC limit")]
    return Table(
        _("Groups"),
        [
            Column(_("Group")),
            Column(_("Plan")),
            *(Column(label, "number", 3 if place < 3 else 2) for place, label in enumerate(indices)),
            Column(_("Cost"), "money"),
            Column(_("Next step")),
        ],
        standings,
        cells=lambda each: [
            Link(each.group, each.url),
            status_badge(each.status),
            *(against(each.fec, each.fec_limit), each.planned_fec, each.fec_limit),
            *(against(each.dec, each.dec_limit), each.planned_dec, each.dec_limit),
            each.cost,
            each.decision or (each.approval and Link(_("Approved"), each.approval.get_absolute_url())),
        ],
        help=_("Planned figures are those of the plan's worst year. Limits are those of its first year."),
    )


def _company_chart() -> Chart | None:
    curve = CompanyCurve.objects.current().first()
    if curve is None or len(curve.parts) < 2:
        return None
    explanation = _(
        "Each point picks one plan from every group's curve, whatever its FEC limit. Click to open."
    )
    if curve.left_out:
        explanation += " " + _("Left out, with no curve: %(groups)s.") % {"groups": ", ".join(curve.left_out)}
    trace = {
        "type": "scatter",
        "mode": "lines+markers",
        "name": _("Company curve"),
        "x": [point["fec"] for point in curve.points],
        "y": [point["cost"] for point in curve.points],
        "marker": {"size": 9, "color": charts.TEAL},
        "links": [reverse("planning:company-point", args=[place + 1]) for place in range(len(curve.points))],
    }
    return Chart(
        _("Cost against FEC for the whole company"),
        [trace],
        x_title=_("Customer-weighted mean of the groups' worst-year FEC"),
        y_title=_("Cost, discounted"),
        help=explanation,
    )


def _what_ifs() -> Table | None:
    plans = GroupPlan.objects.filter(run__kind="what-if", run__status=Run.Status.FINISHED)
    recent = list(plans.select_related("group", "run").defer("data").order_by("-pk")[:WHAT_IFS_SHOWN])
    table = Table(
        _("Recent what-if plans"),
        [
            Column(_("Group")),
            Column(_("Computed"), "datetime"),
            Column(_("Plan")),
            Column(_("Years"), "integer"),
            Column(_("FEC limit"), "number"),
            Column(_("Cost"), "money"),
        ],
        recent,
        cells=lambda plan: [
            Link(plan.group.name, plan.get_absolute_url()),
            plan.run.finished,
            status_badge(plan.status),
            plan.terms[1],
            plan.fec_limit,
            plan.cost,
        ],
    )
    return table if recent else None


def company_point_report(point: int) -> Report:
    curve = CompanyCurve.objects.current().first()
    if curve is None or not 1 <= point <= len(curve.points):
        raise Http404
    chosen = curve.points[point - 1]
    plans = GroupPlan.objects.defer("data").in_bulk([part["plan"] for part in curve.parts])
    rows = []
    for part, place in zip(curve.parts, chosen["points"], strict=True):
        if plan := plans.get(part["plan"]):
            figures = plan.curve[place - 1]
            link = Link(part["group"], f"{plan.get_absolute_url()}?point={place}")
            fec = against(figures["fec"], plan.fec_limit)
            rows.append([link, plan.summary["customers"], fec, plan.fec_limit, figures["cost"]])
    columns = [
        Column(_("Group")),
        Column(_("Customers"), "integer"),
        Column(_("Worst year's FEC"), "number", 3),
        Column(_("FEC limit"), "number", 3),
        Column(_("Cost"), "money"),
    ]
    return Report(
        _("Company curve, point %(point)s") % {"point": point},
        _("These plans give the company a FEC of %(fec)s for %(cost)s.")
        % {"fec": number(chosen["fec"]), "cost": money(chosen["cost"])},
        [Table(_("Each group's plan"), columns, rows, help=_("Open a group's plan to approve it."))],
        parents=parents(),
        **freshness(latest_run("company")),
    )


def failure_note(group: Group) -> Note | None:
    step = current_steps("plans").filter(key=group.name).exclude(error=None).first()
    return Note(step.error_message, "bad") if step else None


def unplanned_report(group: Group) -> Report:
    failure = failure_note(group)
    return Report(
        group.name,
        _("The last run could not plan this group.") if failure else _("No run has planned this group yet."),
        [failure],
        tone="bad" if failure else "plain",
        parents=parents(),
        buttons=[_runs_button()],
        is_report=False,
    )
