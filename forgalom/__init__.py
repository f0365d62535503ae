"""The Django project: settings, URLs, the ASGI application and the `forgalom` command."""

VERSION = "0.1.0"
