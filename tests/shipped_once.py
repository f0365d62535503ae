"""A shipped line is installed once in each process; later tests get a copy of its rows.

Nothing outlives a test: the copy is made inside its transaction, when it asks for the line.
"""

import uuid

from django.apps import apps
from django.db import connection, transaction

from lines import shipped
from lines.models import Line

install_afresh = shipped.install
_kept = {}


@transaction.atomic
def install(code):
    if Line.objects.exists():
        # The kept rows' keys could be taken.
        return install_afresh(code)
    if code not in _kept:
        line = install_afresh(code)
        _kept[code] = list(_rows())
        return line
    with connection.cursor() as cursor:
        for table, rows in _kept[code]:
            blanks = ", ".join(["%s"] * len(rows[0]))
            cursor.executemany(f"INSERT INTO {table} VALUES ({blanks})", rows)
    # Layouts and runs are cached by revision, and another test may have changed its own.
    Line.objects.update(revision=uuid.uuid4())
    return Line.objects.get()


def _rows():
    with connection.cursor() as cursor:
        for model in apps.get_app_config("lines").get_models(include_auto_created=True):
            cursor.execute(f"SELECT * FROM {model._meta.db_table} ORDER BY id")
            if not model._meta.proxy and (rows := cursor.fetchall()):
                yield model._meta.db_table, rows
