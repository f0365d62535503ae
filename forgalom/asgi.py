import os

from django.core.asgi import get_asgi_application
from django.db.models.signals import post_save
from django.urls import re_path

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "forgalom.settings")
http_application = get_asgi_application()

# These import models, so they must follow Django's set-up.
from channels.routing import ProtocolTypeRouter, URLRouter  # noqa: E402
from channels.security.websocket import AllowedHostsOriginValidator, WebsocketDenier  # noqa: E402
from channels.sessions import CookieMiddleware  # noqa: E402

from dispatch.desk.live.screens import socket_routes  # noqa: E402
from forgalom.middleware.monitoring import log_entry  # noqa: E402
from journal.models import Entry  # noqa: E402

post_save.connect(log_entry, Entry)

_sockets = URLRouter([*socket_routes, re_path("", WebsocketDenier.as_asgi())])  # type: ignore[arg-type, list-item]
application = ProtocolTypeRouter(
    {
        "http": http_application,
        "websocket": AllowedHostsOriginValidator(CookieMiddleware(_sockets)),
    }
)
