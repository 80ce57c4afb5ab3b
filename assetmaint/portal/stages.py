"""The nightly job: the order of the stages that each app brings."""

from django.utils.translation import gettext_lazy as _

from assetmaint.jobs.stages import RunKind, define

NIGHTLY = define(
    RunKind(
        "nightly",
        _("Nightly job"),
        stages=("sync", "audit", "fits", "vegetation", "plans", "due_orders", "email", "prune"),
        exclusive=True,
    )
)
