from typing import Any

from django.core.management.commands import migrate

from assetmaint.jobs.schema import copy_kept_if_changed


class Command(migrate.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        with copy_kept_if_changed():
            super().handle(*args, **options)
