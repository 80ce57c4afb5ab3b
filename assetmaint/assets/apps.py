from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class AssetsConfig(AppConfig):
    name = "assetmaint.assets"
    verbose_name = _("Assets")
    default_auto_field = "django.db.models.BigAutoField"
