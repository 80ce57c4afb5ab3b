"""What can be checked of the container files without an engine. Their commands run in the fault tests."""

import os
import shutil
import subprocess

import pytest
import yaml

from tests.ops.drill.site import ROOT

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def test_every_service_is_watched_and_only_the_site_is_published():
    assert set(SERVICES) == {"web", "worker", "beat", "postgres", "redis"}
    assert all("healthcheck" in service and service["restart"] for service in SERVICES.values())
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["web"]


def test_no_password_has_a_default():
    values = [
        v
        for service in SERVICES.values()
        for k, v in service.get("environment", {}).items()
        if "PASSWORD" in k
    ]
    assert len(values) == 4 and all(value.startswith("${POSTGRES_PASSWORD:?") for value in values)


def test_the_image_is_built_from_files_that_exist_and_does_not_run_as_root():
    lines = [line.split() for line in (ROOT / "Dockerfile").read_text().splitlines() if line]
    copied = [
        name
        for word, *names in lines
        if word == "COPY" and "--from=build" not in names
        for name in names[:-1]
    ]
    let_in = (ROOT / ".dockerignore").read_text().split()
    assert copied and all((ROOT / name).exists() and f"!{name}" in let_in for name in copied)
    assert [line[1] for line in lines if line[0] == "USER"] == ["10001"]


@pytest.mark.skipif(not shutil.which("docker-compose"), reason="the docker-compose client is not installed")
def test_the_client_accepts_the_file_only_with_a_password(tmp_path):
    shutil.copy(ROOT / "docker-compose.yml", tmp_path)

    def config(variables):
        (tmp_path / ".env").write_text(variables)
        bare = {"PATH": os.environ["PATH"]}
        return subprocess.run(
            ["docker-compose", "config"], cwd=tmp_path, env=bare, capture_output=True, text=True
        )

    accepted = config("POSTGRES_PASSWORD=for-this-test\nASSETMAINT_TIME_ZONE=America/Recife\n")
    assert accepted.returncode == 0, accepted.stderr
    worker = yaml.safe_load(accepted.stdout)["services"]["worker"]
    assert worker["environment"]["ASSETMAINT_TIME_ZONE"] == "America/Recife"
    assert "Set POSTGRES_PASSWORD" in config("").stderr
