"""A page that refuses says why, and offers a way on."""

import pytest
from django.contrib.auth.models import Group, User
from django.test import Client

from assetmaint.assets.models import Equipment, Family

pytestmark = pytest.mark.django_db


def test_each_error_has_its_own_page(monkeypatch):
    client = Client(enforce_csrf_checks=True, raise_request_exception=False)
    viewer = User.objects.create_user("viewer")
    viewer.groups.add(Group.objects.get(name="Viewer"))
    client.force_login(viewer)
    monkeypatch.setattr("assetmaint.portal.home.nightly_state", lambda: 1 / 0)
    for response, status, heading in [
        (client.get("/", headers={"Host": "not a host"}), 400, "This request could not be read"),
        (client.get("/admin/auth/user/"), 403, "Your role does not allow this"),
        (client.post("/runs/start/"), 403, "This form has expired"),
        (client.get("/cycles/999/"), 404, "There is no such page"),
        (client.get("/", headers={"Accept-Language": "pt-BR"}), 500, "Algo deu errado"),
    ]:
        assert response.status_code == status
        assert heading in response.text
        assert 'href="/"' in response.text


def test_a_record_in_use_names_what_keeps_it(admin_client):
    family = Family.objects.create(code="F", name="Pumps")
    Equipment.objects.create(tag="PUMP-7", family=family)
    selection = {"action": "delete_selected", "_selected_action": family.pk}
    for response in (
        admin_client.post(f"/admin/assets/family/{family.pk}/delete/", {"post": "yes"}),
        admin_client.post("/admin/assets/family/", selection),
    ):
        assert "cannot be deleted while other records use it" in response.text
        assert "PUMP-7" in response.text
    assert Family.objects.exists()
