"""The Data quality report."""

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _

from assetmaint.messages import Message
from assetmaint.pages import formats
from assetmaint.pages.report import Block, Button, Column, Custom, Figure, Link, Note, Report, Table
from assetmaint.pages.views import import_button, page
from assetmaint.work.audit import count_regions, count_totals
from assetmaint.work.models import Audit
from assetmaint.work.quality import CHECKS, REGIONS, Selection

# Where each region's count stands in work/venn.html.
PLACES = {
    "equipment_only": (220, 95),
    "requests_only": (98, 285),
    "orders_only": (342, 285),
    "equipment_and_requests": (152, 183),
    "equipment_and_orders": (288, 183),
    "requests_and_orders": (220, 300),
    "all_three": (220, 222),
}


@page("work.view_order", "work.view_request", "assets.view_equipment")
def data_quality(request: HttpRequest) -> Report:
    audit = Audit.objects.current().select_related("run").first()
    totals, regions = (audit.totals, audit.regions) if audit else (count_totals(), count_regions())
    if not any(totals.values()):
        nothing = _("There are no records to check yet.")
        return Report(_("Data quality"), nothing, buttons=[import_button()], is_report=False)

    usable = regions["all_three"] + regions["equipment_and_orders"]
    blocks: list[Block | None] = [
        Custom(
            _("How the records meet"),
            "work/venn.html",
            {"regions": [(region, regions[region.key], *PLACES[region.key]) for region in REGIONS]},
            help=_("Choose a number to open its records. The circles are not to scale."),
            half=True,
        ),
        _table(_("The seven regions"), REGIONS, regions, half=True),
    ]
    if audit:
        found = [check for check in CHECKS if audit.checks.get(check.key)]
        clean = [check for check in CHECKS if audit.checks.get(check.key) == 0]
        blocks.append(_table(_("To mend"), found, audit.checks, empty=_("No check found anything.")))
        blocks.append(
            _table(_("Checks that found nothing"), clean, audit.checks, folded=True) if clean else None
        )
    else:
        later = _("Duplicates, dates and costs are checked by the nightly job, which has not run yet.")
        blocks.append(Note(later, buttons=[Button(_("Runs"), "/runs/", permission="jobs.view_run")]))
    return Report(
        _("Data quality"),
        _conclusion(totals["orders"], usable, regions["all_three"]),
        blocks,
        tone="warning" if usable < 0.9 * totals["orders"] else "plain",
        figures=[
            Figure(_("Equipment"), formats.number(totals["equipment"])),
            Figure(_("Requests"), formats.number(totals["requests"])),
            Figure(_("Orders"), formats.number(totals["orders"])),
            Figure(_("Orders with no equipment"), formats.number(totals["orders"] - usable)),
        ],
        computed=audit.run.finished if audit else None,
        changed_since=bool(audit and audit.run.data_changed("assets", "work")),
    )


def _conclusion(orders: int, usable: int, linked: int) -> Message:
    if not orders:
        return Message("There are no orders yet, so no failure can be counted.")
    return Message(
        "{usable:.1%} of the {orders:,} orders are linked to equipment, as the fits need, "
        "and {linked:.1%} to both equipment and a request.",
        orders=orders,
        usable=usable / orders,
        linked=linked / orders,
    )


def _table(title: str, selections: list[Selection], counts: dict[str, int], **options: Any) -> Table:
    return Table(
        title,
        [Column(_("Records")), Column(_("Count"), "integer"), Column(_("Why it matters"))],
        [[Link(each.label, each.url), counts[each.key], each.effect] for each in selections],
        **options,
    )
