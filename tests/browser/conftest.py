import re
import shutil
from pathlib import Path

import pytest
from django.contrib.auth.models import Group, User
from django.db import connections

PASSWORD = "only for this test"
PATIENCE_MS = 60_000


def launch(playwright):
    """Playwright's own Chromium, else the system's."""
    own = playwright.chromium.executable_path
    found = own if Path(own).exists() else shutil.which("chromium") or shutil.which("chromium-browser")
    if not found:
        pytest.skip("Chromium is not installed: run `playwright install chromium`")
    return playwright.chromium.launch(executable_path=found)


@pytest.fixture
def page(live_server, transactional_db, monkeypatch):
    """A browser tab on the site. The test fails on any console error, or request that leaves the site."""
    sync_api = pytest.importorskip("playwright.sync_api")
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright runs an event loop in this thread
    sync_api.expect.set_options(timeout=PATIENCE_MS)
    faults = []

    def refuse(route):
        faults.append(f"request to {route.request.url}")
        route.abort()

    with sync_api.sync_playwright() as playwright:
        browser = launch(playwright)
        tab = browser.new_page(base_url=live_server.url, locale="en-US")
        tab.set_default_timeout(PATIENCE_MS)
        tab.route(re.compile(f"^(?!{re.escape(live_server.url)}/)"), refuse)
        tab.on("console", lambda line: line.type == "error" and faults.append(f"{tab.url}: {line.text}"))
        tab.on("pageerror", lambda error: faults.append(f"{tab.url}: {error}"))
        tab.on("dialog", lambda question: question.accept())
        yield tab
        browser.close()
        connections.close_all()
    assert faults == []


@pytest.fixture
def log_in(page):
    def as_role(role):
        user = User.objects.create_user(role.lower(), password=PASSWORD)
        user.groups.add(Group.objects.get(name=role))
        page.goto("/")
        page.get_by_label("Username").fill(user.username)
        page.locator("#id_password").fill(PASSWORD)
        page.get_by_role("button", name="Log in").click()
        page.wait_for_url("/")

    return as_role
