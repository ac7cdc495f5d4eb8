"""The laboratory's standards as its records state them. Ages are in days before today."""

from dataclasses import dataclass, replace

from tests.mishaps.chance import Row
from tests.mishaps.scale import HEAD_MK_PER_M, PRESSURE_MK_PER_PA, TPW_C
from tests.mishaps.sensors import Platinum

CERTIFIED_AGO = 400
CHECKED_AGO = (310, 220, 130, 40)
RECEIVED_AGO, MEASURED_AGO, CHECKED_AFTER_AGO = 20, 12, 3
YEAR = 365.25


@dataclass(frozen=True)
class Cell:
    point: str
    offset_mk: float
    expanded_u_mk: float
    depth_m: float = 0.18
    pressure_pa: float = 100_500

    @property
    def calibration(self):
        return Row(self.expanded_u_mk, "normal")

    @property
    def sensor_mk(self):
        """How far above the fixed point the records put a thermometer in it."""
        pressure_mk = PRESSURE_MK_PER_PA.get(self.point, 0) * (self.pressure_pa - 101_325)
        return self.offset_mk + HEAD_MK_PER_M[self.point] * self.depth_m + pressure_mk


@dataclass(frozen=True)
class Resistor:
    nominal_ohm: float
    certified_ohm: float
    expanded_u_ppm: float
    drift_ppm_per_year: float
    alpha_ppm_per_k: float = 1.5
    beta_ppm_per_k2: float = -0.1
    departure_ppm: float = 0.12  # of its latest check, from what its rate predicts
    check_u_ppm: float = 0.05

    def ohm(self, ago=MEASURED_AGO, t_c=23.0):
        drift_ppm = self.drift_ppm_per_year * (CERTIFIED_AGO - ago) / YEAR
        warmth_ppm = self.alpha_ppm_per_k * (t_c - 23) + self.beta_ppm_per_k2 * (t_c - 23) ** 2
        return self.certified_ohm * (1 + 1e-6 * (drift_ppm + warmth_ppm))

    @property
    def calibration(self):
        return Row(self.expanded_u_ppm, "normal")

    @property
    def drift(self):
        return Row(self.departure_ppm)


@dataclass(frozen=True)
class Bridge:
    correction: float
    earlier_correction: float
    expanded_u_ratio: float

    @property
    def rows(self):
        return Row(self.expanded_u_ratio, "normal"), Row(self.correction - self.earlier_correction)


@dataclass(frozen=True)
class Bath:
    stability_mk: float
    uniformity_mk: float
    low_c: float = -85
    high_c: float = 425


@dataclass(frozen=True)
class Reference:
    certified: Platinum
    drift_mk_per_year: float
    maker_drift_mk_per_year: float = 1.0
    check_u_mk: float = 0.1

    def drift_mk(self, ago):
        return self.drift_mk_per_year * (CERTIFIED_AGO - ago) / YEAR

    def checked(self, ago=CHECKED_AGO[-1]):
        """Its certified coefficients with the R(TPW) of that day."""
        drift_ohm = self.drift_mk(ago) * self.certified.per_unit(TPW_C)
        return replace(self.certified, r_tpw_ohm=self.certified.r_tpw_ohm + drift_ohm)


REFERENCE_U_MK = {"Ar": 1.2, "Hg": 0.8, "TPW": 0.3, "Sn": 1.4, "Zn": 2.0}

CELLS = {
    "TPW-A": Cell("TPW", -0.03, 0.1, 0.26),
    "TPW-B": Cell("TPW", -0.31, 0.1, 0.21),
    "Ar-A": Cell("Ar", 0.1, 0.6, 0.1),
    "Hg-A": Cell("Hg", -0.1, 0.4, 0.15),
    "Ga-A": Cell("Ga", -0.08, 0.25),
    "In-A": Cell("In", -0.4, 0.7),
    "Sn-A": Cell("Sn", -0.3, 0.7),
    "Sn-B": Cell("Sn", -2.9, 0.9, 0.15),
    "Zn-A": Cell("Zn", -1.6, 1.0),
    "Zn-B": Cell("Zn", -5.2, 1.2, 0.15),
    "Al-A": Cell("Al", -1.1, 2.0),
    "Ag-A": Cell("Ag", -2.0, 4.0),
}
RESISTORS = {
    "R25-A": Resistor(25, 25.000212, 0.4, 0.2),
    "R25-B": Resistor(25, 24.999655, 1.0, -0.3),
    "R100-A": Resistor(100, 100.00043, 0.4, 0.15),
    "R100-B": Resistor(100, 100.00161, 2.0, 0.4),
}
BRIDGES = {"BRIDGE-A": Bridge(4e-8, 1e-8, 1e-7), "BRIDGE-B": Bridge(-1.6e-6, -1.5e-6, 4e-7)}
BATHS = {"BATH-A": Bath(1, 1), "BATH-B": Bath(2, 3), "BATH-C": Bath(8, 25)}
# SPRT-C is of SPRT-A's batch, and so differs from it by only some tens of millikelvins.
REFERENCES = {
    "SPRT-A": Reference(Platinum(25.48312, -1.3e-4, -1.1e-5), 0.35),
    "SPRT-B": Reference(Platinum(25.54407, -2.2e-4, -1.6e-5), -0.25),
    "SPRT-C": Reference(Platinum(25.48561, -0.9e-4, -0.6e-5), 0.5),
}
