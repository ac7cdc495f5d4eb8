"""What is entered under a calibration: measurements, typed values and accepted deviations."""

from datetime import date

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from instruments.acquisition.models import Series
from instruments.calibration.models.calibrations import Calibration
from instruments.calibration.models.own_numbers import OWN_VALUES, add_columns, of_other_methods
from instruments.engine import inputs
from instruments.engine.findings import Finding, Weight
from instruments.register.models import Instrument
from its90 import FIXED_POINTS
from labcal.audit.records import Audited, WriteOnce
from labcal.laboratory.models import not_in_future
from labcal.web.columns import optional_link, optional_number
from labcal.web.validators import not_negative, positive


class Purpose(models.TextChoices):
    RESULT = inputs.RESULT, "For the result"
    AS_FOUND = inputs.AS_FOUND, "As found"
    ANNEAL = inputs.ANNEAL, "After an anneal"


class Part(Audited):
    """Something entered under a calibration, and frozen with it."""

    calibration: "models.ForeignKey[Calibration, Calibration]"

    class Meta:
        abstract = True

    def audit_subject(self) -> Calibration:
        return self.calibration

    @property
    def is_frozen(self) -> bool:
        return self.calibration.is_frozen


class Measurement(Part):
    """A series, or a value that was typed in."""

    GIVEN_BY_A_SERIES = (
        *("resistance_ohm", "zero_current_ohm", "emf_uv", "u_type_a"),
        *("measured_on", "cell", "resistor", "bridge"),
    )

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="measurements")
    purpose = models.CharField(max_length=10, choices=Purpose.choices, default=Purpose.RESULT)
    series = optional_link(Series, "series")
    point = models.CharField(
        "fixed point", max_length=8, blank=True, choices=[(p, p) for p in FIXED_POINTS]
    )
    t90_c = optional_number("t₉₀ (°C)", help_text="Only if it was a little off the point's own.")
    resistance_ohm = optional_number("R (Ω)", positive)
    zero_current_ohm = optional_number("R at zero current (Ω)", positive)
    emf_uv = optional_number("E (µV)")
    u_type_a = optional_number("type A uncertainty (Ω or µV)", positive)
    expanded_u_mk = optional_number(
        "whole U at k = 2 (mK)", positive, help_text="If given, it stands in place of the budget."
    )
    measured_on = models.DateField("date", null=True, blank=True, validators=[not_in_future])
    cell = optional_link(Instrument, "fixed-point cell")
    resistor = optional_link(Instrument, "standard resistor")
    bridge = optional_link(Instrument, "bridge")
    anneal_c = optional_number("annealed at (°C)", positive)
    anneal_hours = optional_number("for (hours)", positive)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["calibration", "series", "purpose"],
                name="one_use_of_a_series",
                violation_error_message="This series is in the calibration already.",
            )
        ]

    def __str__(self) -> str:
        what = self.series or f"Typed {self.point or 'value'}"
        return f"{what} in calibration {self.calibration_id}"

    def clean(self) -> None:
        own = self.calibration.method_in_use.own_values
        if problems := of_other_methods(self, OWN_VALUES, own):
            raise ValidationError(problems)

    @property
    def day(self) -> date:
        day = self.series.measured_on if self.series else self.measured_on
        assert day
        return day


add_columns(Measurement, OWN_VALUES)


class TypedValue(Part):
    """A value for a budget row that no record fills, in that row's own unit and manner."""

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="typed_values")
    row = models.CharField(max_length=100)
    point = models.CharField(
        max_length=8, blank=True, choices=[(p, p) for p in FIXED_POINTS], help_text="Empty for all."
    )
    value = models.FloatField(validators=[not_negative])

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["calibration", "row", "point"], name="one_typed_value")
        ]

    def __str__(self) -> str:
        return f"{self.row} at {self.point or 'every point'}"


class Deviation(WriteOnce):
    """A reviewer's acceptance of what would block the result. The certificate shows it."""

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="deviations")
    finding = models.TextField(help_text="The sentence that the reviewer saw.")
    code = models.CharField(max_length=50, editable=False)
    parameters = models.JSONField(default=dict, blank=True, editable=False)
    link = models.CharField(max_length=100, blank=True, editable=False)
    justification = models.TextField(max_length=1000)
    accepted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", editable=False
    )
    accepted_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.finding

    @property
    def key(self) -> str:
        """That of the finding which it accepts."""
        return Finding(self.code, Weight.BLOCK.value, self.parameters, self.link, self.finding).key

    def audit_subject(self) -> Calibration:
        return self.calibration
