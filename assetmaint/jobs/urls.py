from django.urls import path

from assetmaint.jobs import reports, views

app_name = "jobs"
urlpatterns = [
    path("runs/", reports.runs, name="runs"),
    path("runs/<int:pk>/", reports.run_detail, name="run"),
    path("runs/start/", views.start_nightly, name="start"),
    path("runs/<int:pk>/stop/", views.stop_run, name="stop"),
    path("health/", views.health_check, name="health"),
]
