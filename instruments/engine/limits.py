"""The limits of the checks. Each is a setting of the laboratory, and docs/checks.md explains it."""

from dataclasses import dataclass

from instruments.engine.inputs import Inputs


@dataclass(frozen=True)
class Limit:
    """It becomes a column, and so needs a migration. The form has them in this file's order."""

    name: str
    label: str
    usual: float
    low: float
    high: float

    def of(self, inputs: Inputs) -> float:
        return inputs.limits.get(self.name, self.usual)


NOMINAL_PERCENT = Limit("nominal_percent", "R(TPW) or R₀ from its nominal value (%)", 5, 0.1, 30)
RESISTOR_PERCENT = Limit("resistor_percent", "a resistor from its nominal value (%)", 0.05, 1e-4, 1)
DISPLAY_ERROR_K = Limit(
    "display_error_k", "error of a direct-reading thermometer (K)", 10, 0.1, 100
)
THERMOCOUPLE_ERROR_K = Limit("thermocouple_error_k", "error of a thermocouple (K)", 5, 0.1, 100)
TPW_OFFSET_MK = Limit("tpw_offset_mk", "offset of a TPW cell (mK)", 2, 0.05, 100)
CELL_OFFSET_MK = Limit("cell_offset_mk", "offset of another cell (mK)", 20, 0.05, 1000)
SPRT_TPW_CHANGE_MK = Limit(
    "sprt_tpw_change_mk", "change of an SPRT's R(TPW) in a calibration (mK)", 1, 0.05, 50
)
PRT_TPW_CHANGE_MK = Limit(
    "prt_tpw_change_mk", "the same for a PRT or a high-temperature SPRT (mK)", 8, 0.05, 500
)
REVISIT_MK = Limit("revisit_mk", "change of another item between two visits (mK)", 30, 1, 5000)
FILM_REVISIT_MK = Limit("film_revisit_mk", "the same for a film PRT (mK)", 120, 1, 5000)
BATH_MOVED_FACTOR = Limit(
    "bath_moved_factor", "change of a bath or an item while it is read (times U)", 1, 0.1, 100
)
CELL_DAY_MK = Limit(
    "cell_day_mk", "drift of the thermometer between cells (mK a day)", 0.3, 0.05, 50
)
# White and Strouse, Metrologia 46 (2009), from its abstract.
S_ABOVE_ONE_PPM = Limit("s_above_one_ppm", "S above 1 (10⁻⁶)", 400, 50, 5000)
# An SPRT may wear until it no longer qualifies, at 580. Much further below, it is not believed.
S_BELOW_ONE_PPM = Limit("s_below_one_ppm", "an SPRT's S below 1 (10⁻⁶)", 1000, 400, 25000)
S_SPREAD_PPM = Limit("s_spread_ppm", "spread of an SPRT's S between points (10⁻⁶)", 50, 10, 1000)
PRT_BEND_PPM = Limit("prt_bend_ppm", "usual size of a wire-wound PRT's b (10⁻⁶)", 100, 20, 20000)
FILM_BEND_PPM = Limit("film_bend_ppm", "usual size of a film PRT's b (10⁻⁶)", 2000, 20, 20000)
STRAY_SIGMAS = Limit("stray_sigmas", "a point from what the others predict (σ)", 3.3, 2, 10)
SPRT_SHIFT_MK = Limit(
    "sprt_shift_mk", "change of an SPRT since its last certificate (mK)", 250, 10, 5000
)
RESISTOR_SHIFT_PPM = Limit(
    "resistor_shift_ppm", "change of a resistor since its last certificate (10⁻⁶)", 150, 1, 10000
)
RESISTOR_DRIFT_PPM = Limit(
    "resistor_drift_ppm", "drift of a resistor whose rate is not known (10⁻⁶ a year)", 5, 0.01, 1000
)
ON_RECEIPT_MK = Limit(
    "on_receipt_mk", "shift on receipt of which the owner is told (mK)", 10, 0.1, 1000
)
REFERENCES_FACTOR = Limit(
    "references_factor", "difference between references (times its U)", 4, 1, 100
)
LEAST_U_PERCENT = Limit("least_u_percent", "smallest U (% of the best laboratories')", 10, 1, 100)
LONGEST_DAYS = Limit("longest_days", "from the first measurement to the last (days)", 120, 1, 1000)

LIMITS = [each for each in list(globals().values()) if isinstance(each, Limit)]
