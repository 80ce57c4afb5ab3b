from django.urls import path

from assetmaint.portal.home import home

app_name = "portal"
urlpatterns = [path("", home, name="home")]
