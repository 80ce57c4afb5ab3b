from django.urls import include, path, re_path
from django.utils.module_loading import autodiscover_modules
from django.views.generic import RedirectView, TemplateView
from drf_spectacular.views import SpectacularJSONAPIView

from assetmaint.api.errors import not_found
from assetmaint.api.views import router

autodiscover_modules("api")  # each app's api.py registers its resources on the router

app_name = "api"
urlpatterns = [
    path("", RedirectView.as_view(pattern_name="api:docs")),
    path("v1/docs/", TemplateView.as_view(template_name="api/docs.html"), name="docs"),
    path("v1/schema/", SpectacularJSONAPIView.as_view(), name="schema"),
    path("v1/", include(router.urls)),
    re_path("", not_found),
]
