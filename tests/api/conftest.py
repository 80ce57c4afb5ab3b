import pytest
from django.contrib.auth.models import Group, User
from rest_framework.test import APIClient

from assetmaint.api.tokens import create_token
from assetmaint.imports.engine import import_sheets
from assetmaint.jobs.engine import run_now, work_through
from assetmaint.jobs.models import Run, SiteSettings
from assetmaint.portal.example import Size, generate
from assetmaint.tables import Sheet


class Api(APIClient):
    """A client whose addresses start at /api/v1/."""

    def generic(self, method, path, *args, **kwargs):
        return super().generic(method, path if path.startswith("/") else f"/api/v1/{path}", *args, **kwargs)

    def add(self, resource, /, **body):
        response = self.post(f"{resource}/", body)
        assert response.status_code == 201, response.json()
        return response.json()

    def rows(self, resource, /, **filters):
        response = self.get(f"{resource}/", filters)
        assert response.status_code == 200, response.json()
        return response.json()["results"]


@pytest.fixture
def api_as(db):
    """A client with a token of a new user in this role, or of a superuser."""

    def make(role=None, **token):
        user = User.objects.create(username=f"{role or 'root'}{User.objects.count()}", is_superuser=not role)
        if role:
            user.groups.add(Group.objects.get(name=role))
        client = Api(HTTP_AUTHORIZATION=f"Bearer {create_token(user.username, 'test', **token)}")
        client.user = user
        return client

    return make


@pytest.fixture
def api(api_as):
    return api_as()


@pytest.fixture
def work_off():
    """Does the queued runs, as a worker would."""
    return lambda: [work_through(run) for run in Run.objects.filter(status__in=Run.ACTIVE)]


@pytest.fixture
def utility(db):
    """A small synthetic utility, after a nightly run."""
    tables = generate(Size(records=0.02, groups=2, feeders_per_group=2, items_per_feeder=12))
    import_sheets([Sheet.from_frame(name, frame) for name, frame in tables.items()])
    site = SiteSettings.load()
    site.curve_points, site.horizon = 3, 2
    site.save()
    return run_now("nightly")


@pytest.fixture
def transformer(api):
    api.add("families", code="0211", name="Transformers")
    return api.add("equipment", tag="T/1", family="0211", commissioned="2010-01-01")


@pytest.fixture
def feeders(api):
    """Two networks whose sections and items have the same names."""
    api.add("kinds", kind="line", failure_rate=0.1, ageing=1.2, corrective_cost=100, repair_hours=2)
    api.add("actions", kind="line", action="overhaul", multiplier=0.5, cost=30)
    for network in ("N1", "N2"):
        api.add("networks", network=network)
        api.add("sections", network=network, section="head", customers=10)
        api.add("items", network=network, section="head", item="span", kind="line", quantity=2)
