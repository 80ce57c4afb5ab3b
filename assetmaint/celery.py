"""The Celery application. The database holds every job's state, so a message is only a nudge."""

import os
from typing import Any

from celery import Celery, signals
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "assetmaint.settings")
app = Celery("assetmaint", include=["assetmaint.jobs.tasks"])


@app.add_defaults
def _configuration() -> dict[str, Any]:
    tick = settings.JOB_TICK_SECONDS
    return {
        "broker_url": settings.REDIS_URL or "memory://",
        "broker_connection_retry_on_startup": True,
        "broker_connection_max_retries": None,
        "broker_transport_options": {"socket_connect_timeout": 5, "socket_keepalive": True},
        "task_default_queue": "assetmaint",
        "task_ignore_result": True,
        "task_publish_retry_policy": {"max_retries": 1},
        # With late acknowledgement and no prefetch, a step never waits behind a long one.
        "task_acks_late": True,
        "worker_prefetch_multiplier": 1,
        "worker_cancel_long_running_tasks_on_connection_loss": False,
        "worker_max_memory_per_child": 1_000_000,  # kB; checked between tasks
        "worker_proc_alive_timeout": 60,
        "timezone": settings.TIME_ZONE,
        # The nightly time is a site setting, so beat only asks the workers to look at the clock.
        "beat_schedule": {
            "tick": {"task": "assetmaint.tick", "schedule": tick, "options": {"expires": 3600}}
        },
        "beat_scheduler": "celery.beat:Scheduler",  # keeps no file
    }


@signals.setup_logging.connect
def _keep_django_logging(**_: Any) -> None:
    """Connecting to this signal stops Celery from replacing the log format of the settings."""
