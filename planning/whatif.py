"""Plans one group under other limits, as a run whose result replaces nothing."""

import math
from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from assetmaint.jobs import engine
from assetmaint.jobs.models import Run, latest_run
from assetmaint.messages import Message, Refused
from assetmaint.network.models import Group

Yearly = Sequence[float | None] | None


@transaction.atomic
def start_what_if(
    group: Group,
    user: Any,
    *,
    years: int,
    interest: float,
    fec: Yearly = None,
    dec: Yearly = None,
    budget: Yearly = None,
    crew_hours: Yearly = None,
    compose: bool = False,
) -> Run:
    """A limit's last value holds for the years after it. The run is as of the nightly one, to compare."""
    from planning.solver import MAX_YEARS

    if not 1 <= years <= MAX_YEARS:
        raise Refused(Message("A plan covers from 1 to {most} years.", most=MAX_YEARS))
    given = {"fec": fec, "dec": dec, "budget": budget, "crew_hours": crew_hours}
    limits = {name: [*values, *[values[-1]] * years][:years] for name, values in given.items() if values}
    amounts = [interest, *(value for values in limits.values() for value in values if value is not None)]
    if not all(math.isfinite(amount) and amount >= 0 for amount in amounts):
        raise Refused(Message("Limits and the interest rate must be numbers that are not negative."))
    if compose and (limits.keys() - {"fec"} or len(set(limits.get("fec", ()))) > 1):
        raise Refused(Message("Composition takes one FEC limit for all years, and no other limit."))

    asked = {"group": group.name, "years": years, "interest": interest, "limits": limits, "compose": compose}
    nightly = latest_run("plans")
    params = {"what_if": asked, "title": _("What-if plan for %(group)s") % {"group": group.name}}
    run = engine.start("what-if", params=params, as_of=nightly.as_of if nightly else None, user=user)
    run.params["next"] = reverse("planning:what-if-result", args=[run.pk])
    run.save(update_fields=["params"])
    return run
