from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.urls import reverse

from instruments.acquisition.models import Acquisition, Reduction
from instruments.calibration.models.calibrations import Calibration
from instruments.calibration.models.parts import Part, Purpose
from instruments.register.kinds import MEDIA, Kind
from instruments.register.models import Instrument
from its90.reduction import Span
from labcal.audit.records import Audited
from labcal.jobs.models import Job
from labcal.web.columns import optional_link, optional_number
from labcal.web.validators import not_negative, positive


class Run(Audited):
    """Several items and their references together in one bath or furnace."""

    medium = models.ForeignKey(
        Instrument, models.PROTECT, related_name="+", verbose_name="bath or furnace"
    )
    band_mk = models.FloatField(
        "a set point stays within (mK)",
        default=30,
        validators=[positive, MaxValueValidator(1000)],
        help_text="From its lowest reading to its highest.",
    )
    shortest_minutes = models.FloatField(
        "for at least (minutes)", default=10, validators=[positive]
    )
    resistor = optional_link(
        Instrument, "standard resistor", "Only for readings that are typed in."
    )
    bridge = optional_link(Instrument, "bridge", "Only for readings that are typed in.")
    revision = models.PositiveIntegerField(default=1, editable=False)
    is_being_searched = models.BooleanField(default=False, editable=False)
    job = optional_link(Job, "job")

    audit_ignored = ("revision", "is_being_searched", "job")

    class Meta:
        ordering = ["-id"]
        verbose_name = "comparison run"

    def __str__(self) -> str:
        return f"Run {self.pk} in {self.medium.short_name}"

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    def clean(self) -> None:
        for name, kinds in (
            ("medium", MEDIA),
            ("resistor", [Kind.RESISTOR]),
            ("bridge", [Kind.BRIDGE]),
        ):
            if (item := getattr(self, name)) and item.kind not in kinds:
                raise ValidationError({name: f"{item.short_name} is of the wrong kind for this."})

    @property
    def is_frozen(self) -> bool:
        return self.items.filter(calibration__is_locked=True).exists()


class RunPart(Audited):
    run: "models.ForeignKey[Run, Run]"

    class Meta:
        abstract = True

    def audit_subject(self) -> Run:
        return self.run

    @property
    def is_frozen(self) -> bool:
        return self.run.is_frozen


class RunReference(RunPart):
    run = models.ForeignKey(Run, models.PROTECT, related_name="references")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Reference {self.instrument.short_name}"


class RunUpload(RunPart):
    run = models.ForeignKey(Run, models.PROTECT, related_name="uploads")
    acquisition = models.ForeignKey(Acquisition, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Log {self.acquisition}"


class RunItem(Part):
    """A calibration may draw on several runs: two baths, or before and after an adjustment."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="items")
    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="run_items")
    purpose = models.CharField(max_length=10, choices=Purpose.choices[:2], default=Purpose.RESULT)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["run", "calibration"],
                name="once_in_a_run",
                violation_error_message="This item is in the run already.",
            )
        ]

    def __str__(self) -> str:
        return f"{self.calibration} in run {self.run_id}"


class SetPoint(RunPart):
    run = models.ForeignKey(Run, models.PROTECT, related_name="set_points")
    measured_on = models.DateField()
    started_at = models.DateTimeField(null=True, blank=True)
    rough_c = models.FloatField(help_text="For naming it; results work the temperature out anew.")
    left_out_because = models.CharField(max_length=500, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Set point {self.rough_c:z.1f} °C of run {self.run_id}"


class RunReading(Audited):
    """One thermometer at one set point: a window of a series, or typed in."""

    set_point = models.ForeignKey(SetPoint, models.PROTECT, related_name="readings")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    value = models.FloatField()
    unit = models.CharField(max_length=4)
    u = optional_number("type A uncertainty", not_negative)
    dof = optional_number("degrees of freedom")
    current_ma = optional_number("measuring current (mA)")
    zero_current_value = optional_number("value at zero current")
    zero_current_u = optional_number("its type A uncertainty")
    reduction = optional_link(Reduction, "reduction")
    start_s = optional_number("window from (s)")
    end_s = optional_number("window to (s)")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.instrument.short_name} at {self.set_point}"

    def audit_subject(self) -> Run:
        return self.set_point.run

    def overlaps(self, other: "RunReading") -> bool:
        """Whether both average some of the same readings of one thermometer in one log."""
        if not (self.reduction and other.reduction) or self.instrument_id != other.instrument_id:
            return False
        if self.reduction.series.acquisition_id != other.reduction.series.acquisition_id:
            return False
        return (
            self.window.start_s <= other.window.end_s and other.window.start_s <= self.window.end_s
        )

    @property
    def window(self) -> Span:
        """Only a reading from a log has one."""
        assert self.start_s is not None and self.end_s is not None
        return Span(self.start_s, self.end_s)

    @property
    def is_frozen(self) -> bool:
        return self.set_point.is_frozen
