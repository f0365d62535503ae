import os
import secrets
import sys
from getpass import getpass
from typing import Any

from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import translation

from forgalom import database
from lines import shipped


class Command(BaseCommand):
    help = (
        "Set up the data folder: a secret key, the shipped lines and the first admin. "
        "It is safe to run again. The password comes from FORGALOM_ADMIN_PASSWORD, or from a "
        "prompt; with no terminal, one is generated and printed."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--admin", default="admin", help="the first admin's user name")

    def handle(self, *, admin: str, **options: Any) -> None:
        database.migrate()
        for code in shipped.CODES:
            line = shipped.install(code)
            if not line.journals.exists():
                line.journals.create()
        if User.objects.filter(is_superuser=True).exists():
            self.stdout.write("There is an admin already; nobody was added.")
        else:
            self._add_admin(admin)
        self.stdout.write(f"All is ready in {database.name()}. Start it with `forgalom serve`.")

    def _add_admin(self, username: str) -> None:
        chosen = os.environ.get("FORGALOM_ADMIN_PASSWORD") or self._ask(username)
        password = chosen or secrets.token_urlsafe(12)
        user = User(username=username, is_staff=True, is_superuser=True)
        user.set_password(password)
        with translation.override("en"):
            try:
                user.full_clean()
                validate_password(password, user)
            except ValidationError as error:
                raise CommandError(f"no admin was added: {' '.join(error.messages)}") from None
        user.save()
        self.stdout.write(f"Admin: {username}" + ("" if chosen else f"\nPassword: {password}"))

    def _ask(self, username: str) -> str:
        if not sys.stdin.isatty():
            return ""
        password = getpass(f"Password for {username} (empty to generate one): ")
        if password and password != getpass("Again: "):
            raise CommandError("no admin was added: the two passwords differ")
        return password
