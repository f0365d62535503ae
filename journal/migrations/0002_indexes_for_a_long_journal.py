from typing import Any

from django.db import migrations, models

# The rows of each index, then how many share its first column, its first two, and so on.
_STATISTICS = {
    "sqlite_autoindex_journal_entry_1": "1000000 1000000 1",
    "journal_ent_journal_9c52e9_idx": "1000000 1000000 600 1",
    "kinds": "1000000 1000000 200000 100",
    "one_entry_a_command": "1000000 1000000 1",
    "corrections": "100 100 1",
    "faults": "100 100 1",
    "alarms": "100 100 1",
}


def describe_a_long_journal(apps: Any, editor: Any) -> None:
    """SQLite gathers no statistics by itself, and without any it reads a whole journal to save
    sorting one day. Fixed ones give every installation the same plans."""
    if editor.connection.vendor != "sqlite":
        return
    with editor.connection.cursor() as cursor:
        cursor.execute("ANALYZE sqlite_master")
        cursor.execute("DELETE FROM sqlite_stat1 WHERE tbl = 'journal_entry'")
        cursor.executemany(
            "INSERT INTO sqlite_stat1 VALUES ('journal_entry', %s, %s)", list(_STATISTICS.items())
        )
        cursor.execute("ANALYZE sqlite_master")


class Migration(migrations.Migration):
    dependencies = [
        ("journal", "0001_initial"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="entry",
            name="journal_ent_journal_a47e00_idx",
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(fields=["journal", "kind", "day"], name="kinds"),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(
                condition=models.Q(("stored_payload__contains", '"event":"fault_')),
                fields=["journal", "number"],
                name="faults",
            ),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(
                condition=models.Q(("stored_payload__contains", '"alarm":{')),
                fields=["journal", "number"],
                name="alarms",
            ),
        ),
        migrations.RunPython(describe_a_long_journal, migrations.RunPython.noop),
    ]
