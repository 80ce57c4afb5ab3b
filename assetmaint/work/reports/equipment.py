"""The equipment page."""

from typing import Any

from django.db.models import Count, Q, Sum
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from assetmaint.assets.models import Equipment
from assetmaint.messages import Message
from assetmaint.pages import formats
from assetmaint.pages.report import Block, Button, Column, Custom, Facts, Figure, Link, Report, Table
from assetmaint.pages.views import page
from assetmaint.work.due import Due, next_due
from assetmaint.work.labels import service_badge, status_badge
from assetmaint.work.models import ACTIVE
from assetmaint.work.panels import PANELS
from assetmaint.work.timeline import Event, timeline


@page("assets.view_equipment", "work.view_order", "work.view_request")
def equipment_page(request: HttpRequest, pk: int) -> Report:
    related = ["family", "specification", "parent", "location", "supplier"]
    equipment = get_object_or_404(Equipment.objects.select_related(*related), pk=pk)
    due = next_due(equipment)
    overdue = bool(due and due.date < timezone.localdate())
    work = equipment.orders.exclude(status="cancelled").aggregate(
        repairs=Count("pk", filter=Q(kind="corrective")),
        pending=Count("pk", filter=Q(status__in=ACTIVE)),
        spent=Sum("cost", filter=Q(status="done")),
    )
    orders_url = f"{reverse('admin:work_order_changelist')}?equipment__id__exact={pk}"
    blocks: list[Block | None] = [
        _facts(equipment),
        *(_as_block(panel(request, equipment)) for panel in PANELS),
        _parts(equipment),
        _timeline(equipment),
    ]
    return Report(
        equipment.tag,
        _conclusion(equipment, due, overdue),
        blocks,
        tone="warning" if overdue else "plain",
        figures=[
            _due_figure(due, overdue),
            Figure(
                _("Corrective orders"),
                formats.number(work["repairs"]),
                url=f"{orders_url}&kind__exact=corrective",
            ),
            Figure(_("Planned or open"), formats.number(work["pending"]), url=f"{orders_url}&backlog=all"),
            Figure(_("Cost of finished work"), formats.money(work["spent"]), url=orders_url),
        ],
        buttons=_buttons(equipment),
        parents=[Link(_("Equipment"), reverse("admin:assets_equipment_changelist"))],
    )


def _conclusion(equipment: Equipment, due: Due | None, overdue: bool) -> Message:
    tag = equipment.tag
    if equipment.retired and equipment.retired <= timezone.now():
        return Message("{tag} was retired on {date}.", tag=tag, date=formats.day(equipment.retired))
    if equipment.family.current_cycle_days is None:
        return Message("{tag} has no preventive work due: its family has no cycle.", tag=tag)
    if due is None:
        return Message("{tag} has no preventive work due within its life.", tag=tag)
    if overdue:
        return Message(
            "Preventive work on {tag} has been due since {date}.", tag=tag, date=formats.day(due.date)
        )
    return Message("Preventive work on {tag} is next due on {date}.", tag=tag, date=formats.day(due.date))


def _due_figure(due: Due | None, overdue: bool) -> Figure:
    if due is None:
        return Figure(_("Next due"), formats.NOTHING)
    note: Any = _("No preventive order was ever finished.")
    if due.order:
        note = Message("Order {order} covers it.", order=due.order.number)
    elif due.last_finished:
        note = Message("The last was finished on {date}.", date=formats.day(due.last_finished))
    url = due.order.get_absolute_url() if due.order else ""
    return Figure(_("Next due"), formats.day(due.date), note, tone="bad" if overdue else "plain", url=url)


def _buttons(equipment: Equipment) -> list[Button]:
    def add(label: str, model: str) -> Button:
        url = f"{reverse(f'admin:work_{model}_add')}?equipment={equipment.pk}"
        return Button(label, url, permission=f"work.add_{model}", primary=model == "request")

    edit = reverse("admin:assets_equipment_change", args=[equipment.pk])
    new_work = [] if equipment.retired else [add(_("New request"), "request"), add(_("New order"), "order")]
    return [*new_work, Button(_("Edit"), edit, permission="assets.change_equipment")]


def _facts(equipment: Equipment) -> Facts:
    family, parent = equipment.family, equipment.parent
    pairs = [
        (_("Status"), service_badge(equipment)),
        (_("Description"), equipment.description),
        (_("Family"), Link(str(family), reverse("admin:assets_family_change", args=[family.pk]))),
        (_("Current cycle (days)"), family.current_cycle_days),
        (_("Specification"), equipment.specification),
        (_("Part of"), parent and Link(parent.tag, parent.get_absolute_url())),
        (_("Serial number"), equipment.serial),
        (_("Location"), equipment.location),
        (_("Supplier"), equipment.supplier),
        (_("In service since"), equipment.in_service_from and formats.day(equipment.in_service_from)),
        *((name, str(value)) for name, value in equipment.attributes.items()),
    ]
    return Facts(_("Record"), [(label, value) for label, value in pairs if value], half=True)


def _as_block(panel: Any) -> Block | None:
    if isinstance(panel, Block):
        return panel
    return Custom("", "work/panel.html", {"panel": panel}, half=True) if panel else None


def _parts(equipment: Equipment) -> Table | None:
    parts = equipment.children.select_related("family")
    if not parts.exists():
        return None
    return Table(
        _("Parts"),
        [Column(_("Tag")), Column(_("Family")), Column(_("Status"))],
        parts,
        cells=lambda part: [Link(part.tag, part.get_absolute_url()), str(part.family), service_badge(part)],
    )


def _timeline(equipment: Equipment) -> Table:
    def cells(event: Event) -> list[Any]:
        record = event.record
        link = record and Link(record.number, record.get_absolute_url())
        detail = Truncator(event.detail).chars(200) if record else event.detail
        return [event.when, event.what, link, record and status_badge(record), detail, event.who, event.cost]

    columns = [
        Column(_("When"), "datetime"),
        Column(_("What")),
        Column(_("Number")),
        Column(_("Status")),
        Column(_("Details")),
        Column(_("Who")),
        Column(_("Cost"), "money", 2),
    ]
    return Table(_("Timeline"), columns, timeline(equipment), cells=cells)
