from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse

from instruments.acquisition.models import EQUIPMENT_KINDS, Reduction, Series
from instruments.assurance.reasons import Hold, Reason
from instruments.register.kinds import PLATINUM, Kind, KindsByField, misfits
from instruments.register.models import Instrument
from instruments.register.models.bounds import CELL_OFFSET_MK, CURRENT_MA, RESISTOR_CELSIUS
from its90 import FIXED_POINTS
from labcal.audit.records import Audited
from labcal.laboratory.models import not_in_future
from labcal.web.columns import optional_link, optional_number
from labcal.web.validators import between, not_negative, positive

CHECKED_KINDS = (*PLATINUM, Kind.RESISTOR, Kind.CELL)
CHECK_FIELDS: KindsByField = {
    "resistance_ohm": (*PLATINUM, Kind.RESISTOR),
    "u_ohm": (*PLATINUM, Kind.RESISTOR),
    "current_ma": PLATINUM,
    "zero_current_ohm": PLATINUM,
    "zero_current_u_ohm": PLATINUM,
    "w_ga": PLATINUM,
    "temperature_c": (Kind.RESISTOR,),
    "offset_mk": (Kind.CELL,),
    "u_mk": (*PLATINUM, Kind.CELL),
}
CHECK_NEEDS: KindsByField = {
    "resistance_ohm": (Kind.RESISTOR,),
    "current_ma": PLATINUM,
    "offset_mk": (Kind.CELL,),
}
EQUIPMENT = ("cell", "resistor", "bridge")
# Further than this from the nominal value is a slip of unit, thermometer or cell, not drift.
NOMINAL_WITHIN = 0.05
LEAST_CURRENT_MA = 0.001


def drift_unit(kind: str) -> str:
    return "× 10⁻⁶" if kind == Kind.RESISTOR else "mK"


class Check(Audited):
    """One measurement of a standard between its calibrations, as it was made."""

    class Quantity(models.TextChoices):
        R_TPW = "r_tpw", "R(TPW)"
        W_GA = "w_ga", "W(Ga)"
        RESISTANCE = "resistance", "Resistance"
        OFFSET = "offset", "Offset"

    class Voided(models.TextChoices):
        BY_A_PERSON = "by_a_person", "by a person"
        SUPERSEDED = "superseded", "with its superseded series"
        OTHER_INSTRUMENT = "other_instrument", "because its series is another instrument's"

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="checks")
    checked_on = models.DateField("date", validators=[not_in_future])
    quantity = models.CharField(max_length=12, choices=Quantity.choices, editable=False)
    resistance_ohm = optional_number("resistance (Ω)", positive)
    u_ohm = optional_number("its standard uncertainty (Ω)", not_negative, MaxValueValidator(1e6))
    current_ma = optional_number(
        "measuring current (mA)",
        *CURRENT_MA,
        help_text="0 for a value at zero current.",
    )
    zero_current_ohm = optional_number(
        "resistance at zero current (Ω)", positive, help_text="If it was measured as well."
    )
    zero_current_u_ohm = optional_number(
        "standard uncertainty at zero current (Ω)", not_negative, MaxValueValidator(1e6)
    )
    w_ga = optional_number(
        "W(Ga)",
        *between(1.1, 1.13),
        help_text="In place of a resistance.",
    )
    temperature_c = optional_number(
        "resistor's temperature (°C)",
        *RESISTOR_CELSIUS,
        help_text="Leave empty if the value is for the certificate's reference temperature.",
    )
    offset_mk = optional_number(
        "offset (mK)",
        *CELL_OFFSET_MK,
        help_text="The cell's temperature minus the fixed point's, as on its certificate.",
    )
    u_mk = optional_number("standard uncertainty (mK)", not_negative, MaxValueValidator(1000))
    is_corrected = models.BooleanField(
        "the value is corrected already",
        default=True,
        help_text="For the cell's immersion depth and offset. If not, name the cell.",
    )
    cell_correction_mk = models.FloatField(null=True, blank=True, editable=False)
    cell = optional_link(Instrument, "fixed-point cell")
    resistor = optional_link(Instrument, "standard resistor")
    bridge = optional_link(Instrument, "bridge")
    series = optional_link(Series, "series")
    reduction = optional_link(Reduction, "reduction")
    note = models.CharField(max_length=500, blank=True)
    entered_by = models.CharField(max_length=400, editable=False)
    held_because = models.TextField(choices=Hold.choices, blank=True, editable=False)
    held_parameters = models.JSONField("details of the hold", null=True, blank=True, editable=False)
    # The reason is only for people to read. What follows from a voiding goes by the code.
    void_reason = models.CharField(max_length=500, blank=True, editable=False)
    void_code = models.CharField(
        "voided", max_length=20, choices=Voided.choices, blank=True, editable=False
    )
    has_quarantined = models.BooleanField(
        default=False, editable=False, help_text="A check quarantines its instrument only once."
    )

    searched = ("note",)

    class Meta:
        ordering = ["-checked_on", "-id"]
        indexes = [
            models.Index(fields=["instrument", "checked_on"]),
            models.Index(fields=["checked_on", "id"]),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["series"],
                condition=Q(void_reason=""),
                name="one_check_a_series",
                violation_error_message="This series is a check already.",
            )
        ]

    def __str__(self) -> str:
        return f"Check of {self.instrument.short_name} on {self.checked_on}"

    def get_absolute_url(self) -> str:
        return reverse("check", args=[self.pk])

    def audit_subject(self) -> Instrument:
        return self.instrument

    def clean(self) -> None:
        kind = self.instrument.kind
        if kind not in CHECKED_KINDS:
            raise ValidationError(
                {"instrument": "Only SPRTs, PRTs, standard resistors and cells take checks."}
            )
        problems = misfits(self, kind, CHECK_FIELDS, CHECK_NEEDS)
        for name in EQUIPMENT:
            item = getattr(self, name)
            if item and item.kind not in EQUIPMENT_KINDS[name]:
                problems[name] = f"{item.short_name} is of the wrong kind for this."
            elif item == self.instrument:
                problems[name] = "An instrument cannot be checked against itself."
        if kind in PLATINUM:
            if (self.resistance_ohm is None) == (self.w_ga is None):
                problems["resistance_ohm"] = "Give either a resistance or W(Ga)."
            if 0 < (self.current_ma or 0) < LEAST_CURRENT_MA:
                problems["current_ma"] = "Give it in milliamperes."
            if self.cell and self.cell.fixed_point not in ("TPW", "Ga", ""):
                problems["cell"] = "A thermometer is checked in a TPW cell or a gallium cell."
        if problems := problems or self._far_from_nominal():
            raise ValidationError(problems)

    def _far_from_nominal(self) -> dict[str, str]:
        expected_ohm = self.instrument.nominal_ohm or 0
        if self.quantity == self.Quantity.W_GA:
            expected_ohm *= FIXED_POINTS["Ga"].wr or 1
        return {
            name: f"{value:.9g} Ω is far from the {expected_ohm:.4g} Ω expected of "
            f"{self.instrument.short_name}. Check the unit, the instrument and the cell."
            for name in ("resistance_ohm", "zero_current_ohm")
            if (value := getattr(self, name))
            and abs(value - expected_ohm) > NOMINAL_WITHIN * expected_ohm
        }

    @property
    def hold(self) -> Reason | None:
        return Reason(self.held_because, self.held_parameters) if self.held_because else None

    @hold.setter
    def hold(self, reason: Reason | None) -> None:
        self.held_because = reason.code if reason else ""
        self.held_parameters = reason.parameters if reason else None

    @property
    def unit(self) -> str:
        return drift_unit(self.instrument.kind)
