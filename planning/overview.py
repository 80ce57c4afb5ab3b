"""Where each group stands, and what waits for a manager: for the home page and the list of plans."""

from dataclasses import dataclass

from django.db.models import Max
from django.urls import reverse

from assetmaint.jobs.models import current_steps
from assetmaint.messages import Message
from assetmaint.network.models import Group
from planning.models import Approval, GroupPlan, Release
from planning.results import latest_plans


@dataclass(frozen=True)
class Standing:
    """`fec` and `dec` are this year's, the planned ones the worst year's, and the limits the first year's.

    `status` is the plan's, or "failed" where the last run could not plan the group.
    """

    group: str
    url: str
    status: str
    awaiting: bool
    decision: Message | None
    fec: float | None = None
    dec: float | None = None
    next_fec_untreated: float | None = None
    planned_fec: float | None = None
    planned_dec: float | None = None
    fec_limit: float | None = None
    dec_limit: float | None = None
    cost: float | None = None
    approval: Approval | None = None


def group_standings() -> list[Standing]:
    """Groups without a plan come first, then those that await a decision."""
    errors = {step.key: step.error_message for step in current_steps("plans").exclude(error=None)}
    newest = Approval.objects.order_by().values("group").annotate(newest=Max("pk")).values("newest")
    approvals = {
        each.group_id: each for each in Approval.objects.filter(pk__in=newest).defer("data", "summary")
    }
    releases = {(each.approval_id, each.year): each for each in Release.objects.filter(approval__in=newest)}
    standings = []
    for plan in latest_plans().select_related("step"):
        approval, error = approvals.get(plan.group_id), errors.pop(plan.group.name, None)
        decision = error or _decision(plan, approval, releases)
        standings.append(
            Standing(
                plan.group.name,
                reverse("planning:group", args=[plan.group_id]),
                "failed" if error else plan.status,
                decision is not None,
                decision,
                plan.initial_fec,
                plan.initial_dec,
                plan.summary["do_nothing"]["years"][0]["fec"],
                plan.worst_fec,
                plan.worst_dec,
                plan.fec_limit,
                plan.dec_limit,
                plan.cost,
                approval,
            )
        )
    standings += [
        Standing(group.name, reverse("planning:group", args=[group.pk]), "failed", True, errors[group.name])
        for group in Group.objects.filter(name__in=list(errors))
    ]
    return sorted(standings, key=lambda each: (each.cost is not None, not each.awaiting, each.group))


def _decision(
    plan: GroupPlan, approval: Approval | None, releases: dict[tuple[int, int], Release]
) -> Message | None:
    year = plan.first_year
    # Only an approval's first year is urged: its later years rest on old rates, and are planned afresh.
    if approval and approval.first_year >= year - 1 and (approval.pk, approval.first_year) not in releases:
        return Message("Release the approved work for {year}.", year=approval.first_year)
    release = releases.get((approval.pk, year)) if approval else None
    if plan.cost is None:
        return Message.from_json(plan.reasons[0]) if plan.reasons else None
    if not plan.unreleased:
        return None
    if release is None:
        return Message("Approve the plan for {year}.", year=year)
    if plan.step.started and plan.step.started > release.released_at:
        return Message(
            "Review the new plan. Actions for {year} that have no order yet: {count:,}.",
            year=year,
            count=plan.unreleased,
        )
    return None
