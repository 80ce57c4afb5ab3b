"""The one menu: reports first, then each app's records, showing only what the user may open."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

# Title, icon, address, permission.
REPORTS = [
    (_("Home"), "home", "/", ""),
    (_("Cycles"), "cycle", "/cycles/", "assets.view_family"),
    (_("Plans"), "timeline", "/plans/", "network.view_group"),
    (_("Vegetation"), "forest", "/vegetation/", "network.view_network"),
    (_("Work"), "engineering", "/work/", "work.view_order"),
    (_("Data quality"), "rule", "/quality/", "work.view_order"),
    (_("Runs"), "schedule", "/runs/", "jobs.view_run"),
    (_("Import and export"), "upload_file", "/imports/", ""),
]

# Title, the apps whose records it lists, and whether it starts folded. The last takes all other apps.
RECORD_GROUPS = [
    (_("Daily work"), ["work"], False),
    (_("Equipment"), ["assets", "reliability"], True),
    (_("Network"), ["network", "planning", "vegetation"], True),
    (_("Administration"), [], True),
]


def navigation(request: HttpRequest) -> list[dict[str, Any]]:
    def entry(title: Any, icon: str, link: str) -> dict[str, Any]:
        active = request.path == link if link == "/" else request.path.startswith(link)
        return {"title": capfirst(title), "icon": icon, "link": link, "active": active}

    reports = [
        entry(title, icon, link)
        for title, icon, link, permission in REPORTS
        if not permission or request.user.has_perm(permission)
    ]
    groups: list[dict[str, Any]] = [{"items": reports}]
    listed = [app for group in RECORD_GROUPS for app in group[1]]
    # The registry keeps the order in which each app registers its records: the most used first.
    pages = [
        page
        for page in admin.site._registry.values()
        if getattr(page, "in_menu", True) and page.has_view_or_change_permission(request)
    ]
    for title, apps, folded in RECORD_GROUPS:
        members = [page for app in apps for page in pages if page.opts.app_label == app]
        if not apps:
            members = [page for page in pages if page.opts.app_label not in listed]
        items = [
            entry(
                page.opts.verbose_name_plural,
                getattr(page, "icon", "table"),
                f"/admin/{page.opts.app_label}/{page.opts.model_name}/",
            )
            for page in members
        ]
        if not apps:
            items.append(entry(_("API reference"), "api", "/api/v1/docs/"))
        groups.append({"title": title, "items": items, "collapsible": folded, "separator": True})
    return groups
