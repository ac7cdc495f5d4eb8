"""The standard resistor, on which the whole result rests."""

from dataclasses import replace
from datetime import date

from instruments.calibration.gathering.ledger import Ledger
from instruments.engine.filling import RecordedUncertainty, bounded
from instruments.engine.findings import Rule, Weight
from instruments.methods.resistors.budget import SINCE_CHECK
from instruments.methods.resistors.checks import lacking_coefficient
from instruments.register.characteristics import known_on
from instruments.register.models import CalibrationRecord, Characteristic, LogEntry, Status
from its90.reduction.resistance import DAYS_A_YEAR

# From a certificate at 20 °C to a bath at 25 °C is as far as laboratories go.
CORRECTED_WITHIN_K = 5.5

WITHOUT_COEFFICIENT = Rule(
    "standard_without_coefficient",
    Weight.BLOCK,
    "{name} was at {t_c:g} °C and has no {symbol}, but is certified at {certified_c:g} °C.",
)
FAR_FROM_CERTIFIED = Rule(
    "standard_far_from_certified_temperature",
    Weight.BLOCK,
    "{name} was at {t_c:g} °C, far from the {certified_c:g} °C of its certificate.",
)
QUARANTINED_SINCE = Rule(
    "standard_quarantined_since",
    Weight.BLOCK,
    "{name} was quarantined on {day}, after the measurement, so it may have been off by then.",
)


def check_standard(record: CalibrationRecord, t_c: float | None, day: date, ledger: Ledger) -> None:
    standard, certified_c = record.instrument, record.reference_temperature_c
    assert certified_c is not None and t_c is not None
    apart_k = round(abs(t_c - certified_c), 9)
    # To a tenth, so that one acceptance serves for repeats at much the same temperature.
    about = {"t_c": round(t_c, 1), "certified_c": certified_c}
    if symbol := lacking_coefficient(standard.alpha_ppm_per_k, standard.beta_ppm_per_k2, apart_k):
        ledger.add_about(standard, WITHOUT_COEFFICIENT, symbol=symbol, **about)
    elif apart_k > CORRECTED_WITHIN_K:
        ledger.add_about(standard, FAR_FROM_CERTIFIED, **about)
    quarantines = standard.log.filter(event=LogEntry.Event.STATUS, new_status=Status.QUARANTINED)
    if later := quarantines.filter(happened_on__gt=day).last():
        ledger.add_about(standard, QUARANTINED_SINCE, day=str(later.happened_on))


def _since_check(record: CalibrationRecord, day: date) -> list[RecordedUncertainty]:
    """A check shows where the standard was on its day, and only within its own uncertainty."""
    standard = record.instrument
    checks = known_on(standard, Characteristic.Name.DRIFT_PPM, day)
    if (check := checks.filter(found_on__gte=record.calibrated_on).first()) is None:
        size = bounded(SINCE_CHECK, 0, "Ω", "it has no check, so the row above holds all its drift")
    elif standard.drift_ppm_per_year:
        years = (day - check.found_on).days / DAYS_A_YEAR
        half_width_ppm = abs(standard.drift_ppm_per_year) * years + 2 * (check.u or 0)
        half_width_ohm = 1e-6 * half_width_ppm * (record.value_ohm or 0)
        size = bounded(SINCE_CHECK, half_width_ohm, "Ω", check.source_label, check.source)
    else:
        return []
    return [size]


def with_its_drift(
    recorded: list[RecordedUncertainty], record: CalibrationRecord, day: date
) -> list[RecordedUncertainty]:
    """A drift rate of zero says that none is corrected for, and not that there is none."""
    standard = record.instrument  # only the row from its rate links to the instrument itself
    kept = [e for e in recorded if standard.drift_ppm_per_year or e.link != standard.audit_key]
    (certified,) = (each for each in recorded if each.source == "resistor_calibration")
    return kept + [
        replace(each, sensitivity=certified.sensitivity, is_electrical=True)
        for each in _since_check(record, day)
    ]
