"""These models hold who works which desk, the API tokens, and the state of simulations."""

import hashlib
import secrets

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from journal.models import Journal
from lines.models import Desk, DetectorKind, Line


class Role(models.TextChoices):
    DISPATCHER = "dispatcher", _("dispatcher")
    SIGNALLER = "signaller", _("signaller")
    STATION_MASTER = "station_master", _("station master")
    ADMIN = "admin", _("admin")


class Posting(models.Model):
    """A posting ties a person to a desk, in one role."""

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


class Token(models.Model):
    """A token opens the API to one person's program or one detector. Only its hash is kept.

    It is random and long, so a quick hash is as safe for it as a slow one.
    """

    name = models.CharField(_("used by"), max_length=100, blank=True)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.CASCADE,
        "tokens",
        null=True,
        blank=True,
        verbose_name=_("person"),
    )
    gives_commands = models.BooleanField(_("may give commands"), default=False)
    line = models.ForeignKey(
        Line, models.CASCADE, "tokens", null=True, blank=True, verbose_name=_("line")
    )
    detector = models.CharField(_("detector"), max_length=20, choices=DetectorKind, blank=True)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    revoked_at = models.DateTimeField(_("revoked"), null=True, editable=False)
    secret = ""
    """The admin keeps a new token's secret here until it is shown. It is never stored."""

    class Meta:
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")

    def __str__(self) -> str:
        return str(self.user or f"{self.line}: {self.get_detector_display()}")

    def clean(self) -> None:
        of_a_person = self.user and not (self.line or self.detector)
        of_a_detector = self.line and self.detector and not (self.user or self.gives_commands)
        if not (of_a_person or of_a_detector):
            raise ValidationError(_("Fill in either the person, or the line and its detector."))
        if self.line and not self.line.detectors.filter(kind=self.detector).exists():
            raise ValidationError({"detector": _("The line has no such detector.")})

    def issue(self) -> str:
        """Save the token with a new secret, and return the secret, which is not stored."""
        secret = secrets.token_urlsafe(32)
        self.digest = _digest(secret)
        self.save()
        return secret

    @classmethod
    def in_force(cls, secret: str) -> "Token | None":
        valid = models.Q(user__is_active=True) | models.Q(line__in_service=True)
        tokens = cls.objects.select_related("user", "line")
        return tokens.filter(valid, digest=_digest(secret), revoked_at=None).first()


class Pace(models.TextChoices):
    PAUSED = "paused", _("Pause")
    REAL = "real", _("Real time")
    FAST = "fast", _("Ten times as fast")
    SKIPPING = "skipping", _("Skip the waits")


class Simulation(models.Model):
    """This is all that simulated crews remember. It is written only under its journal's lock.

    A training has a trainee and an exercise. The demo has neither.
    """

    journal = models.OneToOneField(Journal, models.CASCADE, primary_key=True)
    trainee = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True)
    trainee_name = models.TextField(blank=True)
    desk = models.CharField(max_length=50, blank=True, help_text="The trainee's.")
    stored_exercise = models.TextField(blank=True, help_text="As it was when this began.")
    created_at = models.DateTimeField(auto_now_add=True)
    ended_at = models.DateTimeField(null=True, blank=True, help_text="By the journal's clock.")
    pace = models.CharField(max_length=10, choices=Pace, default=Pace.REAL)
    played = models.JSONField(default=dict, help_text="When each cue was done, by its key.")
    seated = models.JSONField(default=dict, help_text="When each desk last had someone at it.")
    heard_up_to = models.PositiveBigIntegerField(default=0, help_text="An entry's number.")
    wakes_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return str(self.journal)


class Call(models.Model):
    """A call is what a simulated person has said to a desk that a real person works."""

    simulation = models.ForeignKey(Simulation, models.CASCADE, related_name="calls")
    key = models.TextField(help_text="Of the move that it stands for.")
    desk = models.CharField(max_length=50)
    caller = models.TextField()
    words = models.TextField()
    command = models.JSONField(help_text="What a faithful record of it would be.")
    rang_at = models.DateTimeField()
    closed_at = models.DateTimeField(null=True, blank=True)
    entry = models.PositiveBigIntegerField(null=True, blank=True, help_text="Which answered it.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.caller}: {self.words}"


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
