"""The stored form of a line. `lines.layouts` turns it into the value that the rules read."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class Direction(models.TextChoices):
    EVEN = "even", _("even")
    ODD = "odd", _("odd")


class Line(models.Model):
    code = models.SlugField(unique=True)
    name = models.CharField(max_length=100)
    rulebook = models.CharField(max_length=100)
    outbound = models.CharField(max_length=4, choices=Direction)
    switches = models.JSONField(default=dict)
    citations = models.JSONField(default=dict)
    revision = models.UUIDField(help_text="New at every change, so that cached layouts expire.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.code} {self.name}"


class Desk(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="desks")
    code = models.SlugField()
    name = models.CharField(max_length=100)
    dispatcher = models.BooleanField(default=False)

    class Meta:
        ordering = ["line_id", "-dispatcher", "id"]
        constraints = [models.UniqueConstraint(fields=["line", "code"], name="one_desk_a_code")]

    def __str__(self) -> str:
        return f"{self.name} ({self.line.code})"


class Place(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="places")
    name = models.CharField(max_length=100)
    kind = models.CharField(max_length=20)
    start = models.PositiveIntegerField()
    end = models.PositiveIntegerField()
    desk = models.ForeignKey(Desk, models.RESTRICT, null=True, blank=True, related_name="+")
    no_passing = models.CharField(max_length=4, choices=Direction, blank=True)
    wants_line_clear = models.BooleanField(default=False)
    has_lock = models.BooleanField(default=False)
    diverges_to = models.ForeignKey(
        "self", models.RESTRICT, null=True, blank=True, related_name="+"
    )
    wants_departure_time = models.BooleanField(default=False)
    sealed_phone = models.BooleanField(default=False)
    keys_from = models.ForeignKey("self", models.RESTRICT, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["start", "id"]
        constraints = [models.UniqueConstraint(fields=["line", "name"], name="one_place_a_name")]

    def __str__(self) -> str:
        return self.name


class Track(models.Model):
    place = models.ForeignKey(Place, models.CASCADE, related_name="tracks")
    name = models.CharField(max_length=20)
    length_m = models.PositiveIntegerField(null=True, blank=True)
    direction = models.CharField(max_length=4, choices=Direction, blank=True)
    far = models.BooleanField(default=False)
    siding = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.place} {self.name}"


class Signal(models.Model):
    place = models.ForeignKey(Place, models.CASCADE, related_name="signals")
    name = models.CharField(max_length=20)
    chainage = models.PositiveIntegerField()
    kind = models.CharField(max_length=20)
    direction = models.CharField(max_length=4, choices=Direction)
    desk = models.ForeignKey(Desk, models.RESTRICT, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.place} {self.name}"


class Points(models.Model):
    place = models.ForeignKey(Place, models.CASCADE, related_name="points")
    name = models.CharField(max_length=20)
    normal = models.CharField(max_length=10, default="straight")
    spring = models.BooleanField(default=False)
    locked = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.place} {self.name}"


class FlatCrossing(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="flat_crossings")
    name = models.CharField(max_length=100)
    chainage = models.PositiveIntegerField()
    place = models.ForeignKey(Place, models.RESTRICT, related_name="+")
    toward = models.ForeignKey(Place, models.RESTRICT, related_name="+")
    takes_min = models.PositiveSmallIntegerField(default=15)

    def __str__(self) -> str:
        return self.name


class LevelCrossing(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="level_crossings")
    name = models.CharField(max_length=20)
    chainage = models.PositiveIntegerField()
    road = models.CharField(max_length=100, blank=True)
    needs_order = models.BooleanField(default=False)
    desk = models.ForeignKey(Desk, models.RESTRICT, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["chainage"]

    def __str__(self) -> str:
        return self.name


class Key(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="keys")
    name = models.CharField(max_length=100)
    kind = models.CharField(max_length=20)
    place = models.ForeignKey(Place, models.RESTRICT, related_name="+")
    opens = models.CharField(max_length=20, blank=True)
    freed_by = models.ForeignKey("self", models.RESTRICT, null=True, blank=True, related_name="+")
    needs_consent = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["line", "name"], name="one_key_a_name")]

    def __str__(self) -> str:
        return self.name


class Section(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="sections")
    start = models.ForeignKey(Place, models.RESTRICT, related_name="+")
    end = models.ForeignKey(Place, models.RESTRICT, related_name="+")
    branch = models.BooleanField(default=False)
    regulated = models.BooleanField(default=True)
    on_signal = models.CharField(max_length=4, blank=True)
    offset = models.IntegerField(default=0)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.start} – {self.end}"


class Wording(models.Model):
    """A line's own text for a key of `data/wording.toml`."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="wordings")
    key = models.CharField(max_length=100)
    text = models.TextField()
    section = models.CharField(max_length=20, blank=True, help_text="Where it is prescribed.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["line", "key"], name="one_text_a_key")]

    def __str__(self) -> str:
        return self.key
