import pytest
from django.contrib.auth.models import Group

from tests.reliability.families import store_family


@pytest.fixture
def family(db):
    return store_family("0308")


@pytest.fixture
def user_in(db, django_user_model):
    def make(role):
        user = django_user_model.objects.create_user(role.lower())
        user.groups.add(Group.objects.get(name=role))
        return user

    return make
