"""A line's timetable."""

from django.db import models

from lines.models.layout import Line, Place


class TimetabledTrain(models.Model):
    class Days(models.TextChoices):
        DAILY = "daily"
        WORKDAYS = "workdays"
        REST_DAYS = "rest_days"

    line = models.ForeignKey(Line, models.CASCADE, related_name="timetable")
    number = models.CharField(max_length=6)
    days = models.CharField(max_length=20, choices=Days)

    def __str__(self) -> str:
        return self.number


class Stop(models.Model):
    """Times are minutes from the start of the operating day, and go on past midnight."""

    train = models.ForeignKey(TimetabledTrain, models.CASCADE, related_name="stops")
    place = models.ForeignKey(Place, models.RESTRICT, related_name="+")
    arrival = models.PositiveIntegerField(null=True, blank=True)
    departure = models.PositiveIntegerField(null=True, blank=True)
    track = models.CharField(max_length=20, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.train} {self.place}"
