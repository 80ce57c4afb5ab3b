"""The page of one stored plan, or of one point of its curve."""

from typing import Any

import numpy as np
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from assetmaint.jobs.models import latest_run
from assetmaint.pages.formats import money, number
from assetmaint.pages.report import Badge, Block, Button, Column, Note, Report, Table, Tone
from planning.approvals import PERMISSION
from planning.changes import changes_from
from planning.models import Approval, GroupPlan
from planning.packing import unpack
from planning.plans import OpenPlan
from planning.reports import curves, details, headlines
from planning.reports.common import TONES, freshness, parents
from planning.reports.diagram import feeder_diagram
from planning.reports.groups import failure_note
from planning.reports.whatif import form_like, what_if_block
from planning.results import latest_plans
from planning.studies import FEC_STEP


def plan_report(request: HttpRequest, stored: GroupPlan, point: int) -> Report:
    unpacked, group = unpack(stored.data), stored.group
    opened, found = unpacked.open(point), unpacked.has_plan(point)
    summary = stored.summary | opened.summary() if point else stored.summary
    nightly = latest_plans().filter(group=group).first()
    is_current = nightly is not None and nightly.pk == stored.pk
    approval = group.approvals.first()
    is_approved = approval is not None and (approval.run_id, approval.point or 0) == (stored.run_id, point)
    path = stored.get_absolute_url()

    changes = None
    if approval and found and not is_approved and set(approval.calendar) & set(opened.case.calendar):
        changes = details.changes_table(
            changes_from(approval, unpacked.schedule(point), opened.case.calendar)
        )
    reasons = [] if found else stored.reasons
    blocks: list[Block | None] = [
        failure_note(group) if is_current else _standing_note(stored, summary, nightly),
        *(Note(reason, "bad") for reason in reasons[1:]),
        *_cautions(opened, stored),
        curves.trade_off_chart(stored, opened, path),
        *curves.yearly_charts(summary),
        details.years_table(summary),
        changes,
        feeder_diagram(request, opened),
        _work_table(opened) if found else None,
        details.rates_table(opened, summary),
        *details.breakdown_tables(opened),
        curves.points_table(stored, path),
        what_if_block(group, form_like(stored.summary)) if request.user.has_perm("jobs.start_run") else None,
    ]
    step = _step_on_curve(stored.curve, point) if point else stored.summary["fec_step"]
    tone: Tone = "warning" if headlines.years_over_limit(summary) else TONES[summary["status"]]
    return Report(
        _title(stored, point),
        headlines.conclusion(summary) if found else next(iter(reasons), _("No plan meets these limits.")),
        blocks,
        tone=tone,
        figures=[*headlines.figures(summary), *headlines.lower_fec_figure(step)],
        buttons=_buttons(stored, point, summary, approval, can_approve=found and not is_approved),
        parents=parents(None if is_current and not point else group),
        **freshness(latest_run("plans") if is_current and not blocks[0] else stored.run),
    )


def _title(stored: GroupPlan, point: int) -> str:
    values = {"group": stored.group.name, "point": point}
    if point:
        return _("%(group)s, point %(point)s of the curve") % values
    return (_("Plan for %(group)s") if stored.run.publishes else _("What-if plan for %(group)s")) % values


def _standing_note(stored: GroupPlan, summary: dict[str, Any], nightly: GroupPlan | None) -> Note:
    if stored.run.publishes:
        return Note(_("A later run has replaced this plan."), "warning")
    if nightly is None or nightly.cost is None or summary["cost"] is None or nightly.terms != stored.terms:
        return Note(_("This is a what-if plan. The nightly plan stays as it is."))
    values = {"cost": money(nightly.cost), "fec": number(nightly.worst_fec)}
    return Note(
        _("This is a what-if plan. The nightly plan stays as it is: %(cost)s for a FEC of %(fec)s.") % values
    )


def _cautions(opened: OpenPlan, stored: GroupPlan) -> list[Note]:
    notes = [Note(note, "warning") for note in opened.case.notes]
    if opened.result.timed_out and opened.result.plan:
        notes.append(Note(_("The time limit stopped the search, so a cheaper plan may exist."), "warning"))
    if (joint := stored.summary.get("joint_cost")) is not None:
        text = _("Planned as one problem instead of composed, the group meets this limit for %(cost)s.")
        notes.append(Note(text % {"cost": money(joint)}))
    return notes


def _step_on_curve(curve: list[dict[str, Any]], point: int) -> dict[str, Any]:
    """A page must not solve, so a lower FEC is priced between the curve's neighbouring points."""
    chosen = curve[point - 1]
    fec, cost = zip(*sorted((each["fec"], each["cost"]) for each in curve), strict=True)
    if (lower := chosen["fec"] - FEC_STEP) < fec[0]:
        return {"step": FEC_STEP, "status": "infeasible", "extra_cost": None}
    extra = max(float(np.interp(lower, fec, cost)) - chosen["cost"], 0.0)
    return {"step": FEC_STEP, "status": "estimated", "extra_cost": extra}


def _work_table(opened: OpenPlan) -> Table:
    any_released = bool(opened.case.released.any())
    return details.work_table(
        opened.work,
        [Column(_("Rate from")), *[Column(_("Order"))] * any_released],
        lambda row: [
            details.SOURCES[row.rate_source],
            *[Badge(_("Released"), "info") if row.released else None] * any_released,
        ],
    )


def _buttons(
    stored: GroupPlan, point: int, summary: dict[str, Any], approval: Approval | None, can_approve: bool
) -> list[Button]:
    buttons = [Button(_("Open the approved plan"), approval.get_absolute_url())] if approval else []
    if can_approve:
        if headlines.years_over_limit(summary):
            question = _("This plan breaks the FEC limit. Approve it anyway?")
        elif approval:
            question = _(
                "Approve this plan in place of the approved one? Orders already released will stand."
            )
        else:
            question = _("Approve this plan? No orders are created until you release a year.")
        url = reverse("planning:approve", args=[stored.pk])
        options: dict[str, Any] = {
            "fields": {"point": str(point)},
            "confirm": question,
            "permission": PERMISSION,
        }
        buttons.insert(0, Button(_("Approve this plan"), url, post=True, primary=True, **options))
    return buttons
