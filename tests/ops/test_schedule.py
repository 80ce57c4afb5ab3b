from collections import Counter
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.utils import timezone

from assetmaint.jobs import engine, schedule
from assetmaint.jobs.models import Run, SiteSettings


@pytest.fixture
def tick_at(toy, settings, monkeypatch):
    settings.TIME_ZONE = "America/Recife"

    def tick(day, hour, minute=0):
        now = datetime(2025, 3, day, hour, minute, tzinfo=ZoneInfo("America/Recife"))
        with monkeypatch.context() as clock:
            clock.setattr(timezone, "now", lambda: now)
            if run := schedule.start_if_due():
                Run.objects.filter(pk=run.pk).update(created=now)
        return run

    return tick


def test_it_starts_at_the_local_time_once(tick_at):
    assert not tick_at(1, 15) and not tick_at(2, 1, 59)
    engine.work_through(tick_at(2, 2))
    assert not tick_at(2, 2) and not tick_at(2, 23) and tick_at(3, 2)


def test_missed_nights_are_made_up_once(tick_at):
    tick_at(1, 15)
    engine.work_through(tick_at(9, 11))
    assert not tick_at(9, 11, 1) and tick_at(10, 2)


def test_a_night_waits_for_a_run_that_began_before_it(tick_at):
    tick_at(1, 15)
    late = tick_at(3, 1, 58)
    assert not tick_at(3, 2)
    engine.work_through(late)
    assert tick_at(3, 2, 5)


def test_it_can_be_switched_off(tick_at):
    SiteSettings(nightly_enabled=False).save()
    assert not tick_at(1, 15) and not tick_at(5, 15)


@pytest.mark.parametrize(
    ("zone", "at"), [("America/Sao_Paulo", time(0, 30)), ("America/Sao_Paulo", time(23, 30))]
)
def test_each_night_has_one_run_when_the_clocks_change(settings, zone, at):
    settings.TIME_ZONE = zone  # in 2018 it skipped 00:30 once, and repeated 23:30 once
    clock = (datetime(2018, 1, 1, 12, tzinfo=UTC) + timedelta(minutes=30 * n) for n in range(365 * 48))
    moments = {schedule.last_due(now, at) for now in clock}
    nights = Counter(moment.astimezone(ZoneInfo(zone)).date() for moment in moments)
    assert len(nights) == 366 and set(nights.values()) == {1}
