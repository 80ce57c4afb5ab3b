"""Whether the site can be trusted this morning."""

from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.db import Error
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assetmaint.jobs.models import Heartbeat, Run, Step
from assetmaint.pages import formats

STALE_AFTER = timedelta(days=1)


@dataclass(frozen=True)
class NightlyState:
    last_good: Run | None
    active: Run | None
    warning: str | None


def nightly_state() -> NightlyState:
    runs = Run.objects.filter(kind="nightly")
    last_ended = runs.exclude(status__in=Run.ACTIVE).first()
    last_good = runs.filter(status=Run.Status.FINISHED).first()
    active = runs.filter(status__in=Run.ACTIVE).first()
    return NightlyState(last_good, active, _warning(last_good, last_ended, active))


def _warning(last_good: Run | None, last_ended: Run | None, active: Run | None) -> str | None:
    now = timezone.now()
    # Tonight's run ends a day after last night's, give or take its own length.
    under_way = active and active.started and now - active.started < timedelta(hours=1)
    if last_good and last_good.finished and now - last_good.finished > STALE_AFTER and not under_way:
        return _(
            "The last good nightly run ended on %(moment)s, over a day ago. Its numbers may be stale."
        ) % {"moment": formats.moment(last_good.finished)}
    if last_ended and last_ended != last_good:
        return _("The last nightly run failed: %(reason)s") % {"reason": formats.say(last_ended.error or "")}
    if failed := last_good and last_good.steps.filter(status=Step.Status.FAILED).count():
        return ngettext(
            "%(count)d step of the last nightly run failed. Its earlier result, if any, is still shown.",
            "%(count)d steps of the last nightly run failed. Their earlier results, if any, are still shown.",
            failed,
        ) % {"count": failed}
    return None


def scheduler_is_alive() -> bool:
    """A tick waits for a free worker, so a step at work is a sign of life too."""
    since = timezone.now() - timedelta(seconds=max(120, 4 * settings.JOB_TICK_SECONDS))
    return Heartbeat.objects.filter(seen__gt=since).exists() or any(
        (step.seconds or 0) < step.time_limit for step in Step.objects.filter(status=Step.Status.RUNNING)
    )


def celery_workers_answer() -> bool:
    from assetmaint.celery import app

    return _broker_answers() and bool(app.control.ping(timeout=3, limit=1))


def _broker_answers() -> bool:
    import redis

    try:
        with redis.Redis.from_url(settings.REDIS_URL, socket_connect_timeout=2, socket_timeout=2) as broker:
            return bool(broker.ping())
    except (redis.RedisError, ValueError):
        return False


def checks() -> dict[str, str]:
    """A word for each part: "ok", or what is wrong. Anyone may read it, so it names no record or host."""
    found = {"broker": "ok" if _broker_answers() else "unreachable"} if settings.REDIS_URL else {}
    try:
        found["scheduler"] = "ok" if scheduler_is_alive() else "silent"
        found["nightly"] = _nightly_word()
    except Error:
        return {"database": "unreachable"} | found
    return {"database": "ok"} | found


def _nightly_word() -> str:
    state = nightly_state()
    if not state.warning:
        return "ok" if state.last_good else "never run"
    ended = state.last_good.finished if state.last_good else None
    return "stale" if ended and timezone.now() - ended > STALE_AFTER else "failed"


def verdict(found: dict[str, str]) -> str:
    if found["database"] != "ok":
        return "down"
    return "ok" if set(found.values()) <= {"ok", "never run"} else "degraded"
