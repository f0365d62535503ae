import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("lines", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="LineDirectory",
            fields=[],
            options={
                "verbose_name": "telephone directory",
                "verbose_name_plural": "telephone directory",
                "proxy": True,
                "indexes": [],
                "constraints": [],
            },
            bases=("lines.line",),
        ),
        migrations.CreateModel(
            name="Contact",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "position",
                    models.PositiveSmallIntegerField(
                        blank=True, null=True, verbose_name="position in the list"
                    ),
                ),
                ("name", models.CharField(max_length=100, verbose_name="who answers")),
                ("phone", models.CharField(max_length=30, verbose_name="number to dial")),
                (
                    "emergency",
                    models.BooleanField(default=False, verbose_name="notify in an emergency"),
                ),
                (
                    "desk",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="lines.desk",
                        verbose_name="desk",
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="directory",
                        to="lines.line",
                    ),
                ),
                (
                    "place",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="lines.place",
                        verbose_name="place",
                    ),
                ),
            ],
            options={
                "verbose_name": "telephone number",
                "verbose_name_plural": "telephone numbers",
                "ordering": [models.OrderBy(models.F("position"), nulls_last=True), "id"],
            },
        ),
    ]
