"""Slips that the item's last certificate, or those of its neighbours on the bench, can show."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from statistics import fmean

from django.db.models import Q

from instruments.calibration.gathering.last_certificate import last_record
from instruments.calibration.models import Calibration
from instruments.engine.checks import two_digits
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight
from instruments.engine.inputs import Lookalike, Measurement
from instruments.methods.resistors.calculation import PPM
from instruments.methods.resistors.gathering.usual_drift import usual_drift_ppm
from instruments.register.models import Instrument
from instruments.register.resistors import alpha_at, certified_at

_NEAR = timedelta(days=7)
_SURE_IN_U = 5  # of the last certificate
_ALIKE_WITHIN = 0.1  # of the change

MOVED_ALIKE = Rule(
    "resistors_moved_alike",
    Weight.BLOCK,
    "{count} resistors that were measured against {name} in these days are all about "
    "{change_ppm:+g} × 10⁻⁶ from their last certificates. Check that standard, and the bridge.",
    Criterion.STANDARDS_HELD,
)


def with_alpha_reversed(
    resistor: Instrument, t_c: float, certified_c: float, is_item: bool
) -> Iterator[Lookalike]:
    if correction := PPM * alpha_at(resistor, certified_c) * (t_c - certified_c):
        words = f"the α of {resistor.short_name} had the other sign"
        yield Lookalike(words, resistor.audit_key, 2 * correction * (1 if is_item else -1))


def _unusual_change_ppm(
    item: Instrument, measured: Sequence[Measurement], rate_ppm: float
) -> float:
    """Roughly, as no budget is filled. Nothing if its drift could explain it."""
    days = [date.fromisoformat(each.day) for each in measured]
    if not (days and (record := last_record(item, min(days)))):
        return 0
    then_ohm = certified_at(record, fmean(each.t90_c for each in measured)) or record.value_ohm
    assert then_ohm
    change_ppm = (fmean(each.reading.value for each in measured) / then_ohm - 1) / PPM
    usual_ppm = usual_drift_ppm(record, max(days), rate_ppm)
    return change_ppm * (abs(change_ppm) > usual_ppm + _SURE_IN_U * (record.expanded_u_ppm or 0))


def moved_alike(
    calibration: Calibration,
    standard: Instrument,
    measured: Sequence[Measurement],
    measurements_of: Callable[[Calibration], Sequence[Measurement]],
    rate_ppm: float,
) -> Iterator[Finding]:
    """Real changes differ from item to item. A later check of the standard decides by itself."""
    if not (own_ppm := _unusual_change_ppm(calibration.instrument, measured, rate_ppm)):
        return
    day = date.fromisoformat(measured[-1].day)
    if standard.checks.filter(void_reason="", checked_on__gt=day).exists():
        return
    near = (day - _NEAR, day + _NEAR)
    typed = Q(measurements__resistor=standard, measurements__measured_on__range=near)
    read = Q(measurements__series__resistor=standard, measurements__series__measured_on__range=near)
    others = Calibration.objects.filter(typed | read, method=calibration.method, cancel_reason="")
    alike = {
        other.instrument_id
        for other in others.exclude(instrument=calibration.instrument).distinct()
        if abs(
            _unusual_change_ppm(other.instrument, measurements_of(other), rate_ppm) / own_ppm - 1
        )
        < _ALIKE_WITHIN
    }
    if alike:
        yield MOVED_ALIKE.about(standard, count=len(alike) + 1, change_ppm=two_digits(own_ppm))
