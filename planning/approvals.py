"""A manager approves a plan, or a point of its curve."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction

from assetmaint.network.models import Group
from planning.models import Approval, GroupPlan
from planning.results import no_such_point

PERMISSION = "planning.approve_plan"


def lock_group(group_id: int, user: Any) -> Group:
    """Managers take turns at a group's approvals and releases. On SQLite, all transactions take turns."""
    if not user.has_perm(PERMISSION):
        raise PermissionDenied
    return Group.objects.select_for_update(no_key=True).get(pk=group_id)


@transaction.atomic
def approve(plan: GroupPlan, user: Any, point: int | None = None) -> Approval:
    """It replaces the group's earlier approval, whose orders stand. Approving twice approves once."""
    from planning.packing import pack, unpack

    group, point = lock_group(plan.group_id, user), point or None
    in_force = group.approvals.first()
    if in_force and (in_force.run_id, in_force.point) == (plan.run_id, point):
        return in_force
    unpacked = unpack(plan.data)
    if not unpacked.has_plan(point or 0):
        raise no_such_point(point or 0)
    opened = unpacked.open(point or 0)
    return Approval.objects.create(
        group=group,
        run_id=plan.run_id,
        point=point,
        first_year=plan.first_year,
        years=opened.case.problem.years,
        cost=opened.plan.cost,
        approved_by=user,
        computed_at=plan.step.finished or plan.run.created,
        summary=opened.summary(),
        data=pack(opened.case, [opened.result]),
    )
