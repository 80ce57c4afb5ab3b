from django.urls import path

from reliability.vegetation.reports import views

app_name = "vegetation"
urlpatterns = [
    path("vegetation/", views.overview, name="overview"),
    path("vegetation/feeder/", views.feeder, name="feeder"),
]
