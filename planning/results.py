"""Stored plans, for other apps. Unpacking one loads pandas and the solver, so that is left until needed."""

from typing import Any

from django.db.models import QuerySet

from assetmaint.jobs.models import Run, Step
from assetmaint.messages import Message, Refused
from planning.models import Approval, CompanyCurve, GroupPlan


def latest_plans() -> QuerySet[GroupPlan]:
    return _listed(GroupPlan.objects.current())


def _listed(plans: QuerySet[GroupPlan]) -> QuerySet[GroupPlan]:
    return plans.select_related("group").defer("data").order_by("group__name")


def no_such_point(point: int) -> Refused:
    if point:
        return Refused(Message("This curve has no point {point}.", point=point))
    return Refused(Message("No plan meets these limits. Choose a point of the curve instead."))


def work_rows(stored: GroupPlan | Approval, point: int | None = None) -> list[dict[str, Any]]:
    """The work list of a plan, or of a point of its curve, by year and most valuable first."""
    from planning.packing import unpack
    from planning.plans import rows_of

    unpacked = unpack(stored.data)
    if point and not unpacked.has_plan(point):
        raise no_such_point(point)
    return rows_of(unpacked.open(point or 0).work)


def summaries(run: Run) -> list[dict[str, Any]]:
    return [{"group": plan.group.name, **plan.summary} for plan in _computed(run)]


def _computed(run: Run) -> QuerySet[GroupPlan]:
    """Without the older plans that stand in for steps that failed."""
    failed = run.steps.filter(stage="plans", status=Step.Status.FAILED)
    return _listed(GroupPlan.objects.of(run)).exclude(group__name__in=failed.values("key"))


def plans_json(run: Run) -> list[dict[str, Any]]:
    """Each group's object in `nightly --json`. A group whose step failed has its error and no figures."""
    errors = {step.key: step.error_message for step in run.steps.filter(stage="plans") if step.error}
    figures = dict.fromkeys(("cost", "lower_bound", "seconds", "initial_fec", "initial_dec", "lowest_fec"))
    documents = [_document(plan) for plan in _computed(run)]
    documents += [
        {"group": key, "status": "failed", "error": str(error), **figures, "years": [], "curve": []}
        for key, error in errors.items()
    ]
    return sorted(documents, key=lambda document: document["group"])


def _document(plan: GroupPlan) -> dict[str, Any]:
    from planning.changes import changes_from
    from planning.documents import breakdown
    from planning.packing import unpack
    from planning.plans import rows_of

    unpacked, approval = unpack(plan.data), plan.group.approvals.first()
    document = {"group": plan.group.name, **plan.summary, "changes": None}
    if approval and unpacked.has_plan(0):
        changes = changes_from(approval, unpacked.schedule(), unpacked.case.calendar)
        document["changes"] = [change._asdict() for change in changes]
    return document | {name: rows_of(frame) for name, frame in breakdown(unpacked.open()).items()}


def company_json(run: Run) -> dict[str, Any] | None:
    if (curve := CompanyCurve.objects.of(run).first()) is None:
        return None
    return {
        "groups": [part["group"] for part in curve.parts],
        "left_out": curve.left_out,
        "curve": curve.points,
    }
