from django.db import models
from django.utils.translation import gettext_lazy as _

from lines.models.layout import Line, Place


class Timetable(models.Model):
    """A timetable is the result of one import. Where periods overlap, the later one is in force."""

    line = models.ForeignKey(
        Line, models.CASCADE, related_name="timetables", verbose_name=_("line")
    )
    name = models.CharField(_("name"), max_length=100)
    valid_from = models.DateField(_("valid from"), null=True, blank=True)
    valid_until = models.DateField(_("valid until"), null=True, blank=True)
    imported_at = models.DateTimeField(_("imported at"), auto_now_add=True)
    imported_by = models.CharField(_("imported by"), max_length=150, blank=True)

    class Meta:
        ordering = ["line_id", "-id"]
        verbose_name = _("timetable")
        verbose_name_plural = _("timetables")

    def __str__(self) -> str:
        return f"{self.name} ({self.line.code})"


class TimetabledTrain(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="timetable", editable=False)
    timetable = models.ForeignKey(
        Timetable, models.CASCADE, related_name="trains", verbose_name=_("timetable")
    )
    number = models.CharField(_("train number"), max_length=10)
    days = models.CharField(
        _("running days"),
        max_length=60,
        help_text=_("daily, workdays, rest_days, or days of the week such as mon-fri."),
    )
    valid_from = models.DateField(_("valid from"), null=True, blank=True)
    valid_until = models.DateField(_("valid until"), null=True, blank=True)
    also_on = models.TextField(_("also runs on"), blank=True)
    not_on = models.TextField(_("does not run on"), blank=True)

    class Meta:
        ordering = ["timetable_id", "number", "id"]
        verbose_name = _("timetabled train")
        verbose_name_plural = _("timetabled trains")

    def __str__(self) -> str:
        return self.number


class Stop(models.Model):
    """Times are minutes from the start of the operating day, and go on past midnight."""

    train = models.ForeignKey(TimetabledTrain, models.CASCADE, related_name="stops")
    place = models.ForeignKey(Place, models.RESTRICT, related_name="+", verbose_name=_("place"))
    arrival = models.PositiveIntegerField(null=True, blank=True)
    departure = models.PositiveIntegerField(null=True, blank=True)
    track = models.CharField(_("track"), max_length=20, blank=True)

    class Meta:
        ordering = ["id"]
        verbose_name = _("booked stop")
        verbose_name_plural = _("booked stops")

    def __str__(self) -> str:
        return f"{self.train} {self.place}"


class BookedCrossing(models.Model):
    """Two trains are booked to cross at this place, on the days when both run."""

    place = models.ForeignKey(Place, models.RESTRICT, related_name="+", verbose_name=_("place"))
    first = models.ForeignKey(
        TimetabledTrain, models.CASCADE, related_name="+", verbose_name=_("enters first")
    )
    second = models.ForeignKey(
        TimetabledTrain, models.CASCADE, related_name="+", verbose_name=_("enters second")
    )

    class Meta:
        ordering = ["id"]
        verbose_name = _("booked crossing")
        verbose_name_plural = _("booked crossings")

    def __str__(self) -> str:
        return f"{self.place}: {self.first} × {self.second}"
