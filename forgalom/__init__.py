"""This is the Django project: its settings, URLs, ASGI application and `forgalom` command."""

VERSION = "0.1.0"
