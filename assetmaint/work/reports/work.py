"""The Work report."""

import datetime as dt
from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.http import HttpRequest
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assetmaint.assets.models import Family
from assetmaint.messages import Message
from assetmaint.pages import charts, formats
from assetmaint.pages.report import Block, Button, Chart, Column, Figure, Form, Link, Note, Report, Table
from assetmaint.pages.views import page
from assetmaint.work import measures
from assetmaint.work.backlog import Overdue, backlog_url, overdue_work
from assetmaint.work.measures import Finished, Period, Tally, Waiting
from assetmaint.work.models import Crew, OrderKind

COLOURS = {
    "corrective": charts.AMBER,
    "preventive": charts.TEAL,
    "inspection": charts.BLUE,
    "other": charts.GREY,
}


class PeriodForm(forms.Form):
    until = forms.DateField(
        label=gettext_lazy("Twelve months up to"),
        widget=forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d"),
        validators=[MinValueValidator(dt.date(1900, 1, 1)), MaxValueValidator(dt.date(2200, 1, 1))],
    )


@page("work.view_order")
def work_report(request: HttpRequest) -> Report:
    today = timezone.localdate()
    form = PeriodForm(request.GET if "until" in request.GET else None)
    until = form.cleaned_data["until"] if form.is_valid() else measures.latest_work_day(today)
    period = Period.ending_with(until)
    form.initial["until"] = until

    finished = measures.finished_work(period)
    on_time, due = measures.preventive_on_time(period, today)
    backlog = measures.backlog_by_crew(today)
    waiting = sum(each.planned + each.open for each in backlog.values())
    late = overdue_work(today, limit=0)
    crews = dict(Crew.objects.values_list("pk", "name"))
    families = {family.pk: str(family) for family in Family.objects.all()}
    total = finished.total

    blocks: list[Block | None] = [
        _missing_costs(total),
        _monthly_chart(period, finished),
        _backlog_table(backlog, crews, late),
        _age_table(today),
        _tally_table(
            _("By family"), Column(_("Family")), _ranked(finished.by_family, families, _("No equipment"))
        ),
        _tally_table(_("By crew"), Column(_("Crew")), _ranked(finished.by_crew, crews, _("No crew"))),
        _tally_table(
            _("By month"), Column(_("Month")), list(zip(_months(period), finished.by_month, strict=True))
        ),
        Form(_("Another period"), form, _("Show"), method="get"),
    ]
    return Report(
        _("Work"),
        Message(
            "The backlog stands at {waiting:,}, with {overdue:,} overdue. "
            "Orders finished from {first} to {last}: {finished:,}.",
            waiting=waiting,
            overdue=late.count,
            finished=total.orders,
            first=formats.day(period.firsts[0]),
            last=formats.day(period.last_day),
        ),
        blocks,
        tone="warning" if late.count else "plain",
        figures=[
            Figure(_("Backlog"), formats.number(waiting), _("planned or open orders"), url=backlog_url()),
            Figure(
                _("Overdue"), formats.number(late.count), tone="bad" if late.count else "plain", url=late.url
            ),
            Figure(
                _("MTTR (hours)"),
                formats.number(total.mttr, 1),
                Message("Repairs with a start and a finish: {count:,}", count=total.timed_repairs),
            ),
            Figure(
                _("Preventive on time"),
                formats.percent(on_time / due if due else None, 0),
                Message("{on_time:,} of {due:,} with a due date", on_time=on_time, due=due),
            ),
            Figure(_("Cost"), formats.money(total.cost), _("of finished orders")),
        ],
    )


def _missing_costs(total: Tally) -> Note | None:
    if total.costed == total.orders:
        return None
    text = Message(
        "No cost is recorded for {missing:,} of the {orders:,} finished orders, so the totals read low.",
        missing=total.orders - total.costed,
        orders=total.orders,
    )
    return Note(text, "warning", buttons=[Button(_("Data quality"), "/quality/")])


def _months(period: Period) -> list[str]:
    return [date_format(first, "M Y") for first in period.firsts[:-1]]


def _monthly_chart(period: Period, finished: Finished) -> Chart | None:
    """Cost, or the number of orders where none has a cost."""
    if not finished.total.orders:
        return None
    costed = finished.total.costed > 0
    traces = [
        {
            "type": "bar",
            "name": label,
            "x": _months(period),
            "y": [
                (month.cost_by_kind if costed else month.by_kind).get(kind, 0) for month in finished.by_month
            ],
            "marker": {"color": COLOURS[kind]},
        }
        for kind, label in OrderKind.choices
        if finished.total.by_kind.get(kind)
    ]
    return Chart(
        _("Cost by month") if costed else _("Finished orders by month"),
        traces,
        y_title=formats.currency() if costed else _("Orders"),
        layout={"barmode": "relative", "showlegend": True, "xaxis": {"type": "category"}},
    )


def _backlog_table(backlog: Mapping[int | None, Waiting], crews: Mapping[int, str], late: Overdue) -> Table:
    def name(crew: int | None) -> Link:
        if crew is None:
            return Link(_("No crew"), backlog_url("unassigned"))
        return Link(crews[crew], f"{backlog_url()}&crew__id__exact={crew}")

    ranked = sorted(backlog.items(), key=lambda pair: (-pair[1].overdue, -pair[1].planned - pair[1].open))
    counts = [Column(label, "integer") for label in (_("Not started"), _("Under way"), _("Overdue"))]
    return Table(
        _("Backlog by crew"),
        [Column(_("Crew")), *counts],
        [[name(crew), each.planned, each.open, each.overdue] for crew, each in ranked],
        empty=_("No order is planned or open."),
        buttons=[
            Button(
                Message("Requests with no order: {count:,}", count=late.waiting_requests), late.requests_url
            )
        ],
        half=True,
    )


def _age_table(today: dt.date) -> Table:
    bands = [
        _("Not due yet"),
        _("Under 30 days"),
        _("30 to 89 days"),
        _("90 days to a year"),
        _("A year or more"),
        _("No date"),
    ]
    return Table(
        _("Backlog by age"),
        [Column(_("Waiting")), Column(_("Orders"), "integer")],
        list(zip(bands, measures.backlog_by_age(today), strict=True)),
        help=_("Since the request was opened, else since the start, else since the due date."),
        half=True,
    )


def _ranked(
    tallies: Mapping[int | None, Tally], names: Mapping[Any, str], nameless: str
) -> list[tuple[str, Tally]]:
    named = [(names.get(key, nameless), tally) for key, tally in tallies.items()]
    return sorted(named, key=lambda pair: (-(pair[1].cost or 0), -pair[1].orders, pair[0]))


def _tally_table(title: str, first: Column, rows: list[tuple[str, Tally]]) -> Table:
    def cells(row: tuple[str, Tally]) -> list[Any]:
        name, tally = row
        costs = [
            tally.cost_by_kind.get(kind) if tally.costed else None for kind in ("corrective", "preventive")
        ]
        return [name, tally.orders, tally.by_kind.get("corrective", 0), tally.mttr, *costs, tally.cost]

    columns = [
        first,
        Column(_("Orders"), "integer"),
        Column(_("Repairs"), "integer"),
        Column(_("MTTR (hours)"), "number", 1),
        Column(_("Corrective cost"), "money"),
        Column(_("Preventive cost"), "money"),
        Column(_("Total cost"), "money"),
    ]
    return Table(title, columns, rows, cells=cells, empty=_("No order was finished in these months."))
