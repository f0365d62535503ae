from django.urls import path

from dispatch.desk.advice import views

urlpatterns = [
    path("", views.advice, name="advice"),
    path("<slug:do>/", views.room, name="room"),
]
