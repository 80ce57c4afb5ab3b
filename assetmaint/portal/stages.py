"""The nightly job: the order of the stages that each app brings."""

from django.utils.translation import gettext_lazy as _

from assetmaint.jobs.mail import send_morning_email
from assetmaint.jobs.prune import tidy_up
from assetmaint.jobs.stages import RunKind, Stage, define, register

register(Stage("email", _("Morning email"), send_morning_email, writes=True, housekeeping=True))
register(Stage("prune", _("Old runs"), tidy_up, writes=True, housekeeping=True))

NIGHTLY = define(
    RunKind(
        "nightly",
        _("Nightly job"),
        stages=("sync", "audit", "fits", "vegetation", "plans", "company", "due_orders", "email", "prune"),
        exclusive=True,
    )
)
