from django.urls import path

from planning import views

app_name = "planning"
urlpatterns = [
    path("plans/", views.plans, name="plans"),
    path("plans/company/<int:point>/", views.company_point, name="company-point"),
    path("plans/groups/<int:pk>/", views.group, name="group"),
    path("plans/groups/<int:pk>/what-if/", views.what_if, name="what-if"),
    path("plans/what-if/<int:pk>/", views.what_if_result, name="what-if-result"),
    path("plans/<int:pk>/", views.plan, name="plan"),
    path("plans/<int:pk>/approve/", views.approve_plan, name="approve"),
    path("plans/approved/<int:pk>/", views.approval, name="approval"),
    path("plans/approved/<int:pk>/release/<int:year>/", views.release, name="release"),
]
