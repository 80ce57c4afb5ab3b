from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class AssetsConfig(AppConfig):
    name = "assetmaint.assets"
    verbose_name = _("Assets")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        from assetmaint.jobs.changes import watch

        watch("assets", self.get_model("Family"), self.get_model("Equipment"))
