from django.urls import path

from reliability import views

app_name = "reliability"
urlpatterns = [
    path("cycles/", views.cycles, name="cycles"),
    path("cycles/<int:pk>/", views.family, name="family"),
    path("cycles/<int:pk>/runs/<int:run_id>/", views.family, name="family_in_run"),
    path("cycles/fits/<int:pk>/adopt/", views.adopt, name="adopt"),
    path("cycles/fits/<int:pk>/spells/", views.spells, name="spells"),
    path("cycles/fits/<int:pk>/orders/<slug:fate>/", views.orders, name="orders"),
]
