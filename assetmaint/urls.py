from django.contrib import admin
from django.urls import include, path

# Each app's urls.py holds whole paths, such as "cycles/".
APPS = [
    "assetmaint.portal",
    "assetmaint.jobs",
    "assetmaint.work",
    "assetmaint.imports",
    "reliability",
    "reliability.vegetation",
    "planning",
]

urlpatterns = [
    path("admin/", admin.site.urls),
    path("i18n/", include("django.conf.urls.i18n")),
    path("api/", include("assetmaint.api.urls")),
    *(path("", include(f"{app}.urls")) for app in APPS),
]
