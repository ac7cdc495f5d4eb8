"""The standard uncertainties that the records hold, each with a link to where it stands."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from math import hypot

import numpy as np

from instruments.acquisition.models import Reduction
from instruments.calibration.gathering.ledger import Ledger
from instruments.engine.filling import RecordedUncertainty, bounded
from instruments.engine.sensors.platinum import USUAL_HEATING_MK_PER_MA2
from instruments.engine.sources import CELL_SINCE_CHECK, RESISTOR_SINCE_CHECK
from instruments.register.certified import CertifiedThermometer
from instruments.register.models import CalibrationRecord, Characteristic, Instrument
from instruments.register.resistors import years_since
from instruments.register.rule_changes import maker_rate_on
from its90 import reference_slope
from its90.fixed_points import TPW_C

Name = Characteristic.Name
_SAME_TEMPERATURE_K = 2.0


def _certified(
    source: str, expanded: float, unit: str, record: CalibrationRecord
) -> RecordedUncertainty:
    label = f"certificate {record.certificate_number} of {record.instrument.short_name}"
    return RecordedUncertainty(
        source, expanded / record.coverage_factor, unit, label, record.audit_key
    )


def _studied(
    source: str, known: Characteristic, unit: str = "mK", scale: float = 1
) -> RecordedUncertainty:
    return bounded(source, known.value * scale, unit, known.source_label, known.source)


def _first(found: Iterable[Characteristic]) -> Characteristic | None:
    return next(iter(found), None)


def _since(
    record: CalibrationRecord, name: str, day: date, ledger: Ledger
) -> Characteristic | None:
    known = ledger.known(record.instrument, name, day)
    return _first(each for each in known if each.found_on >= record.calibrated_on)


def _of_resistor(
    record: CalibrationRecord, r_ohm: float, day: date, ledger: Ledger
) -> Iterator[RecordedUncertainty]:
    assert record.value_ohm and record.expanded_u_ppm
    item, ohm_per_ppm = record.instrument, 1e-6 * record.value_ohm
    recorded = [
        _certified("resistor_calibration", record.expanded_u_ppm * ohm_per_ppm, "Ω", record)
    ]
    recorded[0] = replace(recorded[0], estimate=record.value_ohm)
    if checked := _since(record, Name.DRIFT_PPM, day, ledger):
        recorded.append(_studied("resistor_drift", checked, "Ω", ohm_per_ppm))
    elif item.drift_ppm_per_year is not None:
        # The correction is a prediction, so its whole size bounds its error.
        drift_ohm = item.drift_ppm_per_year * years_since(record, day) * ohm_per_ppm
        label = f"drift rate of {item.short_name}"
        recorded.append(bounded("resistor_drift", drift_ohm, "Ω", label, item.audit_key))
    recorded.append(ledger.around(record, day).since_check(RESISTOR_SINCE_CHECK, "Ω", ohm_per_ppm))
    for each in recorded:
        ratio = r_ohm / record.value_ohm
        yield replace(
            each, sensitivity=ratio, is_electrical=True, shared=f"{each.source} {record.pk}"
        )


def _of_bridge(
    record: CalibrationRecord, standard_ohm: float | None, day: date, ledger: Ledger
) -> Iterator[RecordedUncertainty]:
    def of_ratio(recorded: RecordedUncertainty) -> RecordedUncertainty:
        return replace(recorded, sensitivity=standard_ohm or 0, is_electrical=True)

    if record.expanded_u_ratio and standard_ohm:
        certified = _certified("bridge_calibration", record.expanded_u_ratio, "ratio", record)
        yield of_ratio(replace(certified, estimate=record.ratio_correction))
    elif record.expanded_u_mk:
        yield _certified("bridge_calibration", record.expanded_u_mk, "mK", record)
    if not standard_ohm:
        return
    earlier, later = ledger.neighbours(record)
    if studied := _since(record, Name.RATIO_ERROR, day, ledger):
        yield of_ratio(_studied("bridge_drift", studied, "ratio"))
    elif earlier:
        change = (record.ratio_correction or 0) - (earlier.ratio_correction or 0)
        label = f"change since certificate {earlier.certificate_number}"
        yield of_ratio(bounded("bridge_drift", change, "ratio", label, earlier.audit_key))
    if later:
        change = (later.ratio_correction or 0) - (record.ratio_correction or 0)
        if abs(change) > hypot(record.expanded_u_ratio or 0, later.expanded_u_ratio or 0):
            label = f"change up to certificate {later.certificate_number}"
            yield of_ratio(bounded("bridge_drift", change, "ratio", label, later.audit_key))


def of_electrics(
    ledger: Ledger,
    resistor: Instrument | None,
    bridge: Instrument | None,
    r_ohm: float | None,
    day: date,
    role_prefix: str = "",
) -> list[RecordedUncertainty]:
    """`r_ohm` is None for a reading that is no resistance."""
    recorded: list[RecordedUncertainty] = []
    standard = ledger.use(resistor, f"{role_prefix}resistor", day) if resistor and r_ohm else None
    if standard and r_ohm:
        recorded += _of_resistor(standard, r_ohm, day, ledger)
    if bridge and (record := ledger.use(bridge, f"{role_prefix}bridge", day)):
        recorded += _of_bridge(record, standard.value_ohm if standard else None, day, ledger)
    return recorded


def of_cell(
    cell: Instrument, record: CalibrationRecord | None, day: date, ledger: Ledger
) -> Iterator[RecordedUncertainty]:
    if record and record.expanded_u_mk:
        yield replace(
            _certified("cell_calibration", record.expanded_u_mk, "mK", record),
            estimate=record.offset_mk,
        )
    if record and (drift := _since(record, Name.DRIFT_MK, day, ledger)):
        yield _studied("cell_drift", drift)
    if record:
        yield ledger.around(record, day).since_check(CELL_SINCE_CHECK, "mK")
    if profile := _first(ledger.known(cell, Name.HEAT_FLOW_MK, day)):
        yield _studied("heat_flow", profile)
    if mantles := _first(ledger.known(cell, Name.REPRODUCIBILITY_MK, day)):
        yield RecordedUncertainty(
            "cell_reproducibility", mantles.value, "mK", mantles.source_label, mantles.source
        )


def of_thermometer_in_cell(
    thermometer: Instrument,
    cell: Instrument | None,
    reduction: Reduction | None,
    current_ma: float,
    day: date,
    ledger: Ledger,
) -> Iterator[RecordedUncertainty]:
    details, link = (reduction.details, reduction.audit_key) if reduction else ({}, "")
    studies = ledger.known(thermometer, Name.SELF_HEATING_MK_PER_MA2, day)
    heating = _first(each for each in studies if each.cell_id == (cell and cell.pk))
    measured = details.get("self_heating")
    if measured and measured["u"]:
        yield RecordedUncertainty(
            "self_heating",
            measured["u"],
            "Ω",
            "the series' change of current",
            link,
            is_electrical=True,
            estimate=measured["value"],
        )
    elif heating and heating.u and current_ma:
        u_mk, size_mk = heating.u * current_ma**2, heating.value * current_ma**2
        yield RecordedUncertainty(
            "self_heating", u_mk, "mK", heating.source_label, heating.source, estimate=size_mk
        )
    if reduction and details["plateau_range"]:
        half_range = bounded(
            "plateau_range",
            details["plateau_range"] / 2,
            reduction.unit,
            "the plateau's range",
            link,
        )
        yield replace(half_range, is_electrical=True)
    if study := _first(ledger.known(thermometer, Name.REPRODUCIBILITY_MK, day)):
        yield RecordedUncertainty(
            "reproducibility", study.value, "mK", study.source_label, study.source
        )


def of_uncorrected_heating(
    thermometer: Instrument, day: date, ledger: Ledger
) -> RecordedUncertainty:
    """All of its self-heating at 1 mA, for a reading that may or may not be corrected for it."""
    if study := _first(ledger.known(thermometer, Name.SELF_HEATING_MK_PER_MA2, day)):
        return _studied("self_heating", study)
    u_mk, label = USUAL_HEATING_MK_PER_MA2[thermometer.kind], "the usual self-heating at 1 mA"
    return RecordedUncertainty("self_heating", u_mk, "mK", label, thermometer.audit_key)


def r_tpw_in_force(record: CalibrationRecord, day: date, ledger: Ledger) -> Characteristic | None:
    """The latest check since the certificate, if there is one."""
    return _since(record, Name.R_TPW_OHM, day, ledger)


def of_reference(
    record: CalibrationRecord, t_c: float, day: date, ledger: Ledger
) -> Iterator[RecordedUncertainty]:
    item, certified = record.instrument, ledger.once(CertifiedThermometer, record)
    if expanded_mk := certified.expanded_mk(t_c):
        yield _certified("reference_calibration", expanded_mk, "mK", record)
    check = r_tpw_in_force(record, day, ledger)
    if check and check.u:
        u_mk = 1000 * check.u / check.value / reference_slope(TPW_C)
        yield RecordedUncertainty("reference_tpw", u_mk, "mK", check.source_label, check.source)
    elif (expanded_mk := certified.stated_mk(np.array([TPW_C]))[0]) > 0:
        yield _certified("reference_tpw", expanded_mk, "mK", record)
    if drift := _since(record, Name.DRIFT_MK, day, ledger):
        yield _studied("reference_drift", drift)
    elif (rate := ledger.once(maker_rate_on, item, day)) is not None:
        drift_mk, label = rate * years_since(record, day), f"maker's drift of {item.short_name}"
        yield bounded("reference_drift", drift_mk, "mK", label, item.audit_key)


def _surveyed(surveys: list[Characteristic], t_c: float) -> Characteristic | None:
    """The latest survey at this temperature, or the worse of the two around it; none beyond."""
    latest = {round(f.at_c): f for f in reversed(surveys) if f.at_c is not None}
    here = [known for at_c, known in latest.items() if abs(at_c - t_c) <= _SAME_TEMPERATURE_K]
    below, above = [at_c for at_c in latest if at_c < t_c], [at_c for at_c in latest if at_c > t_c]
    around = [latest[max(below)], latest[min(above)]] if below and above else []
    return max(here or around, key=lambda known: known.value, default=None)


def of_medium(
    medium: Instrument, t_c: float, day: date, ledger: Ledger
) -> Iterator[RecordedUncertainty]:
    record = ledger.use(medium, "medium", day)
    later = ledger.neighbours(record)[1] if record else None
    for source, name, certified in (
        ("medium_stability", Name.STABILITY_MK, "stability_mk"),
        ("medium_radial", Name.RADIAL_MK, "uniformity_mk"),
        ("medium_axial", Name.AXIAL_MK, "uniformity_mk"),
    ):
        if survey := _surveyed(ledger.known(medium, name, day), t_c):
            yield _studied(source, survey)
        elif record:
            # Surveys scatter, so only one that is twice as bad shows that the bath had changed.
            is_worse = later and getattr(later, certified) > 2 * getattr(record, certified)
            used = later if later and is_worse else record
            label = f"certificate {used.certificate_number} of {medium.short_name}"
            yield bounded(source, getattr(used, certified), "mK", label, used.audit_key)
