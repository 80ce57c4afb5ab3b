import pytest
from django.contrib.auth.models import Group as Role
from django.contrib.auth.models import User

from assetmaint.jobs.models import SiteSettings
from tests.planning import small


@pytest.fixture
def user_with(db):
    def make(role):
        user = User.objects.create_user(f"{role.lower()}{User.objects.count()}")
        user.groups.add(Role.objects.get(name=role))
        return user

    return make


@pytest.fixture
def manager(user_with):
    return user_with("Manager")


@pytest.fixture
def records(db, tmp_path):
    """The small group, loaded. Call it to load more tables."""
    SiteSettings(curve_points=4).save()
    small.load(tmp_path, **small.TABLES)
    return lambda **tables: small.load(tmp_path, **tables)


@pytest.fixture
def plan(records):
    small.nightly()
    return small.current_plan()
