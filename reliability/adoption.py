"""A manager makes a recommended cycle the family's current one."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction

from assetmaint.assets.models import Family
from assetmaint.jobs.changes import mark_changed
from assetmaint.messages import Message, Refused
from reliability.models import Adoption, FamilyFit


def cycle_to_adopt(fit: FamilyFit) -> float | None:
    """In whole days, unless the recommendation is to keep the current cycle."""
    cycle = fit.recommended_cycle_days
    return cycle if cycle is None or cycle == fit.current_cycle_days else float(max(round(cycle), 1))


def why_not_adoptable(fit: FamilyFit) -> Message | None:
    if not fit.is_fitted:
        return Message("This family has no recommended cycle.")
    if not FamilyFit.objects.current().filter(pk=fit.pk).exists():
        return Message("Only the latest nightly result can be adopted. Open the family again to see it.")
    if cycle_to_adopt(fit) == fit.family.current_cycle_days:
        return Message("The family already follows this cycle.")
    if fit.cycle_changed_since:
        return Message("The family's cycle changed after this result. Run the nightly job again first.")
    return None


@transaction.atomic
def adopt_cycle(fit: FamilyFit, user: Any) -> Adoption:
    if not user.has_perm("assets.adopt_cycle"):
        raise PermissionDenied
    # SQLite ignores the row lock, but there this transaction already excludes other writers.
    fit.family = Family.objects.select_for_update().get(pk=fit.family_id)
    if reason := why_not_adoptable(fit):
        raise Refused(reason)
    cycle = cycle_to_adopt(fit)
    Family.objects.filter(pk=fit.family_id).update(current_cycle_days=cycle)
    fit.family.current_cycle_days = cycle
    mark_changed("assets")
    return Adoption.objects.create(
        family=fit.family,
        run_id=fit.run_id,
        user=user,
        previous_cycle_days=fit.current_cycle_days,
        cycle_days=cycle,
    )
