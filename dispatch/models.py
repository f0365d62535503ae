import hashlib
import secrets

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from lines.models import Desk, DetectorKind, Line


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


class Device(models.Model):
    """Lets one detector send readings, and nothing else. Only its token's hash is kept."""

    line = models.ForeignKey(Line, models.CASCADE, "devices", verbose_name=_("line"))
    detector = models.CharField(_("detector"), max_length=20, choices=DetectorKind)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)

    class Meta:
        verbose_name = _("detector token")
        verbose_name_plural = _("detector tokens")

    def __str__(self) -> str:
        return f"{self.line}: {self.get_detector_display()}"

    def clean(self) -> None:
        if self.line_id and not self.line.detectors.filter(kind=self.detector).exists():
            raise ValidationError({"detector": _("The line has no such detector.")})

    def issue_token(self) -> str:
        token = secrets.token_urlsafe(32)
        self.digest = _digest(token)
        self.save()
        return token

    @classmethod
    def with_token(cls, token: str) -> "Device | None":
        return cls.objects.filter(digest=_digest(token), line__in_service=True).first()


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
