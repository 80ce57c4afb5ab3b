"""Does one step: claims it, works within its time, and stores its result once."""

import logging
import os
import signal
import socket
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import Any

from django.db import Error, InterfaceError, OperationalError, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from assetmaint.jobs.database import forget_lock, reconnect_if_broken, snapshot, try_lock
from assetmaint.jobs.models import LogLine, Step
from assetmaint.jobs.stages import STAGES, Context, Unchanged
from assetmaint.messages import Message, Refused

logger = logging.getLogger(__name__)
ATTEMPTS = 3
REPORT_EVERY = 1.0  # seconds, as are the next two
RESTART_AFTER = 600
SILENT_AFTER = 30  # past the hard limit with its lock still held: its machine froze or was cut off


class Overrun(BaseException):
    """The step's time is up. No `except Exception` can swallow it."""


def hard_limit(step: Step) -> float:
    """Seconds after which a step that has not stopped by itself is killed."""
    return step.time_limit + min(30.0, 2 + step.time_limit / 10)


def execute(step_id: int) -> bool:
    """Returns False if the step was not there to take: ended already, or in other hands."""
    name = f"step-{step_id}"
    with try_lock(name) as taken:
        claimed = taken and Step.objects.filter(pk=step_id, status=Step.Status.WAITING).update(
            status=Step.Status.RUNNING,
            attempt=F("attempt") + 1,
            started=timezone.now(),
            worker=f"{socket.gethostname()}:{os.getpid()}",
        )
        if claimed:
            _attempt(Step.objects.select_related("run", "holder").get(pk=step_id))
    if not Step.objects.filter(pk=step_id, status__in=Step.OPEN).exists():
        forget_lock(name)
    return bool(claimed)


def _attempt(step: Step) -> None:
    context = Context(step)
    try:
        stage = STAGES[step.stage]
        with _reporting(context), _alarm(step.time_limit):
            with _reading(stage.writes):
                save = stage.work(context)
            _complete(context, Step.Status.DONE, save, holder=step.pk)
    except Unchanged:
        summary = step.holder.summary if step.holder else None
        _complete(context, Step.Status.REUSED, lambda: summary, holder=step.holder_id)
    except Overrun:
        if not connection.in_atomic_block:
            connection.close()  # the alarm may have come in the middle of a query
        fail(step, _overrun(step))
    except (OperationalError, InterfaceError) as error:
        reconnect_if_broken()
        _retry(step, Message("The database failed during this step: {cause}", cause=str(error).strip()))
    except Exception as error:
        reconnect_if_broken()
        fail(step, *explain(error))
    _save_lines(context)


def _reading(writes: bool) -> Any:
    if connection.in_atomic_block:  # a savepoint keeps a failed query from spoiling the caller's transaction
        return nullcontext() if writes else transaction.atomic()
    return nullcontext() if writes else snapshot()


def _still_mine(step: Step) -> QuerySet[Step]:
    return Step.objects.filter(pk=step.pk, status__in=Step.OPEN, attempt=step.attempt)


def _complete(context: Context, status: str, save: Any, holder: int | None) -> None:
    step = context.step
    with transaction.atomic():
        if not _still_mine(step).update(status=status, holder=holder, fingerprint=context.fingerprint):
            return
        summary = save() if save else None
        Step.objects.filter(pk=step.pk).update(
            progress=1,
            finished=timezone.now(),
            **({"summary": summary} if isinstance(summary, dict | list) else {}),
        )
        LogLine.objects.bulk_create(context.news)
    logger.info("%s: %s", step, status, extra=_log_fields(step, status))


def explain(error: Exception) -> tuple[Message, str]:
    """What to tell the user, and a traceback if the failure was not an expected one."""
    if isinstance(error, Refused):
        return error.message, ""
    cause = traceback.format_exception_only(error)[-1].strip().replace("\0", "")[:500]
    trace = "".join(traceback.format_exception(error)).replace("\0", "")
    return Message("An unexpected error stopped this step: {cause}", cause=cause), trace


@transaction.atomic
def fail(step: Step, reason: Message, trace: str = "") -> None:
    ending = {"finished": timezone.now(), "progress": 1, "error": reason.to_json()}
    if _still_mine(step).update(status=Step.Status.FAILED, **ending):
        LogLine.about(step, LogLine.Level.ERROR, reason, traceback=trace).save()
        logger.error("%s failed: %s", step, reason, extra=_log_fields(step, "failed"))
        if trace:
            logger.info("%s", trace, extra=_log_fields(step, "failed"))


@transaction.atomic
def _retry(step: Step, reason: Message) -> None:
    if step.attempt >= ATTEMPTS:
        fail(step, reason)
    elif _still_mine(step).update(status=Step.Status.WAITING, sent=None, progress=0):
        LogLine.about(step, LogLine.Level.WARNING, reason).save()
        logger.warning("%s is tried again: %s", step, reason, extra=_log_fields(step, "waiting"))


def recover() -> None:
    """Retry steps whose process died, and fail those that are past their time."""
    for step in Step.objects.filter(status=Step.Status.RUNNING):
        with try_lock(f"step-{step.pk}") as orphaned:
            late = (step.seconds or 0) - step.time_limit
            # Long past its limit, it was not killed for overrunning: the whole site was down.
            if orphaned and not 0 < late < RESTART_AFTER:
                _retry(step, Message("The worker stopped before it had finished this step."))
            elif orphaned or (step.seconds or 0) > hard_limit(step) + SILENT_AFTER:
                fail(step, _overrun(step))


def _overrun(step: Step) -> Message:
    return Message(
        "This step was stopped at its time limit of {seconds} seconds.", seconds=round(step.time_limit)
    )


def _log_fields(step: Step, status: str) -> dict[str, Any]:
    seconds = round(step.seconds or 0, 3)
    return {"run": step.run_id, "stage": step.stage, "key": step.key, "status": status, "seconds": seconds}


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """The soft limit. Native code ignores it, so whoever started this process also kills it."""
    if not hasattr(signal, "setitimer") or threading.current_thread() is not threading.main_thread():
        yield
        return

    def ring(*_: Any) -> None:
        raise Overrun

    previous = signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


@contextmanager
def _reporting(context: Context) -> Iterator[None]:
    """Store progress and the log from a thread, whose connection is outside the step's snapshot."""
    if connection.in_atomic_block:  # no other connection could see the step
        yield
        return
    ended = threading.Event()

    def report() -> None:
        told: tuple[float, Message | None] = (0.0, None)
        while not ended.wait(REPORT_EVERY):
            with suppress(Error):
                reconnect_if_broken()
                _save_lines(context)
                if told != (now := (context.share_done, context.activity)):
                    activity = {"activity": now[1].to_json()} if now[1] else {}
                    _still_mine(context.step).update(progress=now[0], **activity)
                    told = now
        connection.close()

    thread = threading.Thread(target=report, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join(timeout=5)


def _save_lines(context: Context) -> None:
    lines = []
    with suppress(IndexError):
        while True:
            lines.append(context.unsaved_lines.popleft())
    if lines:
        LogLine.objects.bulk_create(lines)
