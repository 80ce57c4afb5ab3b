"""The steps that plan one group and compose the company's curve."""

from typing import Any

import numpy as np

from assetmaint.jobs.stages import Context, Save, Unchanged
from assetmaint.messages import Message, Refused
from assetmaint.network.models import Group
from planning.changes import changes_from
from planning.models import CompanyCurve, GroupPlan, PlanStatus
from planning.packing import pack, schedule_of
from planning.records import load_case
from planning.solver import Limits, Part, compose_curve
from planning.studies import Study, Wishes, study


def plan_group(context: Context) -> Save:
    group = Group.objects.filter(name=context.key).first()
    if group is None:
        raise Refused(Message("The group {group} no longer exists.", group=context.key))
    settings, asked = context.settings, context.run.params.get("what_if", {})
    case = load_case(
        group,
        context.run,
        asked.get("years", settings.horizon),
        asked.get("interest", settings.interest),
        Limits(**asked["limits"]) if asked else None,
    )
    wishes = Wishes(
        settings.curve_points, asked.get("compose", False), settings.gap, settings.solve_time_limit
    )
    last = GroupPlan.objects.filter(step=context.step.holder_id).only("status", "reasons").first()
    # Finding nothing in time is not a result to keep: a quieter night may find a plan.
    retry = context.run.pk if last and last.status == PlanStatus.UNKNOWN else None
    for note in case.notes:
        context.warn(note)
    try:
        context.skip_if_unchanged(group.pk, case, wishes, retry)
    except Unchanged:
        for reason in last.reasons if last else ():  # a limit is still out of reach
            context.warn(Message.from_json(reason))
        raise

    found = study(case, wishes, context.progress)
    for reason in found.reasons:
        context.warn(reason)
    if context.run.publishes:
        _announce(context, group, found, last)
    plan = _stored(found)
    plan.step, plan.group = context.step, group

    def save() -> dict[str, Any]:
        plan.save()
        return {"status": plan.status, "cost": plan.cost}

    return save


def _stored(found: Study) -> GroupPlan:
    case, result, summary = found.opened.case, found.opened.result, found.summary()
    unreleased = (found.opened.plan.actions[:, 0] > 0) & ~case.released[:, 0]
    return GroupPlan(
        **{
            key: summary[key]
            for key in ("first_year", "status", "cost", "lower_bound", "initial_fec", "initial_dec")
        },
        worst_fec=max((year["fec"] for year in summary["years"]), default=None),
        worst_dec=max((year["dec"] for year in summary["years"]), default=None),
        fec_limit=summary["limits"]["fec"][0],
        dec_limit=summary["limits"]["dec"][0],
        unreleased=int(unreleased.sum()),
        summary=summary,
        reasons=[reason.to_json() for reason in found.reasons],
        notes=[note.to_json() for note in case.notes],
        data=pack(case, [result, *(point.result for point in found.curve or ())]),
    )


def _announce(context: Context, group: Group, found: Study, last: GroupPlan | None) -> None:
    case, result = found.opened.case, found.opened.result
    had_plan = last is None or last.status in (PlanStatus.OPTIMAL, PlanStatus.BOUNDED)
    if result.plan is None:
        if had_plan:
            reason = found.reasons[0] if found.reasons else ""
            context.announce(Message("Group {group} has no plan. {reason}", group=group.name, reason=reason))
        return
    if not had_plan:
        context.announce(Message("Group {group} can meet its limits again.", group=group.name))
    approval = group.approvals.first()
    if approval and (
        changes := changes_from(approval, schedule_of(case, result.plan.actions), case.calendar)
    ):
        context.log(
            Message(
                "Actions in which the plan of group {group} differs from the approved one: {count:,}.",
                group=group.name,
                count=len(changes),
            )
        )


def compose_company(context: Context) -> Save | None:
    plans = list(
        GroupPlan.objects.of(context.run).select_related("group").defer("data").order_by("group__name")
    )
    # A group whose step failed keeps an older plan, which may be of other years.
    newest = max(plans, key=lambda plan: plan.pk, default=None)
    usable = [plan for plan in plans if plan.curve and newest and plan.terms == newest.terms]
    if not usable:
        return None
    left_out = sorted(
        {*context.run.steps.filter(stage="plans").values_list("key", flat=True)}
        - {plan.group.name for plan in usable}
    )
    context.skip_if_unchanged([plan.pk for plan in usable], left_out)
    parts = [
        Part(plan.summary["customers"], *(np.array([p[key] for p in plan.curve]) for key in ("fec", "cost")))
        for plan in usable
    ]
    points = [
        {
            **{key: float(getattr(each, key)) for key in ("limit", "fec", "cost", "lower_bound")},
            "points": [int(point) + 1 for point in each.points],
        }
        for each in compose_curve(parts, context.settings.curve_points)
    ]
    names = [{"group": plan.group.name, "plan": plan.pk} for plan in usable]
    return CompanyCurve(step=context.step, parts=names, points=points, left_out=left_out).save
