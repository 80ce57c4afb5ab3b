"""Sees a run to its end from the command line: on Celery workers if any answer, else on local ones."""

import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from datetime import timedelta

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection

from assetmaint.jobs import engine
from assetmaint.jobs.health import celery_workers_answer
from assetmaint.jobs.models import Run, Step
from assetmaint.jobs.stages import stage_label

Progress = Callable[[float, str], None]
DATABASE_PATIENCE = 60  # seconds
WORKERS_CHECKED_EVERY = 15


def follow(run: Run, show: Progress, workers: int) -> Run:
    from assetmaint.jobs.local import LocalWorkers

    if connection.in_atomic_block or not (workers or settings.REDIS_URL):
        return engine.work_through(run)
    with ExitStack() as stack:
        local, checked, reached = False, -float("inf"), time.monotonic()
        while run.is_active:
            try:
                if not local and time.monotonic() - checked > WORKERS_CHECKED_EVERY:
                    checked = time.monotonic()
                    if local := not _left_to_celery():
                        stack.enter_context(LocalWorkers(workers, only=run))
                time.sleep(0.25)
                run.refresh_from_db()
                show(run.progress, activity(run))
                reached = time.monotonic()
            except (OperationalError, InterfaceError):
                if time.monotonic() - reached > DATABASE_PATIENCE:
                    raise
                connection.close()
    return run


def _left_to_celery() -> bool:
    if not settings.REDIS_URL:
        return False
    if not celery_workers_answer():
        print("No Celery worker answers, so the job runs here.", file=sys.stderr)
        return False
    engine.tend()  # there may be no beat to do it
    engine.send_waiting_steps(resend_after=timedelta(seconds=2 * settings.JOB_TICK_SECONDS))
    return True


def activity(run: Run) -> str:
    """The open stage, with how many of its steps have ended."""
    if not (run.is_active and run.stages_opened):
        return ""
    stage = run.stages[run.stages_opened - 1]
    ended = [
        status not in Step.OPEN for status in run.steps.filter(stage=stage).values_list("status", flat=True)
    ]
    return f"{stage_label(stage)} {sum(ended)}/{len(ended)}" if len(ended) > 1 else stage_label(stage)
