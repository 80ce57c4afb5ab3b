"""`serve` and `nightly` as a new user runs them: on SQLite, with no broker."""

import json
import os
import signal
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
import requests

from tests.ops.drill import outcomes
from tests.ops.drill.site import PATIENCE, Site, wait_for

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the faults are made with POSIX signals")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("serve")) as site:
        site.family, site.group = site.do("load_example")
        with site.fault(f"plans-{site.group}", "print"):
            site.first = site.run("nightly", "--json")
        site.serve()
        yield site


def test_nightly_prints_one_json_document_and_nothing_else(site):
    assert site.first.returncode == 0, site.first.stderr
    result = json.loads(site.first.stdout)
    assert (len(result["families"]), len(result["plans"]), result["failed_steps"]) == (10, 2, [])
    assert "a stray line from a solver" in site.first.stderr


def test_people_save_forms_while_the_nightly_job_runs(site):
    visitors = [site.log_in() for _ in range(4)]
    sent = []

    def type_requests(visitor):
        count = 0
        while count < 3 or site.do("describe", started)["status"] in ("queued", "running"):
            count += 1
            description = f"typed {id(visitor)} {count}"
            fields = {"opened_0": "2020-01-02", "opened_1": "08:00", "description": description}
            answer = visitor.submit("/admin/work/request/add/", **fields)
            assert answer.status_code == 302, answer.text
            sent.append(description)

    before, started = site.do("shown"), site.do("start")
    with ThreadPoolExecutor() as pool:
        list(pool.map(type_requests, visitors))
    run = site.ended(started)
    assert site.do("request_descriptions", "typed") == sorted(sent)
    assert outcomes.unusual(run) == {}
    outcomes.assert_whole(site, run, before)


def test_a_worker_killed_in_the_middle_of_a_solve(site):
    outcomes.assert_survives_a_killed_worker(site, lambda pid: os.kill(pid, signal.SIGKILL))


def test_steps_that_raise_or_overrun(site):
    outcomes.assert_bad_steps_stop_nothing_else(site)


def test_an_import_killed_half_way(site):
    outcomes.assert_a_killed_import_leaves_nothing(site)


def test_a_port_in_use_is_refused_plainly(site):
    refused = site.run("serve", "--port", site.url.rsplit(":", 1)[1])
    assert refused.returncode == 1 and "Try another --port" in refused.stderr
    assert "Traceback" not in refused.stderr


def test_after_a_crash_the_run_goes_on_and_missed_nights_are_made_up_once(site):
    before = site.do("shown")
    with site.fault(f"plans-{site.group}", "saving") as reached:
        started = site.do("start", "plans")
        worker = psutil.Process(reached())
        site.server.kill()  # the server alone: its workers must notice
        wait_for(lambda: not worker.is_running() or worker.status() == "zombie", "the orphan to end")
    assert site.do("shown") == before
    site.serve()
    outcomes.assert_whole(site, site.ended(started), before)

    site.server.terminate()
    assert site.server.wait(PATIENCE) == 0
    earlier = site.do("nightly_runs")
    site.do("miss_three_nights")
    site.serve()
    made_up = wait_for(lambda: site.do("nightly_runs")[len(earlier) :], "the scheduled run")[0]
    assert site.ended(made_up)["status"] == "finished"
    site.do("switch_schedule_off")
    assert site.do("nightly_runs") == [*earlier, made_up]


def test_records_edited_and_imported_while_a_run_reads(site):
    outcomes.assert_reads_one_snapshot(site)


def test_behind_a_proxy_that_ends_tls(site):
    site.kill(site.server)
    site.environment["ASSETMAINT_URL"] = "https://maintenance.example.com"
    site.serve()

    def get(path, **headers):
        with requests.Session() as proxy:
            proxy.trust_env = False
            headers["Host"] = "maintenance.example.com"
            return proxy.get(site.url + path, headers=headers, allow_redirects=False, timeout=PATIENCE)

    assert get("/admin/login/").headers["Location"] == "https://maintenance.example.com/admin/login/"
    assert get("/health/").status_code == 200
    page = get("/admin/login/", **{"X-Forwarded-Proto": "https"})
    assert page.status_code == 200 and "Secure" in page.headers["Set-Cookie"]
    assert "Strict-Transport-Security" in page.headers
    assert get("/static/admin/js/core.js", **{"X-Forwarded-Proto": "https"}).status_code == 200
