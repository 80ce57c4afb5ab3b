import pytest
from django.contrib.auth.models import Group, Permission, User

from assetmaint.assets.models import Family
from assetmaint.portal.roles import ROLES, grants
from tests.work.records import fresh, order, submit

EVERYONE = ["Viewer", "Technician", "Planner", "Manager", "Administrator"]


@pytest.mark.parametrize(
    ("permission", "holders"),
    [
        ("planning.view_groupplan", EVERYONE),
        ("jobs.view_run", EVERYONE),
        ("work.change_order", EVERYONE[1:]),
        ("assets.change_equipment", EVERYONE[2:]),
        ("planning.change_limit", EVERYONE[2:]),
        ("imports.add_upload", EVERYONE[2:]),
        ("jobs.start_run", EVERYONE[2:]),
        ("assets.adopt_cycle", ["Manager"]),
        ("planning.approve_plan", ["Manager"]),
        ("auth.view_user", ["Administrator"]),
        ("imports.view_source", ["Administrator"]),
        ("jobs.change_sitesettings", ["Administrator"]),
    ],
)
def test_who_holds_a_permission_after_set_up(db, permission, holders):
    app, codename = permission.split(".")
    held = Permission.objects.get(content_type__app_label=app, codename=codename)
    assert [group.name for group in held.group_set.order_by("pk")] == holders


def test_every_permission_belongs_to_some_role(db):
    for app, codename in Permission.objects.values_list("content_type__app_label", "codename"):
        assert any(grants(role, f"{app}.{codename}") for role in ROLES)


def test_a_viewer_changes_nothing(unit, client_of):
    job, viewer = order(unit, status="planned"), client_of("Viewer")
    assert 'name="_start"' not in viewer.get(job.get_absolute_url()).text
    assert submit(viewer, job.get_absolute_url(), _start="").status_code == 403
    viewer.post("/admin/work/order/", {"action": "start", "_selected_action": job.pk, "_answered": "yes"})
    assert fresh(job).status == "planned"


@pytest.mark.parametrize(("role", "cycle"), [("Planner", 730), ("Manager", 365)])
def test_only_a_manager_types_over_a_cycle(family, client_of, role, cycle):
    Family.objects.update(current_cycle_days=730)
    submit(client_of(role), f"/admin/assets/family/{family.pk}/change/", current_cycle_days=365, name="New")
    assert (fresh(family).name, fresh(family).current_cycle_days) == ("New", cycle)


def test_an_administrator_adds_a_user_with_a_role(client_of):
    password = {"password1": "a long test phrase", "password2": "a long test phrase"}
    role = Group.objects.get(name="Technician")
    submit(client_of("Administrator"), "/admin/auth/user/add/", username="new", groups=role.pk, **password)
    user = User.objects.get(username="new")
    assert user.has_perm("work.change_order")
    assert user.check_password(password["password1"])
