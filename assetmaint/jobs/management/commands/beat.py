import os
from typing import Any

from assetmaint import console
from assetmaint.jobs.launch import start_celery


class Command(console.Command):
    help = "Run Celery's clock, which starts the nightly job and takes up lost work. One is enough."

    def handle(self, *args: Any, **options: Any) -> None:
        os.environ["CELERY_SKIP_CHECKS"] = "1"  # they would load pandas into a process that only keeps time
        start_celery("beat")
