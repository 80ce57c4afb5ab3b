"""Starts and stops a site's processes. It only ever ends those that it started."""

import importlib
import multiprocessing
import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest
import redis
import requests

ROOT = Path(__file__).parents[3]
PATIENCE = 180  # seconds; only a hang, or a very busy machine, gets near it
OWN_VARIABLES = ("ASSETMAINT_", "DATABASE_URL", "REDIS_URL", "EMAIL_URL", "DJANGO_SETTINGS_MODULE")


def wait_for(condition, what):
    end = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < end, f"gave up waiting for {what}"
        time.sleep(0.05)
    return found


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def postgres_database():
    """The URL of a new database on the server of DATABASE_URL, or on the local one."""
    url = os.environ.get("DATABASE_URL", "")
    url = url if url.startswith("postgres") else "postgres://postgres@127.0.0.1/postgres"
    name = f"assetmaint_drill_{secrets.token_hex(6)}"
    try:
        with psycopg.connect(url, autocommit=True, connect_timeout=5) as server:
            server.execute(f"CREATE DATABASE {name}")
    except psycopg.OperationalError:
        pytest.skip("no PostgreSQL server answers")
    try:
        yield urlsplit(url)._replace(path=f"/{name}").geturl()
    finally:
        with psycopg.connect(url, autocommit=True) as server:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Redis:
    """A server of the test's own, on a spare port, that keeps nothing."""

    def __init__(self, folder):
        if not shutil.which("redis-server"):
            pytest.skip("redis-server is not installed")
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL)
        wait_for(self._answers, "Redis")
        return self

    def _answers(self):
        with suppress(redis.RedisError), redis.Redis.from_url(self.url) as client:
            return client.ping()

    def stop(self, *_):
        self.process.kill()
        self.process.wait()

    __enter__, __exit__ = start, stop


def _connect(environment):
    import django

    os.environ.clear()
    os.environ.update(environment)
    django.setup()


def _act(name, arguments, options):
    return getattr(importlib.import_module("tests.ops.drill.actions"), name)(*arguments, **options)


class Site:
    def __init__(self, folder, **variables):
        self.folder = folder
        (folder / "drill").mkdir(parents=True, exist_ok=True)
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith(OWN_VARIABLES)} | {
            "ASSETMAINT_DATA_DIR": str(folder),
            "ASSETMAINT_TICK_SECONDS": "1",
            "DJANGO_SETTINGS_MODULE": "tests.ops.drill.settings",
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "PYTHONPATH": str(ROOT),
            **variables,
        }
        self.processes = []
        spawn = multiprocessing.get_context("spawn")
        self.remote = ProcessPoolExecutor(1, spawn, initializer=_connect, initargs=[self.environment])

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            self.kill(process)
        self.remote.shutdown()

    def do(self, action, *arguments, **options):
        """Call a function of `actions`."""
        return self.remote.submit(_act, action, arguments, options).result(PATIENCE)

    def run(self, *arguments):
        command = [sys.executable, ROOT / "manage.py", *map(str, arguments)]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True, timeout=PATIENCE)

    def start(self, *arguments):
        log = self.folder / f"{arguments[0]}-{len(self.processes)}.log"
        with log.open("w") as output:
            command = [sys.executable, ROOT / "manage.py", *map(str, arguments)]
            process = subprocess.Popen(
                command, env=self.environment, stdout=output, stderr=output, start_new_session=True
            )
        process.log = log
        self.processes.append(process)
        return process

    def kill(self, process):
        """With its children, which share the session that it was given."""
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def serve(self, *arguments):
        self.server = self.start(*(arguments or ("serve", "--port", 0)))

        def address():
            assert self.server.poll() is None, self.server.log.read_text()
            return re.search(r"Serving on (\S+)/ ", self.server.log.read_text())

        self.url = wait_for(address, "the web server")[1]

    def log_in(self):
        return Visitor(self.url, "manager", "a password for a drill")

    @contextmanager
    def fault(self, name, fault):
        """Yields a function that waits for the fault to be reached, and returns the process's id."""
        file, marker = self.folder / "drill" / name, self.folder / "drill" / f"{name}.reached"
        marker.write_text("")
        file.write_text(fault)
        try:
            yield lambda times=1: int(wait_for(lambda: marker.read_text().split()[times - 1 :], name)[0])
        finally:
            file.unlink()

    def ended(self, run):
        wait_for(lambda: self.do("describe", run)["status"] in ("finished", "failed"), f"run {run} to end")
        return self.do("describe", run)


class Visitor(requests.Session):
    def __init__(self, url, username, password):
        super().__init__()
        self.url, self.trust_env = url, False
        self.get(f"{url}/admin/login/", timeout=PATIENCE)
        assert self.submit("/admin/login/", username=username, password=password).status_code == 302

    def submit(self, path, **fields):
        fields["csrfmiddlewaretoken"] = self.cookies["csrftoken"]
        return self.post(self.url + path, fields, allow_redirects=False, timeout=PATIENCE)
