"""Starts runs and moves them from stage to stage.

The database is the queue. Every function here can be called twice, or by two processes at once, with
the effect of one call, so the broker may lose or repeat any message.
"""

import logging
import time
from datetime import date, datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import IntegrityError, InterfaceError, OperationalError, transaction
from django.db.models import F, Q
from django.utils import timezone

from assetmaint.jobs import steps
from assetmaint.jobs.fingerprint import digest
from assetmaint.jobs.models import DataVersion, LogLine, Run, SiteSettings, Step
from assetmaint.jobs.stages import KINDS, STAGES, last_good_holders
from assetmaint.messages import Message

logger = logging.getLogger(__name__)
ABANDONED_AFTER = timedelta(hours=24)


def start(kind: str, **options: Any) -> Run:
    """Queue a run for the workers. While a run of an exclusive kind is active, that one is returned."""
    run, created = create(kind, **options)
    if created and settings.REDIS_URL:
        transaction.on_commit(lambda: send("assetmaint.advance_run", run.pk))
    return run


def run_now(kind: str, **options: Any) -> Run:
    """Do a run in this process."""
    return work_through(create(kind, **options)[0])


def work_through(run: Run) -> Run:
    while advance(run.pk):
        waiting = list(run.steps.filter(status=Step.Status.WAITING).values_list("pk", flat=True))
        if not sum(steps.execute(step_id) for step_id in waiting):
            steps.recover()
            time.sleep(0.2)  # another process holds the open steps
    run.refresh_from_db()
    return run


def create(
    kind: str, *, params: dict[str, Any] | None = None, as_of: date | None = None, user: Any = None
) -> tuple[Run, bool]:
    """The new run and True, or the active run of an exclusive kind and False."""
    definition, params = KINDS[kind], params or {}
    wanted = params.get("stages", definition.stages)
    while True:
        try:
            with transaction.atomic():
                run = Run.objects.create(
                    kind=kind,
                    as_of=_moment(as_of),
                    params=params,
                    settings=SiteSettings.load().to_json(),
                    stages=[name for name in definition.stages if name in wanted and name in STAGES],
                    publishes=definition.publishes,
                    exclusive=definition.exclusive,
                    started_by_id=getattr(user, "pk", None),
                )
            return run, True
        except IntegrityError:
            if not definition.exclusive:
                raise
            if active := Run.objects.filter(kind=kind, status__in=Run.ACTIVE).first():
                return active, False


def _moment(as_of: date | None) -> datetime:
    if as_of is None:
        return timezone.now()
    moment = as_of if isinstance(as_of, datetime) else datetime.combine(as_of, datetime.min.time())
    return moment if timezone.is_aware(moment) else timezone.make_aware(moment)


def advance(run_id: int) -> bool:
    """Open the next stage, or end the run, once no step is open. Returns whether the run is still active."""
    while run := Run.objects.filter(pk=run_id, status__in=Run.ACTIVE).first():
        if run.steps.filter(status__in=Step.OPEN).exists():
            return True
        with transaction.atomic():
            # The conditional update locks the row, and only one of several callers finds it unmoved.
            unmoved = Run.objects.filter(pk=run_id, status__in=Run.ACTIVE, stages_opened=run.stages_opened)
            if run.stages_opened == len(run.stages):
                _end(run, unmoved)
            elif unmoved.update(stages_opened=F("stages_opened") + 1, **_beginning(run)):
                _open_stage(run, run.stages[run.stages_opened])
    return False


def _beginning(run: Run) -> dict[str, Any]:
    fields: dict[str, Any] = {"status": Run.Status.RUNNING, "started": run.started or timezone.now()}
    # Stages that bring records in come first, and what they write is part of what the run reads.
    if all(name in STAGES and STAGES[name].writes for name in run.stages[: run.stages_opened]):
        fields["data_versions"] = DataVersion.current()
    return fields


def _open_stage(run: Run, name: str) -> None:
    # Until a step has a result of its own, the last good one stands for it.
    holders = last_good_holders(name) if run.publishes else {}
    try:
        with transaction.atomic():
            stage = STAGES[name]
            keys = list(dict.fromkeys(str(key) for key in stage.keys(run)))
            limit = stage.time_limit(run) if stage.time_limit else run.site_settings.step_time_limit
    except (OperationalError, InterfaceError):
        raise
    except Exception as error:
        for key in holders or [""]:
            step = Step.objects.create(run=run, stage=name, key=key, holder_id=holders.get(key))
            steps.fail(step, *steps.explain(error))
        return
    Step.objects.bulk_create(
        Step(run=run, stage=name, key=key, time_limit=limit, holder_id=holders.get(key)) for key in keys
    )


def _end(run: Run, unmoved: Any) -> None:
    chores = [name for name, stage in STAGES.items() if stage.housekeeping]
    ended = list(run.steps.exclude(stage__in=chores).values_list("stage", "key", "fingerprint", "error"))
    errors = [error for *_, error in ended if error]
    failed = bool(errors) and len(errors) == len(ended)
    status = Run.Status.FAILED if failed else Run.Status.FINISHED
    if unmoved.update(
        status=status,
        started=run.started or timezone.now(),
        finished=timezone.now(),
        fingerprint=digest(sorted(step[:3] for step in ended)),
        **({"error": errors[0]} if failed else {}),
    ):
        logger.info("Run %s (%s) %s", run.pk, run.kind, status, extra={"run": run.pk, "status": status})


@transaction.atomic
def stop(run: Run, reason: Message) -> bool:
    """End an active run as failed. A step still at work can no longer save its result."""
    ending = {"finished": timezone.now(), "error": reason.to_json()}
    if not Run.objects.filter(pk=run.pk, status__in=Run.ACTIVE).update(status=Run.Status.FAILED, **ending):
        return False
    run.steps.filter(status__in=Step.OPEN).update(status=Step.Status.FAILED, **ending)
    LogLine.objects.create(run=run, level=LogLine.Level.ERROR, content=reason.to_json())
    logger.warning("Run %s stopped: %s", run.pk, reason, extra={"run": run.pk, "status": "failed"})
    return True


def tend() -> None:
    """Take up whatever a dead process or a lost message left behind."""
    steps.recover()
    for run in Run.objects.filter(status__in=Run.ACTIVE):
        if run.created < timezone.now() - ABANDONED_AFTER:
            stop(run, Message("The run was abandoned, because it had not ended after a day."))
        else:
            advance(run.pk)


def send_waiting_steps(resend_after: timedelta | None = None) -> None:
    """Tell the broker of steps that it has not heard of, or may have forgotten."""
    now = timezone.now()
    unsent = Q(sent=None) | Q(sent__lt=now - resend_after) if resend_after else Q(sent=None)
    for step in Step.objects.filter(unsent, status=Step.Status.WAITING).select_related("run"):
        if not Step.objects.filter(unsent, pk=step.pk).update(sent=now):
            continue
        # On Redis 0 goes first: someone's what-if does not wait for a hundred nightly plans.
        priority = 6 if step.run.kind == "nightly" else 0
        if not send("assetmaint.work_step", step.pk, time_limit=steps.hard_limit(step), priority=priority):
            return


def send(task: str, argument: int, **options: Any) -> bool:
    from kombu.exceptions import OperationalError as BrokerError
    from redis import RedisError

    from assetmaint.celery import app

    try:
        app.send_task(task, [argument], **options)
    except (BrokerError, RedisError) as error:
        logger.warning("The broker cannot be reached (%s). The work is sent again at the next tick.", error)
        return False
    return True
