from django.conf import settings
from django.http import HttpRequest
from django.middleware.locale import LocaleMiddleware
from django.utils import translation

from forgalom.middleware import is_to_the_api


class HungarianFirstMiddleware(LocaleMiddleware):
    """Pages are in Hungarian until the user chooses otherwise, whatever the browser prefers."""

    def process_request(self, request: HttpRequest) -> None:
        if settings.LANGUAGE_COOKIE_NAME in request.COOKIES or is_to_the_api(request):
            super().process_request(request)
        else:
            translation.activate(settings.LANGUAGE_CODE)
            request.LANGUAGE_CODE = settings.LANGUAGE_CODE
