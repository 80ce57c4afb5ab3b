"""Celery tasks. They take ids and are safe to repeat. With no broker, local workers call them directly."""

from datetime import timedelta

from django.conf import settings

from assetmaint.celery import app
from assetmaint.jobs import engine, schedule, steps
from assetmaint.jobs.models import Step


@app.task(name="assetmaint.work_step")
def work_step(step_id: int) -> None:
    if steps.execute(step_id):
        advance_run(Step.objects.get(pk=step_id).run_id)


@app.task(name="assetmaint.advance_run", time_limit=600)
def advance_run(run_id: int) -> None:
    engine.advance(run_id)
    if settings.REDIS_URL:
        engine.send_waiting_steps()


@app.task(name="assetmaint.tick", time_limit=600)
def tick() -> None:
    """Start the night's run if it is due, and take up whatever was lost."""
    schedule.start_if_due()
    engine.tend()
    if settings.REDIS_URL:
        engine.send_waiting_steps(resend_after=timedelta(seconds=2 * settings.JOB_TICK_SECONDS))
