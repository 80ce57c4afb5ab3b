"""The home page: what needs a decision today."""

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext, pgettext

from assetmaint.jobs.health import NightlyState, nightly_state
from assetmaint.pages import formats
from assetmaint.pages.report import Badge, Button, Column, Figure, Link, Note, Report, Table
from assetmaint.pages.views import page
from assetmaint.portal.first_steps import first_steps, run_now_button
from assetmaint.work.backlog import Overdue, overdue_work
from planning.overview import Standing, group_standings
from reliability.results import Decisions, cycle_decisions


@page()
def home(request: HttpRequest) -> Report:
    night = nightly_state()

    if steps := first_steps(night):
        return steps
    cycles, groups, overdue = cycle_decisions(), group_standings(), overdue_work()
    decisions = _decisions(cycles, groups)
    last_run = night.last_good
    assert last_run is not None
    return Report(
        _("Home"),
        _conclusion(len(decisions), cycles.yearly_saving, overdue.count),
        [
            Note(night.warning, "bad", buttons=[run_now_button()]) if night.warning else None,
            Table(
                _("Needs a decision"),
                [Column(_("Subject")), Column(_("Decision")), Column(_("Saving a year"), "money")],
                decisions,
                empty=_("Nothing needs a decision."),
                page_size=10,
            ),
            _groups_table(groups) if groups else None,
            _overdue_table(overdue) if overdue.count else None,
        ],
        figures=_figures(night, cycles, groups, overdue),
        computed=last_run.finished,
        changed_since=last_run.data_changed(),
    )


def _conclusion(decisions: int, saving: float, overdue: int) -> str:
    sentences = [
        ngettext("%(count)s decision is waiting.", "%(count)s decisions are waiting.", decisions)
        % {"count": formats.number(decisions)}
        if decisions
        else _("Nothing needs a decision.")
    ]
    if saving > 0:
        sentences.append(
            _("The recommended cycles would save %(saving)s a year.") % {"saving": formats.money(saving)}
        )
    if overdue:
        sentences.append(
            ngettext("%(count)s order is overdue.", "%(count)s orders are overdue.", overdue)
            % {"count": formats.number(overdue)}
        )
    return " ".join(sentences)


def _figures(
    night: NightlyState, cycles: Decisions, groups: list[Standing], overdue: Overdue
) -> list[Figure]:
    assert night.last_good is not None
    planned = sum(group.planned_fec is not None for group in groups)
    figures = [
        Figure(
            _("Savings on offer"),
            formats.money(cycles.yearly_saving),
            _("a year, from better cycles"),
            tone="good" if cycles.yearly_saving > 0 else "plain",
            url=reverse("reliability:cycles"),
        ),
        Figure(
            _("Groups with a plan"),
            _("%(some)s of %(all)s") % {"some": planned, "all": len(groups)},
            _("within their limits"),
            tone="plain" if planned == len(groups) else "bad",
            url=reverse("planning:plans"),
        )
        if groups
        else None,
        Figure(
            _("Overdue orders"),
            formats.number(overdue.count),
            tone="warning" if overdue.count else "plain",
            url=overdue.url,
        ),
        Figure(
            _("Requests with no order"), formats.number(overdue.waiting_requests), url=overdue.requests_url
        ),
        Figure(
            _("Nightly job"),
            _("Running") if night.active else _("Needs attention") if night.warning else _("Up to date"),
            formats.moment(night.last_good.finished),
            tone="info" if night.active else "bad" if night.warning else "good",
            url=(night.active or night.last_good).get_absolute_url(),
        ),
    ]
    return [figure for figure in figures if figure]


def _decisions(cycles: Decisions, groups: list[Standing]) -> list[list[object]]:
    rows: list[list[object]] = [
        [Link(group.group, group.url), group.decision, None] for group in groups if group.decision
    ]
    for fit in cycles.waiting:
        if fit.recommended_cycle_days is None:
            decision = _("Consider running it to failure.")
        else:
            decision = (
                _("Adopt a cycle of %(days)s days.")
                if fit.wear_out
                else _("No wear-out is shown. If preventive work is kept, do it every %(days)s days.")
            ) % {"days": formats.number(fit.recommended_cycle_days, 0)}
        rows.append([Link(str(fit.family), fit.get_absolute_url()), decision, fit.yearly_saving])
    listed = {fit.pk for fit in cycles.waiting}
    return rows + [
        [Link(str(fit.family), fit.get_absolute_url()), _("Check why its recommended cycle moved."), None]
        for fit in cycles.moved
        if fit.pk not in listed
    ]


def _against(value: float | None, limit: float | None) -> object:
    if value is None or limit is None:
        return value
    return Badge(value, "good" if value <= limit else "bad")


def _groups_table(groups: list[Standing]) -> Table:
    return Table(
        _("FEC and DEC against their limits"),
        [
            Column(_("Group")),
            *(Column(label, "number", 3) for label in (_("FEC this year"), _("FEC planned"), _("FEC limit"))),
            *(Column(label, "number", 2) for label in (_("DEC this year"), _("DEC planned"), _("DEC limit"))),
            Column(_("Cost of the plan"), "money"),
        ],
        groups,
        cells=lambda group: [
            Link(group.group, group.url),
            _against(group.fec, group.fec_limit),
            group.planned_fec,
            group.fec_limit,
            _against(group.dec, group.dec_limit),
            group.planned_dec,
            group.dec_limit,
            group.cost,
        ],
        help=_("Expected values: this year's, the plan's worst year, and next year's limit."),
        page_size=15,
    )


def _overdue_table(overdue: Overdue) -> Table:
    return Table(
        _("Longest overdue"),
        [
            Column(_("Order")),
            Column(_("Due"), "date"),
            Column(pgettext("one piece", "Equipment")),
            Column(_("Description")),
        ],
        overdue.orders,
        cells=lambda order: [
            Link(order.number, reverse("admin:work_order_change", args=[order.pk])),
            order.due,
            order.equipment_tag or order.item,
            order.description,
        ],
        buttons=[Button(_("All overdue orders"), overdue.url)],
    )
