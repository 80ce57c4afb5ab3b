import os
import re
import sqlite3
import subprocess
import sys
from contextlib import closing
from http.cookiejar import CookieJar
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import pytest
from django.core.management import CommandError, call_command

MANAGE = [sys.executable, str(Path(__file__).resolve().parents[2] / "manage.py")]


def logged_in_page(address, password):
    cookies = CookieJar()
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor(cookies))
    browser.open(f"{address}admin/login/", timeout=120).close()
    token = next(cookie.value for cookie in cookies if cookie.name == "csrftoken")
    form = {"username": "admin", "password": password, "csrfmiddlewaretoken": token, "next": "/vegetation/"}
    with browser.open(f"{address}admin/login/", urlencode(form).encode(), timeout=120) as page:
        return page.read().decode()


def test_the_demo_serves_its_own_database_and_starts_afresh(tmp_path):
    own, demos = tmp_path / "own.sqlite3", tmp_path / "demo" / "assetmaint.sqlite3"
    variables = {"ASSETMAINT_DATA_DIR": str(tmp_path), "DATABASE_URL": f"sqlite:///{own}"}
    variables |= {"DJANGO_SETTINGS_MODULE": "assetmaint.settings", "ASSETMAINT_WORKERS": "1"}
    options = {
        "env": os.environ | variables,
        "text": True,
        "stdout": subprocess.PIPE,
        "stderr": subprocess.STDOUT,
    }

    def without_serving():
        return subprocess.run([*MANAGE, "demo", "--small", "--no-serve"], timeout=600, **options)

    with subprocess.Popen([*MANAGE, "demo", "--small", "--port", "0"], **options) as demo:
        try:
            printed = ""
            while "Serving on" not in printed and (line := demo.stdout.readline()):
                printed += line
            assert "Recloser (synthetic)" in printed and "Plan of Synthetic 01" in printed
            address, password = (
                re.search(r"http://127.0.0.1:\d+/", printed),
                re.search(r"password (\S+)", printed),
            )
            assert "Trimming cycles" in logged_in_page(address[0], password[1])
            assert "already running" in without_serving().stdout
        finally:
            demo.terminate()

    with closing(sqlite3.connect(demos)) as database, database:
        database.execute("INSERT INTO assets_location (name, address) VALUES ('Typed in', '')")
    assert without_serving().returncode == 0
    with closing(sqlite3.connect(demos)) as database:
        assert not database.execute("SELECT 1 FROM assets_location WHERE name = 'Typed in'").fetchall()
        assert database.execute("SELECT count(*) FROM assets_equipment").fetchone() == (684,)
    assert not own.exists() and not (tmp_path / "assetmaint.sqlite3").exists()

    (tmp_path / "demo" / "synthetic-example").unlink()
    refused = without_serving()
    assert refused.returncode == 1 and "records that the demo did not make" in refused.stdout


def test_the_demo_refuses_any_other_database(db):
    with pytest.raises(CommandError, match="database of its own"):
        call_command("demo", "--no-serve")
