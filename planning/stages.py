"""Planning's part of the nightly job, and the what-if run. The solver loads only when a step needs it."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext_lazy as _

from assetmaint.console import readable_table
from assetmaint.jobs.models import Run
from assetmaint.jobs.stages import Context, RunKind, Save, Stage, define, register
from assetmaint.network.models import Group
from planning.console import groups_table, years_table
from planning.results import company_json, plans_json, summaries

# Beside the curve's points: the plan, its diagnosis, the curve's two ends and the lower FEC.
OTHER_SOLVES = 6
GROUPS_SHOWN_BY_YEAR = 5


def _groups(run: Run) -> list[str]:
    if asked := run.params.get("what_if"):
        return [asked["group"]]
    groups = Group.objects.filter(networks__sections__isnull=False).distinct()
    return list(groups.values_list("name", flat=True))


def _time_limit(run: Run) -> float:
    """Room for every solve to use its own limit, since stopping the step would lose them all."""
    settings = run.site_settings
    return max(settings.step_time_limit, (settings.curve_points + OTHER_SOLVES) * settings.solve_time_limit)


def _plan(context: Context) -> Save:
    from planning.nightly import plan_group

    return plan_group(context)


def _compose(context: Context) -> Save | None:
    from planning.nightly import compose_company

    return compose_company(context)


def _show(run: Run) -> Iterator[Any]:
    if plans := summaries(run):
        yield readable_table(*groups_table(plans))
    for plan in plans if len(plans) <= GROUPS_SHOWN_BY_YEAR else ():
        if plan["years"]:
            yield readable_table(*years_table(f"Plan of {plan['group']}", plan))


register(
    Stage(
        "plans",
        _("Network plans"),
        work=_plan,
        keys=_groups,
        report=lambda run: {"plans": plans_json(run)},
        show=_show,
        time_limit=_time_limit,
    )
)
register(
    Stage(
        "company",
        _("Company curve"),
        work=_compose,
        keys=lambda run: [""] if run.steps.filter(stage="plans").exists() else [],
        report=lambda run: {"company": company_json(run)},
        housekeeping=True,
    )
)
define(RunKind("what-if", _("What-if plan"), stages=("plans",), publishes=False))
