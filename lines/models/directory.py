from django.db import models
from django.utils.translation import gettext_lazy as _

from lines.models.layout import Desk, Line, Place


class Contact(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="directory")
    position = models.PositiveSmallIntegerField(_("position in the list"), null=True, blank=True)
    name = models.CharField(_("who answers"), max_length=100)
    phone = models.CharField(_("number to dial"), max_length=30)
    place = models.ForeignKey(
        Place, models.RESTRICT, "+", null=True, blank=True, verbose_name=_("place")
    )
    desk = models.ForeignKey(
        Desk, models.RESTRICT, "+", null=True, blank=True, verbose_name=_("desk")
    )
    emergency = models.BooleanField(_("notify in an emergency"), default=False)

    class Meta:
        ordering = [models.F("position").asc(nulls_last=True), "id"]
        verbose_name = _("telephone number")
        verbose_name_plural = _("telephone numbers")

    def __str__(self) -> str:
        return self.name


class LineDirectory(Line):
    """This gives a line's directory its own page in the admin."""

    class Meta:
        proxy = True
        verbose_name = verbose_name_plural = _("telephone directory")
