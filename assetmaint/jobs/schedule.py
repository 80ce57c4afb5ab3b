"""When the nightly job starts."""

from datetime import UTC, datetime, time, timedelta

from django.db import transaction
from django.utils import timezone

from assetmaint.jobs import engine
from assetmaint.jobs.models import Heartbeat, Run, SiteSettings


def last_due(now: datetime, at: time) -> datetime:
    """The latest moment, not after `now`, when the local clock showed `at`.

    Where a change of clocks skips or repeats that time, the night still has exactly one such moment.
    """
    zone = timezone.get_default_timezone()
    today = now.astimezone(zone).date()
    moments = (datetime.combine(today - timedelta(days), at, zone).astimezone(UTC) for days in range(3))
    return next(moment for moment in moments if moment <= now)


def next_due(now: datetime, at: time) -> datetime:
    zone = timezone.get_default_timezone()
    return datetime.combine(last_due(now, at).astimezone(zone).date() + timedelta(1), at, zone)


@transaction.atomic
def start_if_due() -> Run | None:
    """Start the nightly job unless one has started since it was last due.

    However many nights were missed, that makes one run. A new site waits for its first night.
    """
    now = timezone.now()
    # The row's lock makes two schedulers take turns.
    heartbeat, _ = Heartbeat.objects.update_or_create(
        pk=1, defaults={"seen": now}, create_defaults={"seen": now, "since": now}
    )
    site = SiteSettings.load()
    last = Run.objects.filter(kind="nightly").first()
    covered_until = last.created if last else heartbeat.since
    if not site.nightly_enabled or covered_until >= last_due(now, site.nightly_time):
        return None
    return None if last and last.is_active else engine.start("nightly")
