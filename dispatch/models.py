from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from lines.models import Desk


class Role(models.TextChoices):
    DISPATCHER = "dispatcher", _("dispatcher")
    SIGNALLER = "signaller", _("signaller")
    STATION_MASTER = "station_master", _("station master")
    ADMIN = "admin", _("admin")


class Posting(models.Model):
    """Ties a person to a desk, in one role."""

    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="postings", verbose_name=_("person")
    )
    desk = models.ForeignKey(Desk, models.CASCADE, related_name="postings", verbose_name=_("desk"))
    role = models.CharField(_("role"), max_length=20, choices=Role)

    class Meta:
        verbose_name = _("posting")
        verbose_name_plural = _("postings")
        constraints = [models.UniqueConstraint(fields=["user", "desk"], name="one_role_a_desk")]

    def __str__(self) -> str:
        return f"{self.desk}: {self.get_role_display()}"

    def clean(self) -> None:
        if self.desk_id is None:
            return
        if self.role == Role.DISPATCHER and not self.desk.dispatcher:
            raise ValidationError({"role": _("This desk is worked by a signaller.")})
        if self.role == Role.SIGNALLER and self.desk.dispatcher:
            raise ValidationError({"role": _("This desk is worked by a dispatcher.")})
