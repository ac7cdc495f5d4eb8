"""What a standard's certificates before and after the one in force say of its drift."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import hypot

import numpy as np

from instruments.engine.sensors.platinum import ohm_per_mk
from instruments.register.certified import CertifiedThermometer
from instruments.register.kinds import Kind
from instruments.register.models import CalibrationRecord
from instruments.register.resistors import resistor_on
from its90 import Its90Error
from its90.fixed_points import TPW_C


@dataclass(frozen=True)
class Shift:
    """From one certificate to a later one, in mK or, for a resistor, in 10⁻⁶."""

    size: float = 0.0
    expanded_u: float = 0.0

    @property
    def significant(self) -> float:
        """Nothing, if the two certificates agree."""
        return self.size if abs(self.size) > self.expanded_u else 0.0


def neighbours_of(
    record: CalibrationRecord, newest_first: Sequence[CalibrationRecord]
) -> tuple[CalibrationRecord | None, CalibrationRecord | None]:
    """Its instrument's certificates before and after it."""
    earlier = (each for each in newest_first if each.calibrated_on < record.calibrated_on)
    later = (each for each in reversed(newest_first) if each.calibrated_on > record.calibrated_on)
    return next(earlier, None), next(later, None)


def _expanded_mk(records: tuple[CalibrationRecord, ...], t_c: float) -> float:
    stated = (CertifiedThermometer(each).stated_mk(np.array([t_c]))[0] for each in records)
    return hypot(*np.nan_to_num(list(stated)))


def shift_of_value(first: CalibrationRecord, last: CalibrationRecord) -> Shift:
    """Of what its checks measure. For a resistor, beyond the drift that is corrected for."""
    both, kind = (first, last), first.instrument.kind
    if kind == Kind.RESISTOR:
        predicted = resistor_on(first, last.calibrated_on, last.reference_temperature_c)
        is_carried = first.instrument.alpha_ppm_per_k is not None
        if is_carried or first.reference_temperature_c == last.reference_temperature_c:
            size = 1e6 * ((last.value_ohm or 0) / predicted.value_ohm - 1)
            return Shift(size, hypot(*(each.expanded_u_ppm or 0 for each in both)))
    elif kind == Kind.CELL:
        size = (last.offset_mk or 0) - (first.offset_mk or 0)
        return Shift(size, hypot(*(each.expanded_u_mk or 0 for each in both)))
    elif first.sprt and last.sprt and first.current_ma == last.current_ma:
        then_ohm, now_ohm = first.sprt.r_tpw_ohm, last.sprt.r_tpw_ohm
        return Shift((now_ohm - then_ohm) / ohm_per_mk(then_ohm, TPW_C), _expanded_mk(both, TPW_C))
    return Shift()


def shift_of_w(first: CalibrationRecord, last: CalibrationRecord, t_c: float) -> Shift:
    """No TPW check shows it."""
    if not (first.sprt and last.sprt):
        return Shift()
    try:
        then, now = (float(s.resistance(t_c)) / s.r_tpw_ohm for s in (first.sprt, last.sprt))
    except Its90Error:  # one of them does not reach there
        return Shift()
    return Shift((now - then) / ohm_per_mk(then, t_c), _expanded_mk((first, last), t_c))
