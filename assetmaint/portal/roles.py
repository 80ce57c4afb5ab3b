"""The five roles, as groups of permissions. They are made, and completed, at every migration."""

from fnmatch import fnmatchcase
from typing import Any

from django.apps import AppConfig, apps
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Group, Permission
from django.db import DEFAULT_DB_ALIAS
from django.utils.translation import gettext_noop


def _may(verbs: str, app: str, *models: str) -> list[str]:
    return [f"{app}.{verb}_{model}" for verb in verbs.split() for model in models]


EDIT = "add change delete"
DECISIONS = ["assets.adopt_cycle", "planning.approve_plan"]

VIEWER = [
    *(f"{app}.view_*" for app in ("assets", "network", "work", "reliability", "vegetation", "planning")),
    *_may("view", "jobs", "run", "step"),
]
TECHNICIAN = [
    *VIEWER,
    *_may("add change", "work", "request", "order"),
    *_may(EDIT, "work", "labour", "materialuse", "tooluse", "attachment"),
]
PLANNER = [
    *TECHNICIAN,
    *_may(EDIT, "assets", "family", "equipment", "specialty", "specification", "location", "supplier"),
    *(permission for app in ("work", "network", "vegetation") for permission in _may(EDIT, app, "*")),
    *_may(EDIT, "planning", "action", "limit", "decision"),
    *_may(f"view {EDIT}", "imports", "upload", "savedmapping"),
    "jobs.start_run",
    "jobs.view_sitesettings",
]
MANAGER = [*PLANNER, *DECISIONS]

ROLES = {
    gettext_noop("Viewer"): VIEWER,
    gettext_noop("Technician"): TECHNICIAN,
    gettext_noop("Planner"): PLANNER,
    gettext_noop("Manager"): MANAGER,
    gettext_noop("Administrator"): ["*"],
}


def grants(role: str, permission: str) -> bool:
    """Running the site is not deciding how money is spent: for that an administrator must be a manager."""
    if permission in DECISIONS:
        return permission in ROLES[role]
    return any(fnmatchcase(permission, pattern) for pattern in ROLES[role])


def create_roles(sender: AppConfig, using: str = DEFAULT_DB_ALIAS, **kwargs: Any) -> None:
    """A `post_migrate` receiver. It only adds, so permissions that a site gave a role stay."""
    if sender.label != "auth":
        return
    migrated = kwargs.get("apps", apps)
    try:
        migrated.get_model("auth", "Group")
    except LookupError:  # only some other app was migrated
        return
    # The signal comes once for each app, and those after this one have no permissions yet.
    for app in apps.get_app_configs():
        create_permissions(app, verbosity=0, using=using, apps=migrated)
    permissions = list(
        Permission.objects.using(using).values_list("pk", "content_type__app_label", "codename")
    )
    for role in ROLES:
        group = Group.objects.using(using).get_or_create(name=role)[0]
        group.permissions.add(*(pk for pk, app, code in permissions if grants(role, f"{app}.{code}")))
