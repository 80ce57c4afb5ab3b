"""The link audit: how equipment, requests and orders meet, and what is wrong with them."""

from dataclasses import dataclass
from typing import Any

from assetmaint.assets.models import Equipment
from assetmaint.jobs.models import Run, Step
from assetmaint.work.models import Audit, Order, RepeatedOrder, Request
from assetmaint.work.quality import CHECKS, REGIONS, REPEATED_ORDERS, find_repeated_orders


def count_totals() -> dict[str, int]:
    return {
        "equipment": Equipment.objects.count(),
        "requests": Request.objects.count(),
        "orders": Order.objects.count(),
    }


def count_regions() -> dict[str, int]:
    return {region.key: region.records().count() for region in REGIONS}


@dataclass(frozen=True)
class Findings:
    totals: dict[str, int]
    regions: dict[str, int]
    checks: dict[str, int]
    repeated_orders: list[int]

    def store(self, step: Step) -> None:
        # Only the audit on show is ever opened, and it stays on show until this run finishes.
        RepeatedOrder.objects.exclude(audit__in=Audit.objects.current()).delete()
        audit = Audit.objects.create(step=step, totals=self.totals, regions=self.regions, checks=self.checks)
        repeats = (RepeatedOrder(audit=audit, order_id=order) for order in self.repeated_orders)
        RepeatedOrder.objects.bulk_create(repeats, batch_size=5000)


def examine() -> Findings:
    repeated = find_repeated_orders()
    checks = {
        check.key: len(repeated) if check is REPEATED_ORDERS else check.records().count() for check in CHECKS
    }
    return Findings(count_totals(), count_regions(), checks, repeated)


def audit_json(run: Run) -> dict[str, Any] | None:
    counts = Audit.objects.of(run).values("totals", "regions", "checks").first()
    return dict(counts) if counts else None
