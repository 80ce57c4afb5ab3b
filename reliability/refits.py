"""Refits on demand. They are trials: the nightly result stays as it is."""

import math
from datetime import date, datetime, time
from typing import Any

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from assetmaint.assets.models import Family
from assetmaint.jobs import engine
from assetmaint.jobs.models import Run
from assetmaint.messages import Message, Refused
from reliability.stages import REFIT

EARLIEST = date(1900, 1, 1)


def check_refit(since: date | None, until: date | None, *costs: float | None) -> None:
    today = timezone.localdate()
    if any(day and not EARLIEST <= day <= today for day in (since, until)):
        raise Refused(Message("A refit's dates must lie between the year 1900 and today."))
    if since and until and since > until:
        raise Refused(Message("The first day of a refit cannot be after its last day."))
    if any(cost is not None and not 0 < cost < math.inf for cost in costs):
        raise Refused(Message("A cost must be more than zero."))


@transaction.atomic
def start_refit(
    family: Family,
    user: Any,
    *,
    since: date | None = None,
    until: date | None = None,
    preventive_cost: float | None = None,
    corrective_cost: float | None = None,
) -> Run:
    """Queue a refit over the days from `since` to `until`, both included."""
    check_refit(since, until, preventive_cost, corrective_cost)
    params = {
        "family": family.code,
        "title": str(family),
        "since": since and since.isoformat(),
        "until": until and until.isoformat(),
        "preventive_cost": preventive_cost,
        "corrective_cost": corrective_cost,
    }
    end = until and min(timezone.make_aware(datetime.combine(until, time(23, 59, 59))), timezone.now())
    run = engine.start(REFIT.name, params=params, as_of=end, user=user)
    run.params["next"] = reverse("reliability:family_in_run", args=[family.pk, run.pk])
    run.save(update_fields=["params"])
    return run


def refit_choices(run: Run) -> dict[str, Any]:
    """What was asked of a refit, to fill the form for the next one."""
    return {key: run.params.get(key) for key in ("since", "until", "preventive_cost", "corrective_cost")}
