"""This app's parts of the nightly job."""

from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assetmaint.jobs.models import Run
from assetmaint.jobs.stages import Context, Save, Stage, register
from assetmaint.messages import Message
from assetmaint.work.audit import audit_json, examine
from assetmaint.work.due import raise_due_orders


def _linked(audit: dict[str, Any]) -> Message:
    return Message(
        "{linked:,} of {orders:,} orders are linked to both a request and equipment.",
        linked=audit["regions"]["all_three"],
        orders=audit["totals"]["orders"],
    )


def audit_links(context: Context) -> Save:
    findings = examine()
    context.log(_linked(vars(findings)))
    return lambda: findings.store(context.step)


def show_audit(run: Run) -> list[str]:
    return [str(_linked(audit))] if (audit := audit_json(run)) else []


def raise_orders(context: Context) -> Save:
    raised = raise_due_orders(timezone.localdate(context.run.as_of), context.settings.due_within_days)
    if raised:
        context.announce(Message("Preventive orders raised: {count:,}.", count=raised))
    return lambda: {"raised": raised}


def count_raised(run: Run) -> dict[str, Any]:
    summaries = run.steps.filter(stage="due_orders").values_list("summary", flat=True)
    return {"due_orders": sum(summary["raised"] for summary in summaries if summary)}


register(
    Stage(
        "audit", _("Link audit"), audit_links, report=lambda run: {"audit": audit_json(run)}, show=show_audit
    )
)
# It marks no data as changed: planned work enters no fit, and every report would look stale at once.
register(Stage("due_orders", _("Due preventive orders"), raise_orders, report=count_raised, writes=True))
