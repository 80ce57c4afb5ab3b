from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules
from django.utils.translation import gettext_lazy as _


class JobsConfig(AppConfig):
    name = "assetmaint.jobs"
    verbose_name = _("Jobs")

    def ready(self) -> None:
        from assetmaint.jobs import changes, checks  # noqa: F401
        from assetmaint.jobs.models import SiteSettings
        from assetmaint.pages import formats

        changes.watch("settings", SiteSettings)
        formats.use_currency(lambda: SiteSettings.load().currency)
        autodiscover_modules("stages")
