"""The page of an approved plan: releasing its years, and how their orders are going."""

from collections import Counter
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from assetmaint.pages.formats import day, moment
from assetmaint.pages.report import Badge, Button, Column, Link, Note, Report, Table, Tone
from assetmaint.work.models import ACTIVE, OrderStatus
from planning.approvals import PERMISSION
from planning.models import Approval
from planning.packing import unpack
from planning.records import ItemOrder, item_orders
from planning.reports import curves, details, headlines
from planning.reports.common import parents
from planning.reports.diagram import feeder_diagram

ORDER_TONES: dict[str, Tone] = {"planned": "plain", "open": "info", "done": "good", "cancelled": "warning"}

Orders = dict[tuple[str, str, int | None], ItemOrder]


def approval_report(request: HttpRequest, approval: Approval) -> Report:
    unpacked, summary, group = unpack(approval.data), approval.summary, approval.group
    opened, schedule = unpacked.open(), unpacked.schedule()
    newer = group.approvals.filter(pk__gt=approval.pk).defer("data", "summary").first()
    # Where an item has several orders for a year, one that stands hides a cancelled one.
    found = sorted(item_orders(group), key=lambda order: order.status != OrderStatus.CANCELLED)
    orders: Orders = {(o.network, o.item, o.plan_year): o for o in found if o.plan_year in approval.calendar}
    strays = sum(o.status in ACTIVE and schedule.get(key) != o.action for key, o in orders.items())  # type: ignore[arg-type]

    def order_cells(row: Any) -> list[Any]:
        if (order := orders.get((row.network, row.item, row.year))) is None:
            return [None, None, None]
        link = Link(order.number, reverse("admin:work_order_change", args=[order.pk]))
        return [link, order.due, Badge(OrderStatus(order.status).label, ORDER_TONES[order.status])]

    who = {
        "name": _name(approval.approved_by),
        "when": moment(approval.approved_at),
        "day": day(approval.computed_at),
    }
    stray = _("Unfinished orders for these years that are not part of this plan, and still stand: %(count)s.")
    replaced_from = approval.replaced_from()
    replaced = _("A newer approved plan replaces this one from %(year)s on.") % {"year": replaced_from}
    return Report(
        _("Approved plan for %(group)s") % {"group": group.name},
        headlines.conclusion(summary),
        [
            Note(_("%(name)s approved this plan on %(when)s, as it was computed on %(day)s.") % who, "good"),
            Note(replaced, "warning") if newer else None,
            Note(stray % {"count": strays}, "warning") if strays and not newer else None,
            _releases_table(approval, orders, replaced_from),
            details.work_table(
                opened.work, [Column(_("Order")), Column(_("Due"), "date"), Column(_("Status"))], order_cells
            ),
            *curves.yearly_charts(summary),
            details.years_table(summary),
            feeder_diagram(request, opened),
            details.rates_table(opened, summary),
            *details.breakdown_tables(opened),
        ],
        tone="warning" if newer or headlines.years_over_limit(summary) else "good",
        figures=headlines.figures(summary),
        buttons=[Button(_("Open the approved plan"), newer.get_absolute_url())] if newer else [],
        parents=parents(group),
    )


def _name(user: Any) -> str:
    return user.get_full_name() or user.get_username()


def _releases_table(approval: Approval, orders: Orders, replaced_from: int | None) -> Table:
    releases = {release.year: release for release in approval.releases.select_related("released_by")}
    counts = Counter((order.plan_year, order.status) for order in orders.values())
    next_year = next((year for year in approval.calendar if year not in releases), None)
    rows = []
    for figures in approval.summary["years"]:
        year, state = figures["year"], None
        if release := releases.get(year):
            values = {"name": _name(release.released_by), "day": day(release.released_at)}
            state = _("By %(name)s on %(day)s") % values
        elif replaced_from is None or year < replaced_from:
            state = _release_button(approval, year, primary=year == next_year)
        unfinished = sum(counts[year, status] for status in ACTIVE)
        rows.append(
            [
                *(str(year), state, figures["actions"], figures["preventive_cost"], figures["crew_hours"]),
                *(unfinished, counts[year, "done"], counts[year, "cancelled"]),
            ]
        )
    columns = [
        Column(_("Year")),
        Column(_("Release")),
        Column(_("Actions"), "integer"),
        Column(_("Preventive spend"), "money"),
        Column(_("Crew hours"), "number", 0),
        *(Column(label, "integer") for label in (_("Orders to do"), _("Orders done"), _("Orders cancelled"))),
    ]
    explanation = _(
        "Releasing a year creates its work orders, spread over the year with the most valuable first."
    )
    return Table(_("Years to release"), columns, rows, help=explanation)


def _release_button(approval: Approval, year: int, primary: bool) -> Any:
    return Button(
        _("Release %(year)s") % {"year": year},
        reverse("planning:release", args=[approval.pk, year]),
        post=True,
        confirm=_("Create the work orders of %(year)s?") % {"year": year},
        permission=PERMISSION,
        primary=primary,
    )
