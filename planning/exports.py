"""`export plan` and `export curve`: the current results of every group."""

from collections.abc import Iterable, Sequence
from typing import Any

from assetmaint.jobs.models import latest_run
from assetmaint.messages import Message, Refused
from assetmaint.tables.registry import register_export
from planning.models import GroupPlan
from planning.results import latest_plans, work_rows
from reliability.results import current_errors

Export = tuple[list[str], Iterable[Sequence[Any]]]

WORK = ["network", "item", "year", "action", "section", "kind", "cost", "crew_hours"]
WORK += ["failures_avoided", "fec_avoided", "value", "rate_source", "released"]
CURVE = ["limit", "fec", "cost", "lower_bound", "dec", "preventive_cost"]


def _plans() -> list[GroupPlan]:
    if latest_run("plans") is None:
        raise Refused(Message("There are no plans yet: import a network, then run the nightly job."))
    return list(latest_plans())


def plan_table() -> Export:
    errors = current_errors("plans")
    rows = (
        [plan.group.name, *(row[name] for name in WORK), errors.get(plan.group.name)]
        for plan in _plans()
        for row in work_rows(plan)
    )
    return ["group", *WORK, "error"], rows


def curve_table() -> Export:
    errors = current_errors("plans")
    rows = [
        [plan.group.name, place, *(point[name] for name in CURVE), errors.get(plan.group.name)]
        for plan in _plans()
        for place, point in enumerate(plan.curve, 1)
    ]
    return ["group", "point", *CURVE, "error"], rows


register_export("plan", plan_table)
register_export("curve", curve_table)
