"""Starts Celery's processes from the `assetmaint` command."""

from django.conf import settings
from django.db import connection

from assetmaint.messages import Message, Refused


def start_celery(*arguments: str) -> None:
    if not settings.REDIS_URL:
        raise Refused(
            Message("Set REDIS_URL to use Celery. Without it, `assetmaint serve` runs the jobs itself.")
        )
    from assetmaint.celery import app

    connection.close()  # forked children must not share it
    app.start(["--quiet", *arguments])
