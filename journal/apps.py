from django.apps import AppConfig
from django.db.models.signals import post_migrate


class JournalConfig(AppConfig):
    name = "journal"

    def ready(self) -> None:
        from journal import triggers

        # Remaking a table on SQLite drops its triggers, so they are put back after every migration.
        post_migrate.connect(triggers.install, sender=self)
