from django.contrib import admin
from django.contrib.auth import views as auth
from django.urls import include, path
from django.views.i18n import set_language

from dispatch.api import api
from dispatch.training.views import exercises
from forgalom import views

admin.site.site_header = admin.site.site_title = "Forgalom"
admin.site.enable_nav_sidebar = False
handler500 = "forgalom.middleware.outages.server_error"

urlpatterns = [
    path("", views.home, name="home"),
    path("login/", views.LoginView.as_view(), name="login"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path(
        "password/",
        auth.PasswordChangeView.as_view(
            template_name="registration/password.html", success_url="/"
        ),
        name="password",
    ),
    path("language/", set_language, name="set_language"),
    path("demo/login/<slug:username>/", views.demo_login, name="demo-login"),
    path("demo/restart/", views.demo_restart, name="demo-restart"),
    path("training/", exercises, name="training"),
    path("lines/", include("dispatch.urls")),
    path("api/v1/", api.urls),
    path("admin/", admin.site.urls),
]
