"""At start-up, register the dialogs, the training extension and the URL converter."""

from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_out
from django.urls import register_converter
from django.utils.translation import gettext_lazy as _


class DispatchConfig(AppConfig):
    name = "dispatch"
    verbose_name = _("Desks")

    def ready(self) -> None:
        from dispatch.core.addresses import AddressConverter
        from dispatch.core.push import close_sockets
        from dispatch.desk.dialogs.registry import load_dialogs
        from dispatch.desk.extension import install
        from dispatch.training.extension import Training

        load_dialogs()
        install(Training())
        register_converter(AddressConverter, "address")
        user_logged_out.connect(close_sockets)
