from django.urls import path

from assetmaint.work import views
from assetmaint.work.reports.equipment import equipment_page
from assetmaint.work.reports.quality import data_quality
from assetmaint.work.reports.work import work_report

app_name = "work"

urlpatterns = [
    path("work/", work_report, name="report"),
    path("work/print/", views.print_orders, name="print"),
    path("work/attachments/<int:pk>/", views.attachment, name="attachment"),
    path("quality/", data_quality, name="quality"),
    path("equipment/<int:pk>/", equipment_page, name="equipment"),
]
