"""What a thermometer's last certificate gives at the temperatures that are measured now."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import pairwise
from math import hypot

import numpy as np

from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight
from instruments.engine.inputs import EarlierPoint, Item
from instruments.engine.sensors import Its90Sensor, Sensor, recorded_sensor
from instruments.engine.sensors.platinum import COLDEST_WITH_CONSTANT_S_C, USUAL_HEATING_MK_PER_MA2
from instruments.register.certified import CertifiedThermometer
from instruments.register.kinds import PLATINUM
from instruments.register.models import CalibrationRecord, Instrument
from instruments.register.standing import day_of_voiding
from its90 import Its90Error, reference_ratio, reference_slope
from its90.fixed_points import TPW_C

_SAME_POINT_K = 5.0
# As standard uncertainties: how well a nominal slope carries a value to a temperature nearby,
_OF_A_NOMINAL_SLOPE = 0.02
# how far a film may bend away from the reference function, as its b,
_OF_A_BEND = 2e-3
# and how far Callendar–Van Dusen may be from platinum between its points, a kelvin of its range.
_OF_CVD_MK_PER_K = 0.04

LAST_CERTIFICATE_VOIDED = Rule(
    "last_certificate_voided",
    Weight.BLOCK,
    "Its last certificate, {number}, was voided after it was measured, so nothing was held against "
    "that. If it was mistyped, enter it again with all its points.",
    Criterion.SAME_ITEM,
)


def last_record(item: Instrument, before: date) -> CalibrationRecord | None:
    return item.records.filter(void_reason="", calibrated_on__lt=before).first()


def voided_meanwhile(
    item: Instrument, first_day: date, count_points: Callable[[CalibrationRecord], int]
) -> Iterator[Finding]:
    """Voiding it would else be a way to clear whatever it shows of this measurement.

    One that is entered in its place must speak of as many of the points that are measured now.
    """
    records = list(item.records.filter(calibrated_on__lt=first_day))
    valid = [each for each in records if not each.void_reason]
    for record in records:
        voided_on = day_of_voiding(record) if record.void_reason and record.is_outside else None
        if voided_on is None or voided_on < first_day:
            continue
        if any(each.pk < record.pk and each.calibrated_on > record.calibrated_on for each in valid):
            continue  # it was never the last
        is_replaced = valid and valid[0].pk > record.pk
        if not (is_replaced and count_points(valid[0]) >= count_points(record)):
            yield LAST_CERTIFICATE_VOIDED.about(item, number=record.certificate_number)


@dataclass(frozen=True)
class LastCertificate:
    record: CalibrationRecord
    sensor: type[Sensor]
    current_ma: float | None

    @cached_property
    def _certified(self) -> CertifiedThermometer | None:
        has_curve = self.record.instrument.kind in PLATINUM and recorded_sensor(self.record)
        return CertifiedThermometer(self.record) if has_curve else None

    @cached_property
    def _points(self) -> list[EarlierPoint]:
        record, k = self.record, self.record.coverage_factor
        points = [
            EarlierPoint(p.t90_c, p.indication, p.expanded_u_mk / k) for p in record.points.all()
        ]
        if record.r_tpw_ohm and not points:
            return [EarlierPoint(TPW_C, record.r_tpw_ohm, (record.expanded_u_mk or 0) / k)]
        return points

    def per_mk(self, value: float, t_c: float) -> float:
        instrument = self.record.instrument
        item = Item(instrument.kind, thermocouple_type=instrument.thermocouple_type)
        return self.sensor.nominal_per_mk(item, value, t_c)

    def _near(self, point: EarlierPoint, t_c: float) -> tuple[float, float]:
        warmer_mk = 1000 * (t_c - point.t90_c)
        if self._certified:
            curve = self._certified.curve
            now, then = (curve.resistance(each, extrapolate=True) for each in (t_c, point.t90_c))
            return point.value + float(now - then), point.u
        value = point.value + warmer_mk * self.per_mk(point.value, point.t90_c)
        return value, hypot(point.u, _OF_A_NOMINAL_SLOPE * warmer_mk)

    def _between_points(self, t_c: float) -> tuple[float, float] | None:
        """Platinum's resistance is nearly straight against the reference function."""
        if self.record.instrument.kind not in PLATINUM:
            return None
        ordered = sorted(self._points, key=lambda each: each.t90_c)
        for low, high in pairwise(ordered):
            if COLDEST_WITH_CONSTANT_S_C < low.t90_c < t_c < high.t90_c:
                wr, wr_low, wr_high = map(reference_ratio, (t_c, low.t90_c, high.t90_c))
                value = np.interp(wr, (wr_low, wr_high), (low.value, high.value))
                bend = _OF_A_BEND * (wr - wr_low) * (wr_high - wr) / reference_slope(t_c)
                return float(value), hypot(max(low.u, high.u), 1000 * bend)
        return None

    def _on_curve(self, t_c: float) -> tuple[float, float] | None:
        if (certified := self._certified) is None:
            return self._between_points(t_c)
        low_c, high_c = certified.curve.range_c
        (expanded_mk,) = certified.stated_mk(np.array([t_c]))
        if np.isnan(expanded_mk) or not low_c - _SAME_POINT_K <= t_c <= high_c + _SAME_POINT_K:
            return None
        is_cvd = not isinstance(recorded_sensor(self.record), Its90Sensor)
        misfit_mk = _OF_CVD_MK_PER_K * (high_c - low_c) * is_cvd
        value = float(certified.curve.resistance(t_c, extrapolate=True))
        return value, hypot(expanded_mk / certified.k, misfit_mk)

    def at(self, t_c: float) -> EarlierPoint | None:
        """By its own point there, and else by its curve."""
        point = min(self._points, key=lambda each: abs(each.t90_c - t_c), default=None)
        try:
            is_near = point and abs(point.t90_c - t_c) <= _SAME_POINT_K
            found = self._near(point, t_c) if point and is_near else self._on_curve(t_c)
        except Its90Error:  # beyond where its curve can be carried
            return None
        if found is None:
            return None
        now_ma, then_ma = self.current_ma or 0, self.record.current_ma
        differing_ma2 = abs(now_ma**2 - (now_ma if then_ma is None else then_ma) ** 2)
        per_ma2 = USUAL_HEATING_MK_PER_MA2.get(self.record.instrument.kind, 0)
        return EarlierPoint(t_c, found[0], hypot(found[1], per_ma2 * differing_ma2))

    def at_each(self, temperatures_c: Iterable[float]) -> tuple[EarlierPoint, ...]:
        return tuple(filter(None, map(self.at, dict.fromkeys(temperatures_c))))
