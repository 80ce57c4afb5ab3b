from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ReliabilityConfig(AppConfig):
    name = "reliability"
    verbose_name = _("Reliability")

    def ready(self) -> None:
        from assetmaint.work.panels import register_panel
        from reliability.reports.risk import risk_panel

        register_panel(risk_panel)
