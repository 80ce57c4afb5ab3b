import pytest
from django.contrib.auth.models import Group, User
from django.test import Client

from assetmaint.assets.models import Equipment, Family
from assetmaint.work.models import Request
from tests.work.records import at


@pytest.fixture
def family(db):
    return Family.objects.create(code="0211", name="Voltage regulator")


@pytest.fixture
def unit(family):
    return Equipment.objects.create(tag="REG-1", family=family, commissioned=at("2015-01-01"))


@pytest.fixture
def call(unit):
    """A service request."""
    return Request.objects.create(
        equipment=unit, opened=at("2020-03-01 08:00"), priority="high", description="Oil leak"
    )


@pytest.fixture
def client_of(db):
    def log_in(role):
        user = User.objects.get_or_create(username=role.lower())[0]
        user.groups.add(Group.objects.get(name=role))
        client = Client()
        client.force_login(user)
        return client

    return log_in
