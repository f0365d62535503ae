"""These URLs lead to the train graph's page and to its drawing."""

from django.urls import path

from dispatch.graph import views

urlpatterns = [
    path("", views.page, name="graph"),
    path("drawing/", views.drawing, name="graph-drawing"),
]
