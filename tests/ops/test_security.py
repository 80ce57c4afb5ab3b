import io
import stat

import pytest
from django.contrib.auth.models import User
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command

from assetmaint import environment
from assetmaint.jobs.checks import check_site
from tests.ops.drill.site import Site


def test_the_production_settings_pass_the_deployment_check(tmp_path):
    production = {
        "ASSETMAINT_URL": "https://maintenance.example.com",
        "DJANGO_SETTINGS_MODULE": "assetmaint.settings",
    }
    checked = Site(tmp_path, **production).run("check", "--deploy", "--fail-level", "WARNING")
    assert checked.returncode == 0, checked.stderr


def test_the_secret_key_is_generated_once_and_private(tmp_path):
    key = environment.secret_key(tmp_path / "a")
    assert key == environment.secret_key(tmp_path / "a") != environment.secret_key(tmp_path / "b")
    assert stat.S_IMODE((tmp_path / "a" / "secret_key").stat().st_mode) == 0o600


@pytest.mark.parametrize(
    ("name", "value", "read", "fix"),
    [
        (
            "DATABASE_URL",
            "mysql://u:hunter2@db/x",
            lambda: environment.database(environment.data_dir()),
            "postgres://",
        ),
        (
            "DATABASE_URL",
            "postgres://u:hun#ter2@db/x",
            lambda: environment.database(environment.data_dir()),
            "percent",
        ),
        ("DATABASE_URL", "assetmaint", lambda: environment.database(environment.data_dir()), "postgres://"),
        ("EMAIL_URL", "smtp://u:hunter2@mail:port", environment.mail_server, "smtp+tls://"),
        ("ASSETMAINT_TIME_ZONE", "Recife", environment.time_zone, "America/Recife"),
        ("ASSETMAINT_LANGUAGE", "pt", environment.language, "pt-br"),
    ],
)
def test_a_bad_variable_names_its_fix_and_no_password(monkeypatch, name, value, read, fix):
    monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured) as refusal:
        read()
    assert name in str(refusal.value) and fix in str(refusal.value) and "ter2" not in str(refusal.value)


def test_a_bad_variable_stops_the_command_without_a_traceback(tmp_path):
    refused = Site(tmp_path, REDIS_URL="127.0.0.1:6379").run("serve")
    assert refused.returncode == 1 and refused.stderr.startswith("REDIS_URL is not understood")


def test_settings_that_are_wrong_together(settings):
    assert check_site() == []
    settings.DEBUG, settings.SITE_URL, settings.SECRET_KEY = True, "http://example.com", "short"
    assert [problem.hint.split()[1].strip(".") for problem in check_site()] == [
        "ASSETMAINT_DEBUG",
        "ASSETMAINT_SECRET_KEY",
    ]


def test_pages_carry_a_policy_that_allows_no_inline_or_foreign_script(client, db):
    policy = client.get("/admin/login/").headers["Content-Security-Policy"]
    assert "script-src 'self' 'unsafe-eval';" in policy and "default-src 'self';" in policy


@pytest.fixture
def attempt(client, db, settings):
    """Log in through one proxy, which appends the address that it saw."""
    settings.AXES_ENABLED, settings.PROXIES = True, 1
    for name in ("ana", "rui"):
        User.objects.create_superuser(name, password="right")

    def post(name, password, forwarded="192.0.2.1"):
        client.cookies.clear()
        fields = {"username": name, "password": password}
        return client.post("/admin/login/", fields, headers={"X-Forwarded-For": forwarded}).status_code

    return post


def test_guessing_locks_one_name_at_one_address(attempt):
    guesses = [attempt("ana", "wrong", f"198.51.100.{n}, 192.0.2.1") for n in range(5)]
    assert guesses == [200, 200, 200, 200, 429]  # whatever address the client claims
    assert attempt("ana", "right") == attempt("ana", "right", "192.0.2.1:50123") == 429
    assert attempt("rui", "right") == attempt("ana", "right", "192.0.2.2") == 302


def test_the_administrator_command_gives_a_new_password_and_unlocks(attempt):
    for _ in range(5):
        attempt("ana", "wrong")
    said = io.StringIO()
    call_command("administrator", "ana", stdout=said)
    assert attempt("ana", "right") == 200 and attempt("ana", said.getvalue().split()[-1]) == 302
