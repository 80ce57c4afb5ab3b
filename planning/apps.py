from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PlanningConfig(AppConfig):
    name = "planning"
    verbose_name = _("Planning")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        from assetmaint.jobs.changes import watch
        from planning.models import Action, Decision, Limit

        watch("planning", Action, Limit, Decision)
