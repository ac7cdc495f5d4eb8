"""Why a check does not count.

A reason is stored and matched as a code with parameters, and its sentence is made when it is shown.
So any sentence here may be reworded, but a code or a parameter's name changes only by a migration.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from django.db import models


class Hold(models.TextChoices):
    """Why a check is held back. While it is, a calibration that would use it has no result."""

    OUTDATED = "outdated_reduction", "its equipment's records have changed"
    NOT_IN_OHMS = "not_in_ohms", "its series is not in ohms"
    NEEDS_A_LOOK = "needs_a_look", "its curve needs a look"
    NO_CELL = "no_cell", "its series names no cell"
    NO_CURRENT = "no_current", "its series has no measuring current"
    SERIES_REFUSED = "series_refused", "its series does not make a valid check"
    NO_DEPTH = "no_depth", "its cell has no immersion depth"
    NO_PRESSURE = "no_pressure", "its cell has no gas pressure"
    NO_DEPTH_OR_PRESSURE = "no_depth_or_pressure", "its cell has no immersion depth or gas pressure"
    OTHER = "other", "another reason"


class Mismatch(StrEnum):
    """Why a check that is not held back cannot be compared with its certificate."""

    NO_CALIBRATION = "no_calibration"
    NO_CERTIFIED_R_TPW = "no_certified_r_tpw"
    NO_CERTIFIED_GALLIUM = "no_certified_gallium"
    NO_CERTIFIED_CURRENT = "no_certified_current"
    UNCORRECTED = "uncorrected"
    OTHER_CURRENT = "other_current"
    W_UNCORRECTED = "w_uncorrected"
    W_AT_OTHER_CURRENT = "w_at_other_current"
    NO_TPW_CHECK = "no_tpw_check"
    NO_TEMPERATURE = "no_temperature"
    NO_ALPHA = "no_alpha"
    NOT_CALCULABLE = "not_calculable"


_UNCORRECTABLE = "so readings in it cannot be corrected. Edit the cell."
# `text` is a refusal from elsewhere, such as a field's validator, in its own words.
SENTENCES: dict[str, str] = {
    Hold.OUTDATED: (
        "Its equipment's records have changed. Reduce it again under “Change equipment”, or all "
        "checks that this holds back at once, on the instrument's page."
    ),
    Hold.NOT_IN_OHMS: (
        "The series is not in ohms. Name its standard resistor under “Change equipment”."
    ),
    Hold.NEEDS_A_LOOK: "Its curve needs a look. Set or confirm its window first.",
    Hold.NO_CELL: "The series names no cell. Choose one under “Change equipment”.",
    Hold.NO_CURRENT: "The series has no measuring current. Enter it under “Change equipment”.",
    Hold.SERIES_REFUSED: "{text}",
    Hold.NO_DEPTH: "{cell} has no immersion depth, " + _UNCORRECTABLE,
    Hold.NO_PRESSURE: "{cell} has no gas pressure, " + _UNCORRECTABLE,
    Hold.NO_DEPTH_OR_PRESSURE: (
        "{cell} has no immersion depth and no gas pressure, " + _UNCORRECTABLE
    ),
    Hold.OTHER: "{text}",
    Mismatch.NO_CALIBRATION: "The instrument had no calibration on that day.",
    Mismatch.NO_CERTIFIED_R_TPW: "Certificate {certificate} gives neither R(TPW) nor R₀.",
    Mismatch.NO_CERTIFIED_GALLIUM: "Certificate {certificate} does not reach the gallium point.",
    Mismatch.NO_CERTIFIED_CURRENT: "Certificate {certificate} states no measuring current.",
    Mismatch.UNCORRECTED: "The value is not corrected for the cell, and names none.",
    Mismatch.OTHER_CURRENT: (
        "It is at {measured_ma:g} mA and the certificate at {certified_ma:g} mA. Measure at two "
        "currents, or study the thermometer's self-heating."
    ),
    Mismatch.W_UNCORRECTED: "W(Ga) is not corrected for its two cells.",
    Mismatch.W_AT_OTHER_CURRENT: (
        "W(Ga) is not at the certificate's current. Enter the two resistances instead."
    ),
    Mismatch.NO_TPW_CHECK: "W(Ga) needs a TPW check within {days:g} days.",
    Mismatch.NO_TEMPERATURE: "The resistor's temperature is not known.",
    Mismatch.NO_ALPHA: (
        "It is at {measured_c:g} °C and the certificate at {certified_c:g} °C. "
        "Enter the resistor's α."
    ),
    Mismatch.NOT_CALCULABLE: "{text}",
}
_MENDED_ON_THE_SERIES = (
    Hold.OUTDATED,
    Hold.NOT_IN_OHMS,
    Hold.NEEDS_A_LOOK,
    Hold.NO_CELL,
    Hold.NO_CURRENT,
    Hold.SERIES_REFUSED,
)


@dataclass(frozen=True)
class Reason:
    code: str  # of a `Hold` or a `Mismatch`
    parameters: dict[str, Any] | None = None

    @property
    def sentence(self) -> str:
        return SENTENCES[self.code].format_map(self.parameters or {})

    @property
    def sentence_beside_check(self) -> str:
        """On the check's page, the reader must first learn that the fault is in its series."""
        if self.code in _MENDED_ON_THE_SERIES:
            return f"Its series needs attention. {self.sentence}"
        return self.sentence
