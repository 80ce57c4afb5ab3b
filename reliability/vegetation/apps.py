from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class VegetationConfig(AppConfig):
    name = "reliability.vegetation"
    label = "vegetation"
    verbose_name = _("Vegetation")

    def ready(self) -> None:
        from assetmaint.jobs.changes import watch

        watch("vegetation", self.get_model("FeederYear"))
