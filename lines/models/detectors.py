"""These models store a line's detectors, their limits and the stations that stop a train."""

from typing import get_args

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from interlocking.layout import Level
from lines.models.chainage import ChainageField
from lines.models.layout import Desk, Direction, Line

_VALID_RANGE = [MinValueValidator(1), MaxValueValidator(10_000)]


class DetectorKind(models.TextChoices):
    HOT_BOX = "hot_box", _("hot-box detector")
    WHEEL_LOAD = "wheel_load", _("wheel-load detector")


class Measure(models.TextChoices):
    BEARING = "bearing_c", _("bearing temperature")
    DIFFERENCE = "bearing_difference_c", _("difference between the bearings")
    BRAKE = "brake_c", _("brake temperature")
    LOAD = "load_t", _("axle load")
    MEAN_LOAD = "mean_load_t", _("mean axle load")
    SIDES = "side_asymmetry_pct", _("left–right asymmetry")
    AXLES = "axle_asymmetry_pct", _("asymmetry of the axles")
    BOGIES = "bogie_asymmetry_pct", _("asymmetry of the bogies")
    WHEELS = "wheel_asymmetry_pct", _("asymmetry of the wheels")
    PEAK = "peak_ratio", _("peak to mean load")


_COLOURS = {"red": _("red"), "orange": _("orange"), "lemon": _("lemon")}
LEVELS = {level: _COLOURS.get(level, level) for level in get_args(Level)}


class Detector(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="detectors")
    kind = models.CharField(_("detector"), max_length=20, choices=DetectorKind)
    chainage = ChainageField(_("Chainage"))
    even_desk = models.ForeignKey(
        Desk, models.RESTRICT, "+", verbose_name=_("acts for even trains")
    )
    odd_desk = models.ForeignKey(Desk, models.RESTRICT, "+", verbose_name=_("acts for odd trains"))
    email = models.EmailField(_("waived overloads go to"), blank=True)
    escalate_after_s = models.IntegerField(
        _("escalates after, s"), default=60, validators=_VALID_RANGE
    )
    silent_after_min = models.IntegerField(
        _("silent after, min"), default=180, validators=_VALID_RANGE
    )
    margin_h = models.IntegerField(
        _("out around a possession, h"), default=12, validators=_VALID_RANGE
    )
    gap_h = models.IntegerField(_("out between two, h"), default=25, validators=_VALID_RANGE)

    class Meta:
        ordering = ["id"]
        verbose_name = _("detector")
        verbose_name_plural = _("detectors")

    def __str__(self) -> str:
        return self.get_kind_display()


class AlarmLimit(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="alarm_limits")
    level = models.CharField(_("level"), max_length=10, choices=LEVELS)
    measure = models.CharField(_("what is measured"), max_length=30, choices=Measure)
    value = models.FloatField(_("limit (°C, t or percent)"), validators=_VALID_RANGE)
    rola = models.FloatField(
        _("for ROLA, if different"), null=True, blank=True, validators=_VALID_RANGE
    )
    permits = models.CharField(_("permits that waive it"), max_length=100, blank=True)

    class Meta:
        ordering = ["id"]
        verbose_name = _("alarm limit")
        verbose_name_plural = _("alarm limits")

    def __str__(self) -> str:
        return f"{self.get_level_display()}: {self.get_measure_display()}"


class AlarmStop(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="alarm_stops")
    station = models.CharField(_("station"), max_length=100)
    direction = models.CharField(_("direction"), max_length=4, choices=Direction)
    desk = models.ForeignKey(Desk, models.RESTRICT, "+", verbose_name=_("desk"))
    fallback = models.BooleanField(_("only if too late for the first"), default=False)
    inspection = models.CharField(_("inspection points under R1"), max_length=200, blank=True)

    class Meta:
        ordering = ["id"]
        verbose_name = _("station that stops a train")
        verbose_name_plural = _("stations that stop a train")

    def __str__(self) -> str:
        return self.station


class LineDetectors(Line):
    class Meta:
        proxy = True
        verbose_name = _("detectors")
        verbose_name_plural = _("detectors")
