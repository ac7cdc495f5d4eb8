from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from instruments.acquisition.quantities import QUANTITY_LABELS, STORED_UNITS
from instruments.acquisition.warning_codes import WarningCode
from instruments.register.kinds import THERMOMETERS, Kind
from instruments.register.models import CalibrationRecord, Instrument
from its90.reduction.currents import SAME_CURRENT_WITHIN
from labcal.audit.records import Audited, WriteOnce
from labcal.files.models import StoredFile
from labcal.jobs.models import Job
from labcal.laboratory.models import not_in_future
from labcal.web.columns import optional_link, optional_number
from labcal.web.validators import positive

EQUIPMENT_KINDS = {
    "instrument": (*THERMOMETERS, Kind.RESISTOR),
    "cell": (Kind.CELL,),
    "resistor": (Kind.RESISTOR,),
    "bridge": (Kind.BRIDGE,),
}
SETUP_FIELDS = (*EQUIPMENT_KINDS, "current_ma", "resistor_temperature_c", "is_check")


class Setup(Audited):
    """What readings were taken with. A series takes it from its upload, then from the profile."""

    instrument = optional_link(Instrument, "thermometer")
    cell = optional_link(Instrument, "fixed-point cell")
    resistor = optional_link(Instrument, "standard resistor", "It turns ratios into ohms.")
    bridge = optional_link(Instrument, "bridge")
    current_ma = optional_number(
        "measuring current (mA)", positive, help_text="If the file has no column for it."
    )
    resistor_temperature_c = optional_number(
        "resistor's temperature (°C)", MinValueValidator(0), MaxValueValidator(60)
    )
    is_check = models.BooleanField("put it on the instrument's drift chart", default=False)

    class Meta:
        abstract = True

    def clean(self) -> None:
        problems = {
            name: f"{item.short_name} is of the wrong kind for this."
            for name, kinds in EQUIPMENT_KINDS.items()
            if (item := getattr(self, name)) and item.kind not in kinds
        }
        if problems:
            raise ValidationError(problems)

    @property
    def setup(self) -> dict[str, Any]:
        """Those parts of the set-up that are stated."""
        values = {name: getattr(self, name) for name in SETUP_FIELDS}
        return {name: v for name, v in values.items() if v is not None and v is not False}


class Profile(Setup):
    """A confirmed mapping. Later files with the same columns from the same sender use it."""

    sender = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    columns = models.JSONField(help_text="The names by which its files are recognised.")
    labels = models.JSONField(help_text="The channels that the confirmed file had, used or not.")
    mapping = models.JSONField()
    answers = models.JSONField(
        default=dict, blank=True, help_text="How the confirmed file read; it settles later doubts."
    )
    statements = models.JSONField(
        default=dict,
        blank=True,
        help_text="The confirmed file's units, further headings and zones.",
    )
    follows_serials = models.JSONField(
        default=dict,
        blank=True,
        help_text="By channel: whether the serial in its heading was right.",
    )
    confirmed_at = models.DateTimeField(default=timezone.now)
    is_active = models.BooleanField(default=True)

    class Meta:
        ordering = ["-id"]
        verbose_name = "import profile"

    def __str__(self) -> str:
        return f"Profile {self.pk} of {self.sender.username}"


class Acquisition(Setup):
    """One received file."""

    class Stage(models.TextChoices):
        RECEIVED = "received"
        PREVIEWED = "previewed"
        INGESTED = "ingested"
        SUPERSEDED = "superseded"

    class Status(models.TextChoices):
        WORKING = "working", "Being read"
        NEEDS_MAPPING = "needs_mapping", "Needs confirming"
        READY = "ready"
        FAILED = "failed"
        SUPERSEDED = "superseded"

    audit_ignored = ("preview", "file_name")
    searched = ("file_name",)

    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    # A copy, so that a search need not pass over the names of all the files that are no uploads.
    file_name = models.CharField(max_length=255, editable=False)
    receipt = models.CharField(
        max_length=64, unique=True, help_text="A hash of the file and of the context sent with it."
    )
    sender = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    received_at = models.DateTimeField(default=timezone.now)
    measured_on = models.DateField(
        "date of measurement",
        null=True,
        blank=True,
        validators=[not_in_future],
        help_text="If the file has no dates.",
    )
    mapping = models.JSONField(default=dict, blank=True)
    is_confirmed = models.BooleanField(default=False)
    remember = models.CharField(
        max_length=12,
        blank=True,
        choices=[("columns", "The columns"), ("everything", "The columns and the equipment")],
    )
    profile = optional_link(Profile, "import profile")
    continued_by = optional_link(
        "Acquisition", "longer version", "The same file, sent again after it had grown."
    )
    stage = models.CharField(max_length=10, choices=Stage.choices, default=Stage.RECEIVED)
    revision = models.PositiveIntegerField(default=1)
    preview = models.JSONField(default=dict, blank=True)
    job = optional_link(Job, "job")

    class Meta:
        ordering = ["-id"]
        verbose_name = "upload"
        indexes = [
            models.Index(fields=["stage"]),
            models.Index(fields=["file_name"], name="upload_name"),
        ]

    def __str__(self) -> str:
        return self.file.name

    def get_absolute_url(self) -> str:
        return reverse("acquisition", args=[self.pk])

    @property
    def setup_with_profile(self) -> dict[str, Any]:
        return {**(self.profile.setup if self.profile else {}), **self.setup}

    @property
    def current_series(self) -> list["Series"]:
        return [series for series in self.series.all() if not series.is_superseded]

    @property
    def names_a_thermometer(self) -> bool:
        return any(series.instrument_id for series in self.current_series)

    @property
    def jobs(self) -> list[Job]:
        of_series = self.current_series if self.stage == self.Stage.INGESTED else []
        return [job for job in [self.job, *(series.job for series in of_series)] if job]

    @property
    def status(self) -> str:
        if self.stage == self.Stage.SUPERSEDED:
            return self.Status.SUPERSEDED
        if any(job.is_pending for job in self.jobs):
            return self.Status.WORKING
        if self.error:
            return self.Status.FAILED
        return self.Status.READY if self.stage == self.Stage.INGESTED else self.Status.NEEDS_MAPPING

    @property
    def error(self) -> str:
        return " ".join(job.error for job in self.jobs if job.has_failed or job.is_held_up)


class Series(Setup):
    """The readings of one channel of a file, as they were read."""

    acquisition = models.ForeignKey(Acquisition, models.PROTECT, related_name="series")
    channel = models.TextField()
    source = models.JSONField(help_text="The mapping that gives exactly these readings.")
    quantity = models.CharField(max_length=12, choices=QUANTITY_LABELS)
    readings = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    count = models.PositiveIntegerField()
    mean = optional_number("mean", help_text="Of all readings, if they are at one current.")
    u_type_a = optional_number("type A uncertainty", help_text="Of that mean: s/√n.")
    currents = models.JSONField(help_text="Count, mean and type A at each measuring current.")
    has_times = models.BooleanField()
    started_at = models.DateTimeField(null=True, blank=True)
    measured_on = models.DateField("date of measurement", validators=[not_in_future])
    skipped = models.JSONField(help_text="Rows that gave this channel no reading.")
    warnings = models.JSONField(default=list, blank=True)
    most_rows_lost = models.TextField(
        blank=True, help_text="Says so if most of its rows gave no reading."
    )
    not_carried_over = models.JSONField(
        default=list, blank=True, help_text="Those of the warnings that tell of a lost setting."
    )
    is_superseded = models.BooleanField(default=False, help_text="The file was mapped again.")

    # What the next reduction is to use; `reduction` is the one made for this revision.
    settings = models.JSONField(default=dict, blank=True)
    reason = models.CharField(max_length=500, blank=True)
    carried_reason = models.CharField(
        max_length=500, blank=True, help_text="As it was given, if for a superseded series."
    )
    revision = models.PositiveIntegerField(default=1)
    reduction = optional_link("Reduction", "reduction")
    job = optional_link(Job, "job")

    searched = ("channel",)

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "series"

    def __str__(self) -> str:
        return f"{self.channel} in {self.acquisition}"

    def get_absolute_url(self) -> str:
        return reverse("series", args=[self.pk])

    def audit_subject(self) -> Acquisition:
        return self.acquisition

    @property
    def unit(self) -> str:
        return STORED_UNITS[self.quantity]

    @property
    def heading(self) -> str:
        return f"{self.get_quantity_display()} ({self.unit})".removesuffix(" ()")

    @property
    def has_own_reason(self) -> bool:
        """A person has acted on this very series, and not only on one that it superseded."""
        return bool(self.reason) and not self.carried_reason

    @property
    def axis_unit_s(self) -> int:
        """Pages count in minutes, or in readings where the series has no times."""
        return 60 if self.has_times else 1


class Reduction(WriteOnce):
    """A value from a series, with exactly what went into it. Results name this, not the series."""

    series = models.ForeignKey(Series, models.PROTECT, related_name="reductions")
    revision = models.PositiveIntegerField()
    reason = models.CharField(max_length=500, blank=True)
    has_own_reason = models.BooleanField(
        default=False, help_text="The reason was given for this series, and not carried over."
    )
    made_by = models.CharField(max_length=400)
    made_at = models.DateTimeField(default=timezone.now)
    software = models.CharField(max_length=40)

    instrument = optional_link(Instrument, "thermometer")
    cell = optional_link(Instrument, "fixed-point cell")
    resistor = optional_link(Instrument, "standard resistor")
    bridge = optional_link(Instrument, "bridge")
    cell_record = optional_link(CalibrationRecord, "cell's certificate")
    resistor_record = optional_link(CalibrationRecord, "resistor's certificate")
    bridge_record = optional_link(CalibrationRecord, "bridge's certificate")
    measured_on = models.DateField()
    settings = models.JSONField()
    conditions = models.JSONField()

    quantity = models.CharField(max_length=12, choices=QUANTITY_LABELS)
    current_ma = optional_number("working current (mA)")
    value = models.FloatField(help_text="At the working current, with every correction.")
    u = optional_number("type A uncertainty", help_text="With the effective number of readings.")
    zero_current_value = optional_number("value at zero current")
    zero_current_u = optional_number("its type A uncertainty")
    is_trusted = models.BooleanField(help_text="If not, a warning says what a person must check.")
    warnings = models.JSONField(default=list, blank=True)
    warning_codes = models.JSONField(default=list, blank=True, help_text="One for each warning.")
    details = models.JSONField(help_text="Window, settling, corrections and the value by method.")
    labels = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    outline = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    audit_ignored = ("details",)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["series", "revision"], name="one_reduction_a_revision")
        ]

    def __str__(self) -> str:
        return f"Reduction {self.revision} of {self.series}"

    def get_absolute_url(self) -> str:
        return f"{self.series.get_absolute_url()}?revision={self.revision}"

    def audit_subject(self) -> Acquisition:
        return self.series.acquisition

    @property
    def unit(self) -> str:
        return STORED_UNITS[self.quantity]

    @property
    def needs_a_look(self) -> bool:
        """The automatic choice is in doubt, and no person has made or confirmed one since."""
        return not (self.is_trusted or self.has_own_reason)

    def warnings_of(self, *codes: WarningCode) -> list[str]:
        coded = zip(self.warning_codes, self.warnings, strict=True)
        return [text for code, text in coded if code in codes]

    def at_current(self, current_ma: float) -> tuple[float, float | None] | None:
        """The corrected value and its type A uncertainty, if it is known at this current."""
        if current_ma == 0 and self.zero_current_value is not None:
            return self.zero_current_value, self.zero_current_u
        if self.current_ma and abs(current_ma / self.current_ma - 1) <= SAME_CURRENT_WITHIN:
            return self.value, self.u
        return None
