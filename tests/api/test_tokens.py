import re
from datetime import timedelta
from io import StringIO

import pytest
from django.contrib.auth.models import Group, User
from django.core.management import CommandError, call_command
from django.utils import timezone

from assetmaint.api.models import Token


def status_with(client, secret):
    return client.get("/api/v1/families/", headers={"Authorization": f"Bearer {secret}"}).status_code


def token_command(*arguments):
    out = StringIO()
    call_command("token", *arguments, stdout=out)
    return out.getvalue().strip()


def test_the_command_makes_lists_and_revokes_a_token_whose_secret_is_not_stored(client, admin_user):
    secret = token_command("create", admin_user.username, "--name", "dashboard")
    assert status_with(client, secret) == 200
    assert secret[10:] not in str(Token.objects.values().get())
    assert Token.objects.get().last_used
    listing = token_command("list")
    assert secret[:10] in listing and secret not in listing

    token_command("revoke", secret[:10])
    assert status_with(client, secret) == 401


@pytest.mark.parametrize(
    "arguments", [("create", "nobody"), ("create", "admin", "--days", "0"), ("revoke", "x")]
)
def test_the_command_refuses_what_it_cannot_do(admin_user, arguments):
    with pytest.raises(CommandError):
        token_command(*arguments)


def test_a_missing_or_wrong_token_is_refused(client, db):
    response = client.get("/api/v1/families/")
    assert (response.status_code, response["WWW-Authenticate"]) == (401, "Bearer")
    assert status_with(client, "amt_wrong") == 401


def test_a_token_stops_when_it_expires_or_its_user_leaves(api_as):
    expiring, leaving = api_as(days=1), api_as()
    assert expiring.get("families/").status_code == leaving.get("families/").status_code == 200
    Token.objects.filter(user=expiring.user).update(expires=timezone.now() - timedelta(seconds=1))
    User.objects.filter(pk=leaving.user.pk).update(is_active=False)
    assert expiring.get("families/").status_code == leaving.get("families/").status_code == 401


def test_a_read_only_token_changes_nothing(api_as):
    api = api_as(read_only=True)
    assert api.get("families/").status_code == 200
    assert api.post("families/", {"code": "1", "name": "x"}).status_code == 403
    assert api.post("runs/", {}).status_code == 403


def test_users_make_and_revoke_only_their_own_tokens_in_the_admin(client, api):
    viewer = User.objects.create(username="viewer")
    viewer.groups.add(Group.objects.get(name="Viewer"))
    client.force_login(viewer)

    page = client.post("/admin/api/token/add/", {"name": "spreadsheet"})
    secret = re.search(r"amt_[\w-]{43}", page.text)[0]
    assert "no-store" in page["Cache-Control"]
    assert status_with(client, secret) == 200
    listing = client.get("/admin/api/token/").text
    assert "spreadsheet" in listing and secret not in listing
    assert Token.objects.get(user=api.user).prefix not in listing

    everyone = list(Token.objects.values_list("pk", flat=True))
    client.post("/admin/api/token/", {"action": "revoke", "_selected_action": everyone})
    assert status_with(client, secret) == 401
    assert api.get("families/").status_code == 200
