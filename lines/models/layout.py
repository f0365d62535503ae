"""These models store a line. `lines.layouts` turns them into the value that the rules read."""

import uuid

from django.db import models
from django.utils.translation import gettext_lazy as _

from lines.models.chainage import ChainageField


class Direction(models.TextChoices):
    EVEN = "even", _("even")
    ODD = "odd", _("odd")


class PlaceKind(models.TextChoices):
    STAFFED = "staffed", _("staffed station")
    UNSTAFFED = "unstaffed", _("unstaffed station")
    JUNCTION = "junction", _("junction")
    HALT = "halt", _("halt")


class SignalKind(models.TextChoices):
    CHECK = "check", _("entry check signal")
    EXIT_CHECK = "exit_check", _("exit check signal")
    COVER = "cover", _("cover signal")
    HOME = "home", _("home signal")
    EXIT = "exit", _("exit signal")
    DISTANT = "distant", _("distant signal")


class KeyKind(models.TextChoices):
    MASTER = "master", _("master key")
    DOOR = "door", _("door key")
    PADLOCK = "padlock", _("padlock key")
    DUPLICATE = "duplicate", _("duplicate key")
    SCOTCH = "scotch", _("scotch")
    CABINET = "cabinet", _("cabinet key")
    BARRIER = "barrier", _("track barrier key")
    FLAGS = "flags", _("flags and lamps")


class Line(models.Model):
    code = models.SlugField(_("code"), unique=True)
    name = models.CharField(_("name"), max_length=100)
    rulebook = models.CharField(_("rulebook"), max_length=100)
    outbound = models.CharField(_("trains toward rising chainage"), max_length=4, choices=Direction)
    in_service = models.BooleanField(
        _("in service"),
        default=False,
        help_text=_("This opens the line's desks and begins its journal. It cannot be undone."),
    )
    switches = models.JSONField(default=dict)
    citations = models.JSONField(default=dict)
    revision = models.UUIDField(
        default=uuid.uuid4, help_text="New at every change, so that cached layouts expire."
    )

    class Meta:
        ordering = ["id"]
        verbose_name = _("line")
        verbose_name_plural = _("lines")

    def __str__(self) -> str:
        return f"{self.code} {self.name}"


class LineCrossings(Line):
    """This proxy and the next two give a line more pages in the admin."""

    class Meta:
        proxy = True
        verbose_name = verbose_name_plural = _("level and flat crossings")


class LineKeys(Line):
    class Meta:
        proxy = True
        verbose_name = verbose_name_plural = _("keys")


class LineCitations(Line):
    class Meta:
        proxy = True
        verbose_name = verbose_name_plural = _("citations")


class Desk(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="desks")
    code = models.SlugField(_("code"))
    name = models.CharField(_("name"), max_length=100)
    dispatcher = models.BooleanField(_("dispatcher"), default=False)

    class Meta:
        ordering = ["line_id", "-dispatcher", "id"]
        constraints = [models.UniqueConstraint(fields=["line", "code"], name="one_desk_a_code")]
        verbose_name = _("desk")
        verbose_name_plural = _("Desks")

    def __str__(self) -> str:
        return f"{self.name} ({self.line.code})"


class Place(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, "places", verbose_name=_("line"))
    name = models.CharField(_("name"), max_length=100)
    kind = models.CharField(_("kind"), max_length=20, choices=PlaceKind)
    start = ChainageField(_("from chainage"))
    end = ChainageField(_("to chainage"))
    desk = models.ForeignKey(
        Desk,
        models.RESTRICT,
        "+",
        null=True,
        blank=True,
        verbose_name=_("desk"),
        help_text=_("Leave it empty if the dispatcher works this place."),
    )
    no_passing = models.CharField(
        _("trains that must stop"), max_length=4, choices=Direction, blank=True
    )
    wants_line_clear = models.BooleanField(_("is always given line-clear"), default=False)
    has_lock = models.BooleanField(_("its points are under a key lock"), default=False)
    diverges_to = models.ForeignKey(
        "self",
        models.RESTRICT,
        "+",
        null=True,
        blank=True,
        verbose_name=_("the crew throws the points toward"),
    )
    wants_departure_time = models.BooleanField(_("is told departure times"), default=False)
    sealed_phone = models.BooleanField(_("has a sealed telephone"), default=False)
    keys_from = models.ForeignKey(
        "self", models.RESTRICT, "+", null=True, blank=True, verbose_name=_("master key lent by")
    )

    class Meta:
        ordering = ["start", "id"]
        constraints = [models.UniqueConstraint(fields=["line", "name"], name="one_place_a_name")]
        verbose_name = _("place")
        verbose_name_plural = _("places")

    def __str__(self) -> str:
        return self.name


class Track(models.Model):
    place = models.ForeignKey(Place, models.CASCADE, related_name="tracks")
    name = models.CharField(_("name"), max_length=20)
    length_m = models.PositiveIntegerField(_("Length, m"), null=True, blank=True)
    direction = models.CharField(_("only for"), max_length=4, choices=Direction, blank=True)
    far = models.BooleanField(_("reached across a track"), default=False)
    siding = models.BooleanField(_("siding"), default=False)

    class Meta:
        ordering = ["id"]
        verbose_name = _("track")
        verbose_name_plural = _("tracks")

    def __str__(self) -> str:
        return f"{self.place} {self.name}"


class Signal(models.Model):
    place = models.ForeignKey(Place, models.CASCADE, related_name="signals")
    name = models.CharField(_("name"), max_length=20)
    chainage = ChainageField(_("Chainage"))
    kind = models.CharField(_("kind"), max_length=20, choices=SignalKind)
    direction = models.CharField(_("direction"), max_length=4, choices=Direction)
    desk = models.ForeignKey(
        Desk, models.RESTRICT, "+", null=True, blank=True, verbose_name=_("worked by another desk")
    )

    class Meta:
        ordering = ["id"]
        verbose_name = _("signal")
        verbose_name_plural = _("signals")

    def __str__(self) -> str:
        return f"{self.place} {self.name}"


class Points(models.Model):
    class Lie(models.TextChoices):
        STRAIGHT = "straight", _("straight")
        DIVERGING = "diverging", _("diverging")

    place = models.ForeignKey(Place, models.CASCADE, related_name="points")
    name = models.CharField(_("name"), max_length=20)
    normal = models.CharField(_("normal position"), max_length=10, choices=Lie, default="straight")
    spring = models.BooleanField(_("spring points"), default=False)
    locked = models.BooleanField(_("locked"), default=False)

    class Meta:
        ordering = ["id"]
        verbose_name = _("set of points")
        verbose_name_plural = _("points")

    def __str__(self) -> str:
        return f"{self.place} {self.name}"


class FlatCrossing(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="flat_crossings")
    name = models.CharField(_("name"), max_length=100)
    chainage = ChainageField(_("Chainage"))
    place = models.ForeignKey(Place, models.RESTRICT, "+", verbose_name=_("consent given at"))
    toward = models.ForeignKey(
        Place, models.RESTRICT, "+", verbose_name=_("must be free as far as")
    )
    takes_min = models.PositiveSmallIntegerField(_("minutes needed"), default=15)

    class Meta:
        ordering = ["id"]
        verbose_name = _("flat crossing")
        verbose_name_plural = _("flat crossings")

    def __str__(self) -> str:
        return self.name


class LevelCrossing(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="level_crossings")
    name = models.CharField(_("name"), max_length=20)
    chainage = ChainageField(_("Chainage"))
    road = models.CharField(_("road"), max_length=100, blank=True)
    needs_order = models.BooleanField(_("a fault needs a written order"), default=False)
    desk = models.ForeignKey(
        Desk, models.RESTRICT, "+", null=True, blank=True, verbose_name=_("worked by another desk")
    )

    class Meta:
        ordering = ["chainage", "id"]
        verbose_name = _("level crossing")
        verbose_name_plural = _("level crossings")

    def __str__(self) -> str:
        return self.name


class Key(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="keys")
    name = models.CharField(_("name"), max_length=100)
    kind = models.CharField(_("kind"), max_length=20, choices=KeyKind)
    place = models.ForeignKey(Place, models.RESTRICT, "+", verbose_name=_("kept at"))
    opens = models.CharField(_("device that it opens"), max_length=20, blank=True)
    freed_by = models.ForeignKey(
        "self", models.RESTRICT, "+", null=True, blank=True, verbose_name=_("freed by")
    )
    needs_consent = models.BooleanField(_("needs consent"), default=False)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["line", "name"], name="one_key_a_name")]
        verbose_name = _("key")
        verbose_name_plural = _("keys")

    def __str__(self) -> str:
        return self.name


class Section(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="sections")
    start = models.ForeignKey(Place, models.CASCADE, "+", verbose_name=_("From"))
    end = models.ForeignKey(Place, models.CASCADE, "+", verbose_name=_("To"))
    branch = models.BooleanField(_("branch"), default=False)
    regulated = models.BooleanField(_("the rule switches apply"), default=True)
    on_signal = models.CharField(
        _("trains that leave on a signal"),
        max_length=4,
        choices=[*Direction.choices, ("both", _("both"))],
        blank=True,
    )
    offset = models.IntegerField(_("other line's chainage offset, m"), default=0)

    class Meta:
        ordering = ["branch", "start__start", "id"]
        verbose_name = _("section")
        verbose_name_plural = _("sections")

    def __str__(self) -> str:
        return f"{self.start} – {self.end}"


class Wording(models.Model):
    """A line uses this text in place of the default for a key of `data/wording.toml`."""

    line = models.ForeignKey(Line, models.CASCADE, "wordings", verbose_name=_("line"))
    key = models.CharField(_("identifier"), max_length=100)
    text = models.TextField(_("Text"), max_length=2000)
    section = models.CharField(
        _("prescribed in section"),
        max_length=20,
        blank=True,
        help_text=_("Leave it empty if the rulebook does not prescribe these words."),
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["line", "key"], name="one_text_a_key")]
        verbose_name = verbose_name_plural = _("wording")

    def __str__(self) -> str:
        return self.key
