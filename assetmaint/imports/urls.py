from django.urls import path

from assetmaint.imports.views import exports, home, mapping, upload

app_name = "imports"
urlpatterns = [
    path("imports/", home.home, name="home"),
    path("imports/template/", home.template, name="template"),
    path("imports/mappings/<int:pk>/", home.download_saved_mapping, name="saved-mapping"),
    path("imports/<int:pk>/", upload.show, name="upload"),
    path("imports/<int:like>/mended/", home.home, name="mended"),
    path("imports/<int:pk>/refused/", upload.download_refused, name="refused"),
    path("imports/<int:pk>/mapping/", upload.download_mapping, name="mapping"),
    path("imports/<int:pk>/sheets/", mapping.sheets, name="sheets"),
    path("imports/<int:pk>/columns/", mapping.columns, name="columns"),
    path("imports/<int:pk>/values/", mapping.values, name="values"),
    path("imports/<int:pk>/settle/", mapping.settle, name="settle"),
    path("imports/exports/", exports.tables, name="exports"),
    path("imports/exports/<slug:name>.csv", exports.csv, name="csv"),
    path("imports/exports/workbook/", exports.start_workbook, name="start-workbook"),
    path("imports/exports/workbook/<int:pk>/", exports.workbook, name="workbook"),
]
