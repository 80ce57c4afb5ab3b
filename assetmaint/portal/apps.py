from django.apps import AppConfig
from django.db.models.signals import post_migrate


class PortalConfig(AppConfig):
    name = "assetmaint.portal"

    def ready(self) -> None:
        from assetmaint.portal.roles import create_roles

        post_migrate.connect(create_roles, dispatch_uid="roles")
