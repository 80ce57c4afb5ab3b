import re
from io import StringIO

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.management import call_command
from django.core.signals import request_finished, request_started
from django.db import close_old_connections
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance, status_code_conformance

from assetmaint.api.tokens import create_token

FUZZED = [
    "equipment",
    "orders",
    "sections",
    "decisions",
    "vegetation",
    "runs",
    "plans",
    "imports",
    "mappings",
]


def test_the_schema_is_valid_and_complete():
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=StringIO())


def test_the_reference_page_has_no_inline_or_foreign_script(client):
    page = client.get("/api/v1/docs/").text
    scripts = re.findall(r"<script([^>]*)>(.*?)</script>", page, re.DOTALL)
    assert len(scripts) == 2 and not any(body for _attributes, body in scripts)
    for address in re.findall(r'(?:src|href)="([^"]*\.(?:js|css|png))"', page):
        assert address.startswith("/static/") and client.get(address).status_code == 200


@pytest.fixture
def application():
    """The site in this process. Like Django's test client, it must not close the test's connection."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield WSGIHandler()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def test_generated_requests_get_the_documented_answers(admin_user, transformer, feeders, application):
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/", application)
    headers = {"Authorization": f"Bearer {create_token(admin_user.username, 'fuzzing')}"}
    answers = set()
    for name in FUZZED:
        for operation in schema[f"/api/v1/{name}/"].values():

            @settings(max_examples=6, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
            @given(operation.as_strategy() | operation.as_strategy(schemathesis.GenerationMode.NEGATIVE))
            def call(case):
                response = case.call(headers=headers)
                answers.add(response.status_code)
                checks = [not_a_server_error, status_code_conformance, response_schema_conformance]
                case.validate_response(response, checks=checks)

            call()
    assert {200, 400} <= answers and not answers & {401, 403}
