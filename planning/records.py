"""Reads a group's case from the database."""

import datetime as dt
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import pandas as pd
from django.db.models import Value
from django.db.models.functions import Coalesce
from django.utils import timezone

from assetmaint.jobs.models import Run
from assetmaint.messages import Message
from assetmaint.network.models import Group, Item, Kind, Section
from assetmaint.work.models import Order, OrderStatus
from planning.cases import WORK_COLUMNS, Case, GroupTables, build_case
from planning.models import Action, Decision
from planning.solver.problem import MEASURES, Limits
from reliability.results import expected_failures
from reliability.vegetation.rates import rates_for_run


class ItemOrder(NamedTuple):
    """A work order that names an item and an action."""

    network: str
    item: str
    action: str
    plan_year: int | None
    status: str
    worked: dt.datetime | None
    number: str
    due: dt.date | None
    pk: int


def load_case(group: Group, run: Run, years: int, interest: float, limits: Limits | None = None) -> Case:
    """Year 0 is the run's as-of year. Without `limits`, the group's own apply."""
    year_0 = timezone.localtime(run.as_of).year
    items = _items(group, run)
    work, notes = _work(item_orders(group), run.as_of, year_0)
    tables = GroupTables(
        sections=_sections(group),
        kinds=_frame(
            Kind.objects.order_by("name"),
            "failure_rate",
            "ageing",
            "corrective_cost",
            "repair_hours",
            kind="name",
        ),
        actions=_frame(
            Action.objects.order_by("action"),
            "action",
            "multiplier",
            "trims",
            "cost",
            "crew_hours",
            kind="kind__name",
        ),
        items=items,
        decisions=_frame(
            Decision.objects.filter(item__network__group=group).order_by("item", "year", "action"),
            "year",
            "rule",
            network="item__network__name",
            item="item__name",
            action="action__action",
        ),
        work=work,
        forecast=rates_for_run(run) if items["years_since_trim"].notna().any() else None,
        notes=(*notes, *_assumed_kinds(items)),
    )
    calendar = range(year_0 + 1, year_0 + 1 + years)
    return build_case(tables, limits or group_limits(group, calendar), years, interest, calendar[0], year_0)


def group_limits(group: Group, calendar: range) -> Limits:
    """A year without a row keeps the last one's limits, and the years before the first row have none."""
    rows = list(group.limits.order_by("-year"))
    in_force = [next((row for row in rows if row.year <= year), None) for year in calendar]
    return Limits(**{measure: [getattr(row, measure, None) for row in in_force] for measure in MEASURES})


def item_orders(group: Group) -> list[ItemOrder]:
    """The group's orders for items, oldest first. Released ones go by their item's name of today."""
    orders = Order.objects.exclude(action="").annotate(worked=Coalesce("finished", "started"))
    rest = ItemOrder._fields[2:]
    typed = orders.filter(item__gt="", network__in=list(group.networks.values_list("name", flat=True)))
    released = orders.filter(released_work__item__network__group=group)
    rows = [
        *typed.filter(released_work__item=None).values_list("network", "item", *rest),
        *released.values_list("released_work__item__network__name", "released_work__item__name", *rest),
    ]
    return sorted(map(ItemOrder._make, rows), key=lambda order: order.pk)


def _work(
    orders: Iterable[ItemOrder], as_of: dt.datetime, year_0: int
) -> tuple[pd.DataFrame, Sequence[Message]]:
    rows, overdue, yearless = [], 0, 0
    for order in orders:
        if order.status == OrderStatus.CANCELLED:
            continue
        year = order.plan_year
        if order.status == OrderStatus.DONE and (order.worked is None or order.worked <= as_of):
            # Work finished ahead of its plan year counts for that year, or it would be planned again.
            if order.worked:
                year = max(timezone.localtime(order.worked).year, year or 0)
        elif year is not None and year < year_0:
            overdue += 1
            continue
        if year is not None:
            rows.append((order.network, order.item, year, order.action))
        elif order.status != OrderStatus.DONE or order.worked is None:
            yearless += 1
    notes = [
        Message(
            "Orders released for earlier years that are still not finished, and so do not count: {count:,}. "
            "Finish or cancel them.",
            count=overdue,
        ),
        Message(
            "Orders on items that do not count because they have no plan year and were not finished on a "
            "known date: {count:,}. The plan may repeat their work.",
            count=yearless,
        ),
    ]
    return pd.DataFrame(rows, columns=WORK_COLUMNS), [note for note in notes if note.values["count"]]


def _sections(group: Group) -> pd.DataFrame:
    sections = Section.objects.filter(network__group=group).order_by("network", "pk")
    return _frame(
        sections,
        "customers",
        "base_failure_rate",
        "base_repair_hours",
        network="network__name",
        section="name",
        parent=Coalesce("parent__name", Value("")),
    )


def _items(group: Group, run: Run) -> pd.DataFrame:
    items = _frame(
        Item.objects.filter(network__group=group).order_by("network", "pk"),
        "quantity",
        "failure_rate",
        "rate_year",
        "years_since_trim",
        "equipment_id",
        network="network__name",
        section="section__name",
        item="name",
        kind="kind__name",
        equipment=Coalesce("equipment__tag", Value("")),
    )
    expected = expected_failures(run) if items["equipment_id"].notna().any() else {}
    return items.assign(equipment_rate=[expected.get(pk) for pk in items["equipment_id"].tolist()])


def _assumed_kinds(items: pd.DataFrame) -> list[Message]:
    assumed = Kind.objects.filter(assumed=True, name__in=list(items["kind"].unique()))
    names = ", ".join(kind.name for kind in assumed)
    note = Message(
        "These kinds still have starter figures: {kinds}. Enter your own before you spend.", kinds=names
    )
    return [note] if names else []


def _frame(rows: Any, *same: str, **renamed: Any) -> pd.DataFrame:
    return pd.DataFrame(list(rows.values_list(*same, *renamed.values())), columns=[*same, *renamed])
