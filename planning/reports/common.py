"""What the plan pages share."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from assetmaint.jobs.models import Run
from assetmaint.network.models import Group
from assetmaint.pages.report import Badge, Link, Tone
from planning.models import PlanStatus

# Linked equipment takes its rate from the fits, so assets and work count too.
TOPICS = ("network", "planning", "work", "assets", "vegetation", "settings")
TONES: dict[str, Tone] = {"optimal": "good", "bounded": "good", "infeasible": "bad", "unknown": "warning"}


def freshness(run: Run | None) -> dict[str, Any]:
    return {"computed": run.finished, "changed_since": run.data_changed(*TOPICS)} if run else {}


def parents(group: Group | None = None) -> list[Link]:
    links = [Link(_("Plans"), reverse("planning:plans"))]
    return [*links, Link(group.name, reverse("planning:group", args=[group.pk]))] if group else links


def status_badge(status: str) -> Badge:
    return Badge(PlanStatus(status).label, TONES[status]) if status in TONES else Badge(_("Failed"), "bad")


def is_over(value: float | None, limit: float | None) -> bool:
    """With the solver's tolerance for rounding, so that a plan exactly at its limit is within it."""
    return value is not None and limit is not None and value > limit * (1 + 1e-9)


def against(value: float | None, limit: float | None) -> Any:
    return Badge(value, "bad") if is_over(value, limit) else value
