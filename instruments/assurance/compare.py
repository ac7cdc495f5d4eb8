"""Bringing a check to its certificate's current and corrections, and taking the difference."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from instruments.assurance.models import Check, CheckDrift
from instruments.assurance.reasons import Mismatch
from instruments.register.models import CalibrationRecord, Characteristic, Instrument
from instruments.register.resistors import resistor_on
from its90 import FIXED_POINTS, Its90Error, fixed_point_at, reference_slope
from its90.reduction.currents import SAME_CURRENT_WITHIN

TPW_WITHIN_DAYS = 3
SAME_TEMPERATURE_K = 0.1
SLOPES_PER_MK = {name: reference_slope(FIXED_POINTS[name].t90_c) / 1e3 for name in ("TPW", "Ga")}


class NotComparableError(Exception):
    def __init__(self, code: str, **parameters: Any) -> None:
        self.code, self.parameters = code, parameters or None


def _same_current(first_ma: float, second_ma: float) -> bool:
    return math.isclose(first_ma, second_ma, rel_tol=SAME_CURRENT_WITHIN)


def _certified_r_tpw(record: CalibrationRecord) -> tuple[float, float]:
    """R(TPW), and its change for a millikelvin."""
    if record.r_tpw_ohm is not None:
        return record.r_tpw_ohm, record.r_tpw_ohm * SLOPES_PER_MK["TPW"]
    if record.r0_ohm is not None and record.cvd_a:
        per_k = record.r0_ohm * record.cvd_a
        return record.r0_ohm + per_k * FIXED_POINTS["TPW"].t90_c, per_k / 1e3
    raise NotComparableError(Mismatch.NO_CERTIFIED_R_TPW, certificate=str(record))


def _certified_w_ga(record: CalibrationRecord) -> float:
    curve = record.sprt or record.callendar_van_dusen
    try:
        if curve:
            return float(curve.resistance(FIXED_POINTS["Ga"].t90_c)) / _certified_r_tpw(record)[0]
    except Its90Error:
        pass
    raise NotComparableError(Mismatch.NO_CERTIFIED_GALLIUM, certificate=str(record))


@dataclass(frozen=True)
class Comparer:
    """What one instrument's checks are compared with. `records` has the newest first."""

    instrument: Instrument
    records: Sequence[CalibrationRecord]
    checks: Sequence[Check]
    self_heatings: Sequence[Characteristic]
    reproducibility: float

    def compare(self, check: Check) -> CheckDrift:
        record = next((r for r in self.records if r.calibrated_on <= check.checked_on), None)
        result = CheckDrift(of_id=check.pk, record_id=record.pk if record else None)
        try:
            if hold := check.hold:
                raise NotComparableError(hold.code, **hold.parameters or {})
            if record is None:
                raise NotComparableError(Mismatch.NO_CALIBRATION)
            if check.quantity == Check.Quantity.R_TPW:
                certified_ohm, ohm_per_mk = _certified_r_tpw(record)
                result.r_tpw_ohm, u_ohm = self._resistance(check, record, "TPW")
                drift, u = (result.r_tpw_ohm - certified_ohm) / ohm_per_mk, u_ohm / ohm_per_mk
            elif check.quantity == Check.Quantity.W_GA:
                drift, u = self._gallium_mk(check, record)
            elif check.quantity == Check.Quantity.RESISTANCE:
                drift, u = self._resistor_ppm(check, record)
            else:
                assert check.offset_mk is not None and record.offset_mk is not None
                drift, u = check.offset_mk - record.offset_mk, 0.0
        except NotComparableError as error:
            result.not_comparable_code = error.code
            result.not_comparable_parameters = error.parameters
        except Its90Error as error:
            result.not_comparable_code = Mismatch.NOT_CALCULABLE
            result.not_comparable_parameters = {"text": str(error)}
        else:
            result.drift, result.u = drift, math.hypot(u, check.u_mk or 0, self.reproducibility)
        return result

    def _self_heating(self, check: Check, point: str) -> Characteristic | None:
        """Of the same cell if there is one, else of the same point; the nearest in time."""

        def is_at_point(heating: Characteristic) -> bool:
            if heating.cell:
                return heating.cell.fixed_point == point
            return heating.at_c is None or fixed_point_at(heating.at_c) == point

        return min(
            filter(is_at_point, self.self_heatings),
            key=lambda each: (each.cell_id != check.cell_id, abs(each.found_on - check.checked_on)),
            default=None,
        )

    def _resistance(
        self, check: Check, record: CalibrationRecord, point: str
    ) -> tuple[float, float]:
        """At the fixed point itself and at the certificate's current, with its uncertainty."""
        assert check.resistance_ohm is not None and check.current_ma is not None
        if check.cell_correction_mk is None:
            raise NotComparableError(Mismatch.UNCORRECTED)
        if record.current_ma is None:
            raise NotComparableError(Mismatch.NO_CERTIFIED_CURRENT, certificate=str(record))
        ohm_per_mk = _certified_r_tpw(record)[0] * SLOPES_PER_MK[point]
        value, u = check.resistance_ohm, check.u_ohm or 0
        if not _same_current(check.current_ma, record.current_ma):
            if check.zero_current_ohm is not None and check.current_ma:
                # Self-heating grows with the square of the current.
                power = (record.current_ma / check.current_ma) ** 2
                value = power * value + (1 - power) * check.zero_current_ohm
                u = math.hypot(power * u, (1 - power) * (check.zero_current_u_ohm or u))
            elif heating := self._self_heating(check, point):
                ohm_per_unit = (record.current_ma**2 - check.current_ma**2) * ohm_per_mk
                value += heating.value * ohm_per_unit
                u = math.hypot(u, (heating.u or 0) * ohm_per_unit)
            else:
                raise NotComparableError(
                    Mismatch.OTHER_CURRENT,
                    measured_ma=check.current_ma,
                    certified_ma=record.current_ma,
                )
        return value + check.cell_correction_mk * ohm_per_mk, u

    def _gallium_mk(self, check: Check, record: CalibrationRecord) -> tuple[float, float]:
        if check.w_ga is None:
            r_ohm, u_ohm = self._resistance(check, record, "Ga")
            tpw_ohm, u_tpw_ohm = self._resistance(self._tpw_check_for(check), record, "TPW")
            w = r_ohm / tpw_ohm
            u_w = w * math.hypot(u_ohm / r_ohm, u_tpw_ohm / tpw_ohm)
        elif not check.is_corrected:
            raise NotComparableError(Mismatch.W_UNCORRECTED)
        elif record.current_ma is None or not _same_current(
            check.current_ma or 0, record.current_ma
        ):
            raise NotComparableError(Mismatch.W_AT_OTHER_CURRENT)
        else:
            w, u_w = check.w_ga, 0.0
        return (w - _certified_w_ga(record)) / SLOPES_PER_MK["Ga"], u_w / SLOPES_PER_MK["Ga"]

    def _tpw_check_for(self, gallium: Check) -> Check:
        """The one that follows, or else the one before."""
        near = [
            ((gap := (each.checked_on - gallium.checked_on).days) < 0, abs(gap), -each.pk, each)
            for each in self.checks
            if each.quantity == Check.Quantity.R_TPW and not each.held_because
        ]
        near = [entry for entry in near if entry[1] <= TPW_WITHIN_DAYS]
        if not near:
            raise NotComparableError(Mismatch.NO_TPW_CHECK, days=TPW_WITHIN_DAYS)
        return min(near)[-1]

    def _resistor_ppm(self, check: Check, record: CalibrationRecord) -> tuple[float, float]:
        item, reference_c = self.instrument, record.reference_temperature_c
        assert record.value_ohm and check.resistance_ohm and reference_c is not None
        if check.temperature_c is None and not check.is_corrected:
            raise NotComparableError(Mismatch.NO_TEMPERATURE)
        temperature_c = reference_c if check.temperature_c is None else check.temperature_c
        if item.alpha_ppm_per_k is None and abs(temperature_c - reference_c) > SAME_TEMPERATURE_K:
            raise NotComparableError(
                Mismatch.NO_ALPHA, measured_c=temperature_c, certified_c=reference_c
            )
        predicted = resistor_on(record, check.checked_on, temperature_c)
        ppm_per_ohm = 1e6 / record.value_ohm
        departure_ohm = check.resistance_ohm - predicted.value_ohm
        return departure_ohm * ppm_per_ohm, (check.u_ohm or 0) * ppm_per_ohm
