"""The nightly job from the command line, and its result as one document."""

from datetime import date
from typing import Any

from assetmaint.jobs import engine
from assetmaint.jobs.follow import Progress, follow
from assetmaint.jobs.models import Run, Step
from assetmaint.jobs.stages import STAGES
from assetmaint.messages import Message


def run_nightly(show: Progress, *, as_of: date | None, force: bool, workers: int) -> Run:
    """A run that is already active may have other settings, so it is seen to its end first."""
    while True:
        run, created = engine.create("nightly", as_of=as_of, params={"force": True} if force else None)
        try:
            run = follow(run, show, workers)
        except KeyboardInterrupt:
            if created:
                engine.stop(run, Message("The run was interrupted at the command line."))
            raise
        if created:
            return run


def document(run: Run) -> dict[str, Any]:
    steps = list(run.steps.all())
    result: dict[str, Any] = {
        "run": run.pk,
        "status": run.status,
        "as_of": run.as_of.isoformat(),
        "seconds": run.seconds,
        "unchanged_steps": sum(step.status == Step.Status.REUSED for step in steps),
        "failed_steps": [
            {"stage": step.stage, "key": step.key, "error": str(step.error_message)}
            for step in steps
            if step.status == Step.Status.FAILED
        ],
        "families": [],
        "plans": [],
    }
    for name in run.stages:
        if report := STAGES[name].report:
            result |= report(run)
    return result
