from datetime import timedelta

import pytest
from django.contrib.auth.models import Group, User
from django.db import OperationalError, connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from assetmaint.jobs import engine, health, schedule
from assetmaint.jobs.models import Run, SiteSettings


@pytest.fixture
def log_in(client, db):
    def as_role(role):
        user = User.objects.create_user(role)
        user.groups.add(Group.objects.get(name=role))
        client.force_login(user)
        return client

    return as_role


def test_run_now_only_queues_and_the_page_follows_it(toy, log_in):
    client = log_in("Manager")
    page = client.post("/runs/start/", follow=True)
    run = Run.objects.get()
    assert (run.status, run.started_by.username, toy.computed) == ("queued", "Manager", [])
    assert "waiting for a worker" in page.text and "No worker has been heard from" in page.text
    assert "under way already" in client.post("/runs/start/", follow=True).text
    engine.work_through(run)
    assert "This run finished in" in client.get(run.get_absolute_url()).text
    assert "last ended well" in client.get("/runs/").text


def test_a_run_can_be_stopped(toy, log_in):
    run = engine.start("nightly")
    assert "stopped by Manager" in log_in("Manager").post(f"/runs/{run.pk}/stop/", follow=True).text


def test_a_viewer_reads_failures_as_text_but_starts_nothing(toy, log_in):
    toy.inputs["<b>x</b>"] = ValueError("<script>")
    run, client = engine.run_now("nightly"), log_in("Viewer")
    page = client.get(run.get_absolute_url()).text
    assert "&lt;b&gt;x&lt;/b&gt;" in page and "ValueError: &lt;script&gt;" in page and "Traceback" not in page
    assert [client.post(url).status_code for url in ("/runs/start/", f"/runs/{run.pk}/stop/")] == [403, 403]
    assert "Traceback" in log_in("Administrator").get(run.get_absolute_url()).text


def test_queries_do_not_grow_with_runs_or_steps(toy, admin_client):
    def queries():
        run = engine.run_now("nightly")
        with CaptureQueriesContext(connection) as made:
            assert (
                admin_client.get("/runs/").status_code
                == admin_client.get(run.get_absolute_url()).status_code
                == 200
            )
        return len(made)

    toy.inputs["bad"] = ValueError()
    few = queries()
    toy.inputs |= {str(n): ValueError() if n % 2 else n for n in range(20)}
    assert queries() == few


def test_site_settings_open_with_defaults_and_refuse_nonsense(admin_client):
    page = admin_client.get("/admin/jobs/sitesettings/", follow=True)
    url, fields = page.redirect_chain[-1][0], page.context["adminform"].form.initial
    assert admin_client.post(url, fields | {"interest": 10}).status_code == 200
    assert admin_client.post(url, fields | {"email_recipients": "nobody"}).status_code == 200
    assert admin_client.post(url, fields | {"horizon": 5}).status_code == 302
    assert SiteSettings.objects.get().horizon == 5


def test_the_warning_and_the_health_endpoint_agree(toy, client):
    def state():
        answer, strict = client.get("/health/"), client.get("/health/?strict")
        assert answer.status_code == 200
        return answer.json()["checks"]["nightly"], strict.status_code, health.nightly_state().warning

    assert client.get("/health/").json()["checks"]["scheduler"] == "silent"
    schedule.start_if_due()
    assert state() == ("never run", 200, None)
    engine.run_now("nightly")
    assert state() == ("ok", 200, None)
    toy.inputs["a"] = ValueError()
    engine.run_now("nightly")
    assert state()[:2] == ("failed", 503) and "1 step" in state()[2]
    Run.objects.update(finished=timezone.now() - timedelta(hours=25))
    assert state()[:2] == ("stale", 503) and "over a day ago" in state()[2]


def test_health_is_down_without_the_database(db, client):
    def refuse(*_):
        raise OperationalError("password authentication failed")

    with connection.execute_wrapper(refuse):
        answer = client.get("/health/")
    assert (answer.status_code, answer.json()) == (
        503,
        {"status": "down", "checks": {"database": "unreachable"}},
    )
