"""These URLs lead to the advice, and to the questions about room on the line."""

from django.urls import path

from dispatch.desk.advice import views

urlpatterns = [
    path("", views.advice, name="advice"),
    path("<slug:do>/", views.room, name="room"),
]
