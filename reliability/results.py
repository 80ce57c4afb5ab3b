"""What the other apps read of the stored fits."""

from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from assetmaint.jobs.models import Run
from reliability.models import EquipmentRisk, FamilyFit


def latest_fits() -> QuerySet[FamilyFit]:
    return FamilyFit.objects.current().select_related("family").order_by("family__code")


def families_json(run: Run) -> list[dict[str, Any]]:
    return list(FamilyFit.objects.of(run).order_by("family__code").values_list("summary", flat=True))


def expected_failures(run: Run | None = None) -> dict[int, float]:
    """Failures expected in the as-of year, by id, for equipment in service with a fit and a known age."""
    fits = FamilyFit.objects.as_seen_by(run) if run else FamilyFit.objects.current()
    risks = EquipmentRisk.objects.filter(fit__in=fits)
    rates = risks.values_list("equipment_id", "failures_this_year")
    return {equipment: rate for equipment, rate in rates if rate is not None}


@dataclass(frozen=True)
class Decisions:
    waiting: list[FamilyFit]  # the largest saving first
    moved: list[FamilyFit]

    @property
    def yearly_saving(self) -> float:
        return sum(max(fit.yearly_saving or 0.0, 0.0) for fit in self.waiting)


def cycle_decisions(fits: list[FamilyFit] | None = None) -> Decisions:
    fits = list(latest_fits().defer("summary", "notes")) if fits is None else fits
    waiting = sorted((fit for fit in fits if fit.awaits_decision), key=lambda fit: -(fit.yearly_saving or 0))
    return Decisions(waiting, [fit for fit in fits if fit.moved])
