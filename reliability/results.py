"""What the other apps read of the stored fits."""

from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from assetmaint.assets.models import Family
from assetmaint.jobs.models import Run, current_steps
from reliability.models import EquipmentRisk, FamilyFit


def latest_fits() -> QuerySet[FamilyFit]:
    return FamilyFit.objects.current().select_related("family").order_by("family__code")


def families_json(run: Run) -> list[dict[str, Any]]:
    """Each family's object in `nightly --json`. One whose step failed has its error, not an older fit."""
    errors = {step.key: str(step.error_message) for step in run.steps.filter(stage="fits") if step.error}
    fits = FamilyFit.objects.of(run).exclude(family__code__in=errors)
    names = dict(Family.objects.filter(code__in=errors).values_list("code", "name"))
    failed = [_failed(code, names.get(code, ""), error) for code, error in errors.items()]
    return sorted([*fits.values_list("summary", flat=True), *failed], key=lambda family: family["code"])


def _failed(code: str, name: str, error: str) -> dict[str, Any]:
    """It keeps the keys that scripts read from every family."""
    return {
        "code": code,
        "name": name,
        "status": "failed",
        "error": error,
        **dict.fromkeys(("failures", "spells", "best", "failure_rate")),
        **dict.fromkeys(("current_cycle_days", "costs", "saving")),
        "fits": dict.fromkeys(("exponential", "weibull", "lognormal")),
        "cycles": dict.fromkeys(("cutoff", "economic", "recommended", "basis")),
        "gap_method": dict.fromkeys(("gaps", "best", "cycle")),
        "notes": [error],
        "warnings": [error],
    }


def current_errors(stage: str) -> dict[str, str]:
    """By key, why the latest step failed. The current result of such a key is an older run's."""
    return {step.key: str(step.error_message) for step in current_steps(stage) if step.error}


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
