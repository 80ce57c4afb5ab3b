from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from assetmaint.jobs.models import SiteSettings
from assetmaint.pages.records import RecordAdmin


@admin.register(SiteSettings)
class SiteSettingsAdmin(RecordAdmin):
    icon = "tune"
    fieldsets = [
        (_("Cycles"), {"fields": ["same_failure_hours", "min_failures", "min_gaps", "due_within_days"]}),
        (
            _("Plans"),
            {"fields": ["horizon", "interest", "curve_points", "solve_time_limit", "gap", "currency"]},
        ),
        (
            _("Nightly job"),
            {
                "fields": [
                    "nightly_enabled",
                    "nightly_time",
                    "email_recipients",
                    "step_time_limit",
                    "runs_to_keep",
                ]
            },
        ),
    ]

    def get_object(self, request: HttpRequest, object_id: str, from_field: str | None = None) -> SiteSettings:
        return SiteSettings.load()

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return redirect("admin:jobs_sitesettings_change", 1)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
