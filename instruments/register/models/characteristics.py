from django.db import models

from instruments.register.models.equipment import Instrument
from labcal.audit.records import Audited
from labcal.web.columns import optional_link, optional_number


class Characteristic(Audited):
    """What a check or a study found out about an instrument. Budgets fill their rows from these."""

    class Name(models.TextChoices):
        R_TPW_OHM = "r_tpw_ohm", "R(TPW) at the certificate's current (Ω)"
        # Nothing writes or reads the two of a held check, but stored rows have them.
        HELD_R_TPW_OHM = "held_r_tpw_ohm", "R(TPW) of a check that is held back (Ω)"
        DRIFT_MK = "drift_mk", "Drift since the last calibration (mK)"
        DRIFT_PPM = "drift_ppm", "Departure from the predicted value (10⁻⁶)"
        HELD_RESISTANCE_OHM = "held_resistance_ohm", "Resistance of a check that is held back (Ω)"
        REPEATABILITY_MK = "repeatability_mk", "Repeatability (standard uncertainty, mK)"
        REPRODUCIBILITY_MK = "reproducibility_mk", "Reproducibility (standard uncertainty, mK)"
        SELF_HEATING_MK_PER_MA2 = "self_heating_mk_per_ma2", "Self-heating (mK/mA²)"
        RATIO_ERROR = "ratio_error", "Largest error of a ratio"
        STABILITY_MK = "stability_mk", "Stability (half-range, mK)"
        RADIAL_MK = "radial_mk", "Radial non-uniformity (half-range, mK)"
        AXIAL_MK = "axial_mk", "Axial non-uniformity (half-range, mK)"
        HEAT_FLOW_MK = "heat_flow_mk", "Departure from the hydrostatic slope (mK)"

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="characteristics")
    name = models.CharField(max_length=30, choices=Name.choices)
    value = models.FloatField()
    u = optional_number("standard uncertainty", help_text="In the value's unit.")
    found_on = models.DateField()
    at_c = optional_number("at (°C)", help_text="Where it depends on the temperature.")
    cell = optional_link(Instrument, "in the cell", "Where it depends on the cell.")
    source = models.CharField(
        max_length=100, db_index=True, help_text="The check's or study's key."
    )
    source_label = models.CharField(max_length=300)
    is_withdrawn = models.BooleanField(default=False)

    class Meta:
        ordering = ["-found_on", "-id"]
        indexes = [models.Index(fields=["instrument", "name", "found_on"])]

    def __str__(self) -> str:
        return f"{self.get_name_display()} of {self.instrument.short_name}"

    def audit_subject(self) -> Instrument:
        return self.instrument
