import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("dispatch", "0001_initial"),
        ("lines", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.RenameModel("Device", "Token"),
        migrations.AlterModelOptions(
            name="token",
            options={"verbose_name": "API token", "verbose_name_plural": "API tokens"},
        ),
        migrations.AddField(
            model_name="token",
            name="gives_commands",
            field=models.BooleanField(default=False, verbose_name="may give commands"),
        ),
        migrations.AddField(
            model_name="token",
            name="name",
            field=models.CharField(blank=True, max_length=100, verbose_name="used by"),
        ),
        migrations.AddField(
            model_name="token",
            name="revoked_at",
            field=models.DateTimeField(editable=False, null=True, verbose_name="revoked"),
        ),
        migrations.AddField(
            model_name="token",
            name="user",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="tokens",
                to=settings.AUTH_USER_MODEL,
                verbose_name="person",
            ),
        ),
        migrations.AlterField(
            model_name="token",
            name="detector",
            field=models.CharField(
                blank=True,
                choices=[("hot_box", "hot-box detector"), ("wheel_load", "wheel-load detector")],
                max_length=20,
                verbose_name="detector",
            ),
        ),
        migrations.AlterField(
            model_name="token",
            name="line",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="tokens",
                to="lines.line",
                verbose_name="line",
            ),
        ),
    ]
