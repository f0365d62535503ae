"""Settings. docs/operation.md lists the environment variables."""

import secrets
import warnings
from datetime import timedelta
from importlib.resources import files
from pathlib import Path

import environ

from forgalom import deployment, folders

env = environ.Env()
PACKAGE = Path(__file__).parent
# This folder holds templates/ and static/. The wheel carries them inside the package, and a
# checkout has them at its top level.
SHARED = PACKAGE / "shared" if (PACKAGE / "shared").is_dir() else PACKAGE.parent
DATA_FOLDER = folders.data_folder()

# Set by forgalom.cli, together with a data folder of the command's own.
DEMO = env.str("FORGALOM_COMMAND", "") == "demo"
DRILL = env.str("FORGALOM_COMMAND", "") == "drill"

# Commands that store nothing work before `init`; `serve` refuses to start without the stored key.
SECRET_KEY = deployment.secret_key(DATA_FOLDER) or secrets.token_urlsafe(50)
DEBUG = False
ALLOWED_HOSTS = env.list("FORGALOM_HOSTS", default=["127.0.0.1", "localhost", "[::1]"])

if env.bool("FORGALOM_BEHIND_TLS_PROXY", default=False) and not DEMO:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_SSL_REDIRECT = SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600

DATA_UPLOAD_MAX_MEMORY_SIZE = 2**20
REQUESTS_A_MINUTE = deployment.requests_a_minute()

INSTALLED_APPS = [
    "forgalom",
    "dispatch",
    "journal",
    "lines",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django_htmx",
    "axes",
    "ninja",  # for its own copy of the API's page, in place of one from a CDN
]

MIDDLEWARE = [
    "forgalom.middleware.monitoring.health",
    "forgalom.middleware.monitoring.log_requests",
    "forgalom.middleware.outages.watch_writes",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "forgalom.middleware.language.HungarianFirstMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "csp.middleware.CSPMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "forgalom.middleware.limits.limit_requests",
    "forgalom.middleware.sessions.renew_sessions",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "forgalom.urls"
ASGI_APPLICATION = "forgalom.asgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [SHARED / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]

DATABASES = {"default": deployment.database(DATA_FOLDER, durable=not DRILL)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

CHANNEL_LAYERS = {"default": deployment.channel_layer(DATABASES["default"]["NAME"])}

AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "home"
CSRF_FAILURE_VIEW = "forgalom.views.csrf_failure"

# Counted from the last use: see forgalom.middleware.sessions.
SESSION_COOKIE_AGE = 7 * 24 * 3600

# By name alone, anyone could lock a dispatcher out from afar; by address alone, a whole desk.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=5)
AXES_RESET_ON_SUCCESS = True
AXES_LOCKOUT_TEMPLATE = "registration/locked.html"
AXES_VERBOSE = AXES_ENABLE_ADMIN = False

# Cookies ignore the port, so the demo's must not collide with a real server's on the same host.
if DEMO:
    SESSION_COOKIE_NAME = "demo_sessionid"
    CSRF_COOKIE_NAME = "demo_csrftoken"

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "form-action": ["'self'"],
        "object-src": ["'none'"],
        "frame-ancestors": ["'none'"],
        "base-uri": ["'none'"],
    }
}

LANGUAGE_CODE = "hu"
LANGUAGES = [("hu", "magyar"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [PACKAGE / "locale"]
TIME_ZONE = "Europe/Budapest"
USE_TZ = True

STATIC_URL = "/static/"
STATICFILES_DIRS = [SHARED / "static", ("fonts", str(files("font_source_sans_pro") / "files"))]
WHITENOISE_USE_FINDERS = True
# WhiteNoise hands Django a plain file iterator, which is harmless for files this small.
warnings.filterwarnings("ignore", message="StreamingHttpResponse must consume synchronous")

LOGGING = deployment.logging()
