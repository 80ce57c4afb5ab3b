from typing import Any

from assetmaint import console
from assetmaint.jobs.launch import start_celery


class Command(console.Command):
    help = "Run Celery's clock, which starts the nightly job and takes up lost work. One is enough."

    def handle(self, *args: Any, **options: Any) -> None:
        start_celery("beat")
