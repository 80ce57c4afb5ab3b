"""System checks of settings that are valid alone and wrong together. Each names its fix."""

import os
from typing import Any

from django.conf import settings
from django.core.checks import CheckMessage, Error, register


@register("site")
def check_site(**_: Any) -> list[CheckMessage]:
    key_file = settings.DATA_DIR / "secret_key"
    problems = [
        (
            settings.REDIS_URL and "sqlite" in settings.DATABASES["default"]["ENGINE"],
            "REDIS_URL is set, but Celery workers cannot share an SQLite database safely.",
            "Set DATABASE_URL to a PostgreSQL database, or unset REDIS_URL.",
        ),
        (
            settings.DEBUG and settings.SITE_URL,
            "Debug pages would show the settings to anyone who reaches ASSETMAINT_URL.",
            "Unset ASSETMAINT_DEBUG.",
        ),
        (
            len(settings.SECRET_KEY) < 50,
            "The secret key is shorter than 50 characters.",
            "Unset ASSETMAINT_SECRET_KEY to have one generated, or set a longer one.",
        ),
        (
            os.name == "posix" and key_file.exists() and _others_can_read(key_file),
            "Other users of this machine can read the secret key.",
            f"Run: chmod 600 {key_file}",
        ),
        (
            settings.HTTPS and not settings.PROXIES,
            "ASSETMAINT_URL is an https address, which needs a proxy in front, but ASSETMAINT_PROXIES is 0.",
            "Set ASSETMAINT_PROXIES to the number of proxies in front of the site.",
        ),
        (
            settings.SITE_URL.count("/") > 2,
            "ASSETMAINT_URL has a path, but the site is served at the root of its host.",
            "Give the scheme, host and port alone, such as https://maintenance.example.com.",
        ),
    ]
    return [
        Error(problem, hint=fix, id=f"assetmaint.E{number:03}")
        for number, (found, problem, fix) in enumerate(problems, start=1)
        if found
    ]


def _others_can_read(file: Any) -> bool:
    return bool(file.stat().st_mode & 0o004 and file.parent.stat().st_mode & 0o001)
