"""Which records a fit used, and which it left out and why."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from assetmaint.assets.models import Repair
from assetmaint.pages import formats
from assetmaint.pages.report import Block, Button, Column, Facts, Link, Report, Table
from assetmaint.work.models import Order
from reliability.details import order_ids
from reliability.models import FamilyFit

FATES = {
    "used": gettext_lazy("Failures in the fit"),
    "unknown_age": gettext_lazy("Failures in the rate only: the age is unknown"),
    "zero_length": gettext_lazy("Failures in the rate only: no time had passed"),
    "same_request": gettext_lazy("Merged: a further order of the same request"),
    "same_failure": gettext_lazy("Merged: too soon after the last failure"),
    "outside_window": gettext_lazy("Left out: a failure outside the time watched"),
    "after_replacement": gettext_lazy("Left out: a failure after the unit's life had ended"),
    "undated": gettext_lazy("Left out: a corrective order with no date"),
    "cancelled": gettext_lazy("Left out: a cancelled corrective order"),
    "preventive_used": gettext_lazy("Preventive orders that renewed equipment"),
    "preventive_no_renewal": gettext_lazy("Left out: preventive work does not renew a replaced unit"),
    "preventive_outside_window": gettext_lazy("Left out: preventive work outside the time watched"),
    "preventive_unfinished": gettext_lazy("Left out: a preventive order that is not done"),
    "preventive_undated": gettext_lazy("Left out: a preventive order with no date"),
}
CHUNK = 5000


def record_blocks(fit: FamilyFit) -> Iterator[Block]:
    summary = fit.summary
    yield Facts(
        _("Records"),
        [
            (_("Repair"), Repair(summary["repair"]).label),
            (_("Watched from"), formats.day(datetime.fromisoformat(summary["records_start"]))),
            (_("Watched until"), formats.day(fit.as_of)),
            (_("Equipment"), formats.number(summary["equipment"])),
            (_("In service"), formats.number(summary["in_service"])),
            (_("In service at an unknown age"), formats.number(summary["unknown_age"])),
            (_("Failures"), formats.number(fit.failures)),
            (_("Failures a year for each unit"), formats.number(fit.failure_rate)),
            (_("Spells"), formats.number(fit.spells)),
            (_("Trend"), _trend(summary["trend"])),
        ],
        buttons=[Button(_("Download the spells"), reverse("reliability:spells", args=[fit.pk]))],
        half=True,
    )
    yield Table(
        _("Orders used and left out"),
        [Column(_("What became of them")), Column(_("Orders"), "integer")],
        [
            [Link(label, reverse("reliability:orders", args=[fit.pk, fate])), summary["orders"][fate]]
            for fate, label in FATES.items()
            if summary["orders"][fate]
        ],
        help=_("Orders linked to no equipment belong to no family: the data quality report lists them."),
        empty=_("This family has no corrective or preventive orders."),
        half=True,
    )


def _trend(trend: dict[str, Any] | None) -> str:
    if trend is None:
        return _("Not tested")
    return {
        "worse": _("Getting worse (p = %(p)s)"),
        "better": _("Getting better (p = %(p)s)"),
        None: _("None shown (p = %(p)s)"),
    }[trend["direction"]] % {"p": formats.number(trend["p_value"], 3)}


class _Orders:
    """Orders by id, read only for the page that is shown."""

    def __init__(self, ids: list[int]) -> None:
        self.ids = ids

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, part: slice) -> Sequence[Order]:
        return list(Order.objects.filter(pk__in=self.ids[part]).select_related("equipment").order_by("-pk"))

    def __iter__(self) -> Iterator[Order]:
        for start in range(0, len(self), CHUNK):
            yield from self[start : start + CHUNK]


def orders_report(fit: FamilyFit, fate: str) -> Report:
    orders = _Orders(order_ids(fit, fate))
    columns = [
        Column(_("Order")),
        Column(pgettext("one piece", "Equipment")),
        Column(_("Request")),
        Column(_("Started"), "datetime"),
        Column(pgettext("moment", "Finished"), "datetime"),
        Column(_("Cost"), "money"),
    ]

    def cells(order: Order) -> list[Any]:
        link = Link(order.number, reverse("admin:work_order_change", args=[order.pk]))
        tag = order.equipment.tag if order.equipment else order.equipment_tag
        return [link, tag, order.request_number, order.started, order.finished, order.cost]

    return Report(
        FATES[fate],
        _("Such orders of %(family)s: %(count)s.")
        % {"family": fit.family, "count": formats.number(len(orders))},
        [Table(_("Orders"), columns, orders, cells=cells)],
        parents=[
            Link(_("Cycles"), reverse("reliability:cycles")),
            Link(str(fit.family), fit.get_absolute_url()),
        ],
        computed=fit.run.finished,
        changed_since=fit.run.data_changed("assets", "work"),
    )
