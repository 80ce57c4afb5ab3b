from datetime import UTC, date, datetime, timedelta

import pytest
from django.db import OperationalError
from django.utils import timezone

from assetmaint.jobs import changes, engine, steps
from assetmaint.jobs.models import DataVersion, Run, SiteSettings, Step, current_steps, latest_run
from assetmaint.jobs.stages import Stage
from assetmaint.messages import Message, Refused


def shown():
    return {step.key: step.holder and step.holder.summary["square"] for step in current_steps("squares")}


def statuses(run):
    return dict(run.steps.filter(stage="squares").values_list("key", "status"))


def test_only_changed_inputs_are_computed_again(toy):
    first, same = engine.run_now("nightly"), engine.run_now("nightly")
    toy.inputs["b"] = 4
    changed = engine.run_now("nightly")
    assert toy.computed == ["a", "b", "b"]
    assert statuses(changed) == {"a": "reused", "b": "done"} and shown() == {"a": 4, "b": 16}
    assert first.fingerprint == same.fingerprint != changed.fingerprint
    assert statuses(engine.run_now("nightly", params={"force": True})) == {"a": "done", "b": "done"}


def test_a_failed_step_keeps_its_last_good_result_night_after_night(toy):
    engine.run_now("nightly")
    toy.inputs.update(a=Refused(Message("No {thing}.", thing="data")), b=5, c=KeyError("bug"))
    engine.run_now("nightly")
    run = engine.run_now("nightly")
    assert run.status == "finished" and shown() == {"a": 4, "b": 25, "c": None}
    expected, crash = run.log.filter(level="error")
    assert (str(expected), expected.traceback) == ("No data.", "")
    assert "KeyError" in str(crash) and "raise value" in crash.traceback


def test_a_run_with_no_good_step_fails_and_shows_nothing(toy):
    engine.run_now("nightly")
    toy.inputs = {"z": ValueError("bad")}
    run = engine.run_now("nightly")
    assert run.status == "failed" and "bad" in str(run.error_message)
    assert shown() == {"a": 4, "b": 9}


def test_keys_that_cannot_be_listed_keep_their_results(toy):
    engine.run_now("nightly")
    toy.add(Stage("squares", "Squares", toy.square, keys=lambda run: 1 / 0))
    toy.add(Stage("more", "More", lambda context: None))
    run = engine.run_now("nightly")
    assert (run.status, statuses(run)) == ("finished", {"a": "failed", "b": "failed"})
    assert shown() == {"a": 4, "b": 9}


def test_which_runs_change_what_is_shown(toy):
    engine.run_now("nightly")
    toy.inputs = {"a": 10, "b": 20}
    engine.run_now("trial")
    assert shown() == {"a": 4, "b": 9}
    engine.run_now("partial", params={"keys": ["a"]})
    assert shown() == {"a": 100, "b": 9}
    del toy.inputs["a"]
    engine.run_now("nightly")
    assert shown() == {"b": 400}
    engine.run_now("nightly", params={"stages": ["prune"]})
    assert shown() == {"b": 400}
    toy.inputs = {}
    emptied = engine.run_now("nightly")
    assert shown() == {} and latest_run("squares") == emptied and latest_run("square") is None


def test_a_save_that_breaks_leaves_nothing(toy):
    def work(context):
        context.announce(Message("Something changed."))

        def save():
            changes.mark_changed("half")
            raise ValueError("half way")

        return save

    toy.add(Stage("more", "More", work))
    run = engine.run_now("nightly")
    assert "half" not in DataVersion.current() and not run.log.filter(level="news")
    assert run.steps.get(stage="more").holder is None


def test_a_database_that_keeps_failing_ends_the_step(toy):
    toy.inputs["a"] = OperationalError("gone")
    step = engine.run_now("nightly").steps.get(key="a")
    assert (step.status, step.attempt) == ("failed", steps.ATTEMPTS)


def test_a_stopped_run_cannot_save(toy):
    def work(context):
        engine.stop(context.run, Message("Stopped."))
        return lambda: changes.mark_changed("late")

    toy.add(Stage("more", "More", work, writes=True))
    run = engine.run_now("nightly")
    assert run.status == "failed" and "late" not in DataVersion.current() and shown() == {}


def test_one_nightly_run_at_a_time_and_none_for_ever(toy):
    run = engine.start("nightly")
    assert engine.start("nightly") == run and engine.start("trial") != engine.start("trial")
    Run.objects.filter(pk=run.pk).update(created=timezone.now() - timedelta(hours=25))
    engine.tend()
    assert Run.objects.get(pk=run.pk).status == "failed" and engine.start("nightly") != run


def test_a_step_that_kills_every_worker_fails_in_the_end(toy):
    run = engine.start("nightly")
    engine.advance(run.pk)
    step = run.steps.filter(key="a")
    for attempt, status in enumerate(["waiting", "waiting", "failed"], start=1):
        step.update(status=Step.Status.RUNNING, attempt=attempt, started=timezone.now())
        steps.recover()
        assert step.get().status == status


def test_a_run_keeps_its_settings_and_local_as_of(toy, settings):
    settings.TIME_ZONE = "America/Recife"
    SiteSettings(horizon=5).save()
    run = engine.start("nightly", as_of=date(2020, 12, 31))
    SiteSettings(horizon=2).save()
    run = Run.objects.get(pk=run.pk)
    assert (run.site_settings.horizon, run.as_of) == (5, datetime(2020, 12, 31, 3, tzinfo=UTC))


def test_a_run_knows_when_records_changed_after_it(toy):
    changes.mark_changed("work", "work", "assets")
    run = engine.run_now("nightly")  # its last stage compacts the versions
    assert DataVersion.objects.filter(topic="work").count() == 1 and not run.data_changed()
    changes.mark_changed("work")
    assert run.data_changed() and run.data_changed("work") and not run.data_changed("assets")


@pytest.mark.django_db(transaction=True)
def test_work_cannot_write_unless_its_stage_says_so(toy):
    toy.add(Stage("more", "More", lambda context: changes.mark_changed("sly")))
    assert engine.run_now("nightly").steps.get(stage="more").status == "failed"
    assert "sly" not in DataVersion.current()
