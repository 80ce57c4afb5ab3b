"""Faults on real PostgreSQL and Redis, with the processes started by the compose file's own commands."""

import json
import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
import yaml

from tests.ops.drill import outcomes
from tests.ops.drill.outcomes import assert_whole, unusual
from tests.ops.drill.site import PATIENCE, ROOT, Redis, Site, free_port, postgres_database, wait_for

pytestmark = pytest.mark.services
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def command_of(site, service):
    program, *arguments = SERVICES[service]["command"]
    assert program == "assetmaint"
    return [{"0.0.0.0": "127.0.0.1", "8000": site.port}.get(word, word) for word in arguments]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("celery")
    logs = {"ASSETMAINT_LOG_FORMAT": "json", "ASSETMAINT_LOG_LEVEL": "info"}
    with (
        postgres_database() as database,
        Redis(folder) as broker,
        Site(folder, DATABASE_URL=database, REDIS_URL=broker.url, **logs) as site,
    ):
        site.broker, site.port = broker, str(free_port())
        # All at once on an empty database, as compose starts them: each one migrates.
        worker = command_of(site, "worker")
        site.workers = [site.start(*worker), site.start(*worker, "--name", "second")]
        site.beats = [site.start(*command_of(site, "beat")) for _ in range(2)]
        site.serve(*command_of(site, "web"))
        site.family, site.group = site.do("load_example")
        site.first = site.ended(site.do("start"))
        yield site


def test_a_run_fans_out_and_logs_json(site):
    assert unusual(site.first) == {}
    run = site.ended(site.do("start", "fits"))
    assert len({step["worker"] for each in (site.first, run) for step in each["steps"].values()}) == 2
    assert all(process.poll() is None for process in site.processes)
    lines = [
        json.loads(line) for w in site.workers for line in w.log.read_text().splitlines() if line[:1] == "{"
    ]
    logged = {
        (line["stage"], line["key"]) for line in lines if line.get("run") == run["id"] and "stage" in line
    }
    assert logged == set(run["steps"])


@pytest.mark.parametrize("service", ["web", "worker", "beat"])
def test_the_compose_health_check_passes(site, service):
    form, *words = SERVICES[service]["healthcheck"]["test"]
    words = [word.replace("$$", "$").replace(":8000", f":{site.port}") for word in words]
    command = ["sh", "-c", *words] if form == "CMD-SHELL" else words
    probe = subprocess.run(command, env=site.environment, capture_output=True, text=True, timeout=PATIENCE)
    assert probe.returncode == 0, probe.stderr


def test_a_worker_killed_in_the_middle_of_a_solve(site):
    outcomes.assert_survives_a_killed_worker(site, lambda pid: os.kill(pid, signal.SIGKILL))


def test_a_worker_lost_for_good_while_it_saves(site):
    before = site.do("shown")
    with site.fault(f"plans-{site.group}", "saving") as reached:
        started = site.do("start", "plans")
        session = os.getsid(reached())
        assert ("plans", site.group) not in site.do("stored", started)
        lost = next(worker for worker in site.workers if worker.pid == session)
        site.kill(lost)
        assert site.do("shown") == before
    run = site.ended(started)
    site.workers[site.workers.index(lost)] = site.start(*lost.args[2:])
    assert unusual(run) == {("plans", site.group): ("done", 2)}
    assert_whole(site, run, before)


def test_an_import_killed_half_way(site):
    outcomes.assert_a_killed_import_leaves_nothing(site)


def test_an_upload_whose_worker_is_killed_half_way_is_loaded_once(site):
    before = site.do("count_orders")
    with site.fault("import", "hold") as reached:
        started = site.do("upload", "number,kind\n" + "".join(f"UP-{n},inspection\n" for n in range(500)))
        os.kill(reached(), signal.SIGKILL)
        reached(times=2)
        assert site.do("count_orders") == before
    assert unusual(site.ended(started)) == {("import", ""): ("done", 2)}
    assert site.do("count_orders") == before + 500


def test_tasks_delivered_twice_and_run_now_during_the_nightly_job(site):
    before, visitors = site.do("shown"), [site.log_in() for _ in range(4)]
    with site.fault(f"plans-{site.group}", "reading") as reached:
        started = site.do("start")
        reached()
        for step in site.do("describe", started)["steps"].values():  # ended, running and waiting ones
            site.do("deliver", "assetmaint.work_step", step["id"])
            site.do("deliver", "assetmaint.advance_run", started)
        with ThreadPoolExecutor() as pool:
            answers = list(pool.map(lambda visitor: visitor.submit("/runs/start/"), visitors))
        assert {answer.headers["Location"] for answer in answers} == {f"/runs/{started}/"}
        assert site.do("shown") == before  # the new fits are stored, but their run has not ended
    run = site.ended(started)
    assert unusual(run) == {} and site.do("nightly_runs")[-1] == started
    assert_whole(site, run, before)


def test_two_beats_make_up_missed_nights_once(site):
    earlier = site.do("nightly_runs")
    site.do("miss_three_nights")
    made_up = wait_for(lambda: site.do("nightly_runs")[len(earlier) :], "the scheduled run")[0]
    assert site.ended(made_up)["status"] == "finished"

    def ticks():
        return sum(w.log.read_text().count("assetmaint.tick[") for w in site.workers)

    so_far = ticks()
    wait_for(lambda: ticks() > so_far + 8, "more ticks")
    site.do("switch_schedule_off")
    assert site.do("nightly_runs") == [*earlier, made_up]


def test_redis_restarted_empty(site):
    before = site.do("shown")
    with site.fault("audit-", "reading") as reached:
        started = site.do("start")
        reached()
        site.broker.stop()
    # The audit ends with nobody to tell, so every message about the fits is lost.
    wait_for(lambda: ("fits", site.family) in site.do("describe", started)["steps"], "the fits to be queued")
    health = site.log_in().get(f"{site.url}/health/?strict")
    assert (health.status_code, health.json()["checks"]["broker"]) == (503, "unreachable")
    assert site.do("shown") == before
    site.broker.start()
    run = site.ended(started)
    assert unusual(run) == {}
    assert_whole(site, run, before)


@pytest.mark.parametrize("moment", ["reading", "saving"])
def test_the_database_connection_dropped(site, moment):
    before, visitor = site.do("shown"), site.log_in()
    with site.fault(f"plans-{site.group}", moment) as reached:
        started = site.do("start", "plans")
        reached()
        assert site.do("drop_other_connections") >= 2
    run = site.ended(started)
    assert run["steps"]["plans", site.group]["attempt"] == 2
    assert {step["status"] for step in run["steps"].values()} == {"done"}
    assert_whole(site, run, before)
    assert visitor.get(f"{site.url}/runs/{started}/").status_code == 200


def test_steps_that_raise_or_overrun(site):
    outcomes.assert_bad_steps_stop_nothing_else(site)


def test_the_nightly_command_leaves_the_work_to_celery(site):
    done = site.run("nightly", "--json")
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    assert "runs here" not in done.stderr and len(result["plans"]) == 2
    used = {
        int(step["worker"].split(":")[-1]) for step in site.do("describe", result["run"])["steps"].values()
    }
    assert {os.getsid(pid) for pid in used} <= {worker.pid for worker in site.workers}


def test_records_edited_and_imported_while_a_run_reads(site):
    outcomes.assert_reads_one_snapshot(site)


def test_the_nightly_command_works_alone_when_celery_is_down(site):
    for worker in site.workers:
        site.kill(worker)
    done = site.run("nightly", "--json", "--workers", "1")
    assert done.returncode == 0 and "runs here" in done.stderr
    assert json.loads(done.stdout)["status"] == "finished"
