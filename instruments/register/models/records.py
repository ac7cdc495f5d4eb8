from functools import cached_property

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse

from instruments.register.kinds import INDICATION, RECORD_FIELDS, RECORD_NEEDS, misfits
from instruments.register.models.bounds import (
    CELL_OFFSET_MK,
    CELSIUS,
    CURRENT_MA,
    OHMS,
    RESISTOR_CELSIUS,
)
from instruments.register.models.equipment import Instrument
from its90 import SUB_RANGES, CallendarVanDusen, Sprt
from its90.callendar_van_dusen import RANGE_C
from labcal.audit.records import Audited, WriteOnce
from labcal.files.models import StoredFile
from labcal.laboratory.models import not_in_future
from labcal.web.columns import optional_number
from labcal.web.validators import ABOVE_ZERO, SIGNED, between

COEFFICIENT_NAMES = ("a", "b", "c", "d", "c1", "c2", "c3", "c4", "c5")
SUB_RANGE_CHOICES = [(name, f"{name} (NIST {r.nist_number})") for name, r in SUB_RANGES.items()]


class CalibrationRecord(Audited):
    """What a certificate, ours or another laboratory's, says of an instrument.

    Its values are never edited: a mistyped record is voided and entered again.
    """

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="records")
    calibrated_on = models.DateField("date of calibration", validators=[not_in_future])
    issuer = models.CharField("issued by", max_length=200)
    certificate_number = models.CharField(max_length=100, db_index=True)
    is_outside = models.BooleanField("from another laboratory", default=True, editable=False)
    is_in_house = models.BooleanField(
        "this laboratory measured it itself",
        default=False,
        help_text="As for its own survey of a bath. Certificates then name no other issuer.",
    )
    document = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+"
    )
    coverage_factor = models.FloatField("coverage factor k", default=2.0, validators=between(1, 15))
    void_reason = models.CharField(max_length=500, blank=True, editable=False)

    r_tpw_ohm = optional_number("R(TPW) (Ω)", *OHMS, help_text="At 0.01 °C, not at 0 °C.")
    current_ma = optional_number(
        "measuring current (mA)", *CURRENT_MA, help_text="0 for values at zero current."
    )
    r0_ohm = optional_number("R₀ (Ω)", *OHMS)
    cvd_a = optional_number("A (1/°C)")
    cvd_b = optional_number("B (1/°C²)")
    cvd_c = optional_number("C (1/°C⁴)", help_text="Only for use below 0 °C.")
    value_ohm = optional_number("certified value (Ω)", *OHMS)
    expanded_u_ppm = optional_number("relative U (10⁻⁶)", *ABOVE_ZERO)
    reference_temperature_c = optional_number("reference temperature (°C)", *RESISTOR_CELSIUS)
    offset_mk = optional_number(
        "offset (mK)", *CELL_OFFSET_MK, help_text="The cell's temperature minus the fixed point's."
    )
    offset_includes_isotopes = models.BooleanField("the offset includes isotopes", default=False)
    ratio_correction = optional_number(
        "ratio correction",
        *between(
            -1e-3, 1e-3, message="Give it as a ratio, such as 2e-8, not in parts per million."
        ),
        help_text="Added to each ratio. Enter 0 if the certificate gives none.",
    )
    expanded_u_ratio = optional_number("U of a ratio", *ABOVE_ZERO)
    stability_mk = optional_number("stability (± mK)", *ABOVE_ZERO)
    uniformity_mk = optional_number("uniformity (± mK)", *ABOVE_ZERO)
    expanded_u_mk = optional_number("U (mK)", *ABOVE_ZERO)

    searched = ("certificate_number",)

    class Meta:
        ordering = ["-calibrated_on", "-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["instrument", "issuer", "certificate_number"],
                condition=Q(void_reason=""),
                name="certificate_entered_once",
                violation_error_message="This certificate is entered already for this instrument.",
            )
        ]

    def __str__(self) -> str:
        return f"{self.certificate_number} of {self.calibrated_on}"

    def get_absolute_url(self) -> str:
        return reverse("record", args=[self.pk])

    def clean(self) -> None:
        if problems := misfits(self, self.instrument.kind, RECORD_FIELDS, RECORD_NEEDS):
            raise ValidationError(problems)

    def audit_subject(self) -> Instrument:
        return self.instrument

    @cached_property
    def sprt(self) -> Sprt | None:
        """The thermometer as this record's ITS-90 coefficients describe it, if it has any."""
        rows = self.coefficient_sets.all()
        if not rows or self.r_tpw_ohm is None:
            return None
        return Sprt(
            self.r_tpw_ohm,
            {row.sub_range: row.by_name for row in rows},
            {row.sub_range: (row.low_c, row.high_c) for row in rows},
        )

    @property
    def callendar_van_dusen(self) -> CallendarVanDusen | None:
        """Its curve, which holds between its points, or else over the instrument's range."""
        if self.r0_ohm is None or self.cvd_a is None or self.cvd_b is None:
            return None
        ends_c = [point.t90_c for point in self.points.all()]
        if len(set(ends_c)) < 2:
            low_c, high_c = self.instrument.range_low_c, self.instrument.range_high_c
            ends_c = [
                RANGE_C[0] if low_c is None else low_c,
                RANGE_C[1] if high_c is None else high_c,
            ]
        range_c = max(min(ends_c), RANGE_C[0]), min(max(ends_c), RANGE_C[1])
        return CallendarVanDusen(self.r0_ohm, self.cvd_a, self.cvd_b, self.cvd_c or 0, range_c)


class Coefficients(WriteOnce):
    """The deviation function of one ITS-90 sub-range."""

    record = models.ForeignKey(CalibrationRecord, models.PROTECT, related_name="coefficient_sets")
    sub_range = models.CharField(max_length=10, choices=SUB_RANGE_CHOICES)
    is_fitted_here = models.BooleanField(
        default=False, help_text="Fitted to the certificate's points, not copied from it."
    )
    low_c = models.FloatField("valid from (°C)")
    high_c = models.FloatField("valid to (°C)")
    a = models.FloatField()
    b = optional_number("b")
    c = optional_number("c")
    d = optional_number("d")
    c1 = optional_number("c1")
    c2 = optional_number("c2")
    c3 = optional_number("c3")
    c4 = optional_number("c4")
    c5 = optional_number("c5")

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "coefficients"
        constraints = [
            models.UniqueConstraint(fields=["record", "sub_range"], name="one_set_a_sub_range")
        ]

    def __str__(self) -> str:
        return f"{self.sub_range} in {self.record}"

    def audit_subject(self) -> Instrument:
        return self.record.instrument

    @property
    def by_name(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in SUB_RANGES[self.sub_range].coefficient_names}


class RecordPoint(WriteOnce):
    record = models.ForeignKey(CalibrationRecord, models.PROTECT, related_name="points")
    t90_c = models.FloatField("t₉₀ (°C)", validators=CELSIUS)
    resistance_ohm = optional_number("R (Ω)", *OHMS)
    emf_uv = optional_number("E (µV)", *SIGNED)
    reading_c = optional_number("reading (°C)", *CELSIUS)
    expanded_u_mk = models.FloatField("U (mK)", validators=ABOVE_ZERO)

    class Meta:
        ordering = ["t90_c", "id"]
        verbose_name = "certificate point"

    def __str__(self) -> str:
        return f"{self.t90_c} °C in {self.record}"

    def clean(self) -> None:
        wanted = INDICATION.get(self.record.instrument.kind)
        given = [name for name in set(INDICATION.values()) if getattr(self, name) is not None]
        if wanted is None:
            raise ValidationError("Only a thermometer's certificate has points.")
        if given != [wanted]:
            raise ValidationError(f"A point of this thermometer has t90_c and {wanted}.")

    def audit_subject(self) -> Instrument:
        return self.record.instrument

    @property
    def indication(self) -> float:
        return float(getattr(self, INDICATION[self.record.instrument.kind]))
