import logging
import socket

import pytest
from django.contrib.auth.models import Group, User
from sqlalchemy import make_url

from assetmaint.assets.models import Equipment, Family
from assetmaint.imports.models import Source
from assetmaint.imports.sources.connection import cause_of, read_only
from assetmaint.jobs.engine import run_now
from assetmaint.messages import Refused
from reliability.models import FamilyFit

PASSWORD = "s3cret-word"


@pytest.fixture
def closed_port():
    """A loopback port that this test holds and nothing listens on."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


@pytest.mark.parametrize(
    "sql", ["DELETE FROM os", "SELECT 1; DELETE FROM os", "WITH o AS (SELECT 1) DELETE FROM os", "-- nothing"]
)
def test_only_one_select_is_run(foreign, source, sync, sql):
    source.queries.update(sql=sql)
    assert "one SELECT" in sync()
    assert foreign.execute("SELECT count(*) FROM os") == [(3,)]


def test_the_database_itself_refuses_a_write(foreign, source):
    with pytest.raises(Refused, match=r"(?i)read.?only"), read_only(source.url_variable, 10) as connection:
        connection.exec_driver_sql("DELETE FROM os")


def test_a_slow_query_is_stopped(foreign, source, sync):
    if foreign.backend == "sqlite":
        assert sync()["created"] == 3  # a file has no server to wait for
        return
    Source.objects.update(query_seconds=1)
    source.queries.update(sql=f"SELECT {'pg_sleep' if foreign.backend == 'postgresql' else 'sleep'}(3) AS x")
    assert "The query for orders failed" in sync()


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("postgres://reader:{password}@127.0.0.1:{port}/db", "Could not connect"),
        ("mysql://reader:{password}@127.0.0.1:{port}/db", "Could not connect"),
        ("postgres://reader@127.0.0.1:{port}/db?password={password}&colour=red", "Could not connect"),
        ("nosuch://reader:{password}@127.0.0.1:{port}/db", "not installed"),
        ("postgres://reader:a@{password}@127.0.0.1:{port}/db", "not a database URL"),
        ("reader:{password}", "not a database URL"),
        ("sqlite:///{folder}/absent.db", "does not exist"),
        ("", "is not set"),
    ],
)
def test_an_unreachable_source_is_reported_without_its_password_and_the_job_goes_on(
    source, admin_client, monkeypatch, caplog, closed_port, tmp_path, url, cause
):
    monkeypatch.setenv(source.url_variable, url.format(password=PASSWORD, port=closed_port, folder=tmp_path))
    Equipment.objects.create(tag="T1", family=Family.objects.create(code="F", name="Family"))
    caplog.set_level(logging.DEBUG)

    run = run_now("nightly", params={"stages": ["sync", "fits"]})

    assert run.status == "finished" and FamilyFit.objects.current().count() == 1
    for address in (run.get_absolute_url(), "/admin/imports/source/", f"/api/v1/runs/{run.pk}/log/"):
        page = admin_client.get(address).text
        assert cause in page and PASSWORD not in page
    assert cause in caplog.text and PASSWORD not in caplog.text
    assert not list(tmp_path.iterdir())


def test_a_driver_that_repeats_the_password_is_censored():
    url = make_url("postgresql://reader:p%40ss@127.0.0.1/db?sslpassword=other")
    assert cause_of(OSError("bad p@ss, p%40ss or other"), url) == "bad ***, *** or ***"


def source_form(**changes):
    return {
        "name": "SAP",
        "url_variable": "ASSETMAINT_SOURCE_SAP",
        "query_seconds": 60,
        "queries-TOTAL_FORMS": 1,
        "queries-INITIAL_FORMS": 0,
        "queries-0-table": "orders",
        "queries-0-sql": "SELECT * FROM aufk",
    } | changes


@pytest.mark.parametrize(
    "changes",
    [
        {"url_variable": "DATABASE_URL"},
        {"url_variable": f"postgres://reader:{PASSWORD}@127.0.0.1/db"},
        {"queries-0-sql": "DROP TABLE aufk"},
        {"time_zone": "Recife"},
        {"mapping": "unknown"},
    ],
)
def test_the_admin_refuses_a_bad_source(admin_client, changes):
    page = admin_client.post("/admin/imports/source/add/", source_form(**changes))
    assert page.status_code == 200 and PASSWORD not in page.text
    assert not Source.objects.exists()


@pytest.mark.parametrize(("role", "allowed"), [("Administrator", True), ("Manager", False)])
def test_only_an_administrator_sets_up_and_tries_a_source(client, db, role, allowed):
    user = User.objects.create(username="user")
    user.groups.add(Group.objects.get(name=role))
    client.force_login(user)
    assert client.post("/admin/imports/source/add/", source_form()).status_code == (302 if allowed else 403)
    if allowed:
        chosen = {"action": "try_out", "_selected_action": Source.objects.get().pk}
        assert client.post("/admin/imports/source/", chosen).url.startswith("/runs/")
