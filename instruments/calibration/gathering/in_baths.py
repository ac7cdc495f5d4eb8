"""A calibration's set points, from the comparison runs that it was in."""

from dataclasses import replace
from datetime import date
from itertools import combinations

from instruments.calibration import models
from instruments.calibration.engine.inputs import (
    Reading,
    Reference,
    ReferenceReading,
    SetPoint,
    SubRangeValues,
)
from instruments.calibration.gathering import findings
from instruments.calibration.gathering.ledger import Ledger
from instruments.register.models import CalibrationRecord
from instruments.register.resistors import not_corrected_for
from its90 import Its90Error
from its90.reduction.currents import SAME_CURRENT_WITHIN


def _reading(row: models.RunReading, current_ma: float | None, ledger: Ledger) -> Reading | None:
    """At `current_ma`. A typed value is taken to be at the current that it is needed at."""
    run, reduction, day = row.set_point.run, row.reduction, row.set_point.measured_on
    value, u, url = row.value, row.u, run.get_absolute_url()
    if reduction:
        ledger.rest_on(reduction)
        url = reduction.get_absolute_url()
        # Its other warnings are about one value for the whole log, which no set point uses.
        for text in not_corrected_for(reduction.resistor) if reduction.resistor else ():
            if text in reduction.warnings:
                ledger.pass_on(text, reduction.series)
    if reduction and row.unit == "Ω" and current_ma is not None:
        if current_ma == 0 and row.zero_current_value:
            value, u = row.zero_current_value, row.zero_current_u
        elif not row.current_ma or abs(current_ma / row.current_ma - 1) > SAME_CURRENT_WITHIN:
            known = (
                f"was read at {row.current_ma:g} mA" if row.current_ma else "has no stated current"
            )
            ledger.refuse(
                f"{row.instrument.short_name} {known}, but is needed at {current_ma:g} mA.", url
            )
            return None
    used, r_ohm = reduction or run, value if row.unit == "Ω" else None
    bridge = None if row.unit == "°C" and not reduction else used.bridge
    return Reading(
        value=value,
        unit=row.unit,
        u=u,
        dof=row.dof,
        reduction_id=row.reduction_id,
        window=row.window if reduction else None,
        url=url,
        found=tuple(findings.of_electrics(ledger, used.resistor, bridge, r_ohm, day)),
    )


def reference_on(record: CalibrationRecord, day: date) -> Reference:
    assert record.sprt and record.r_tpw_ohm
    check = findings.r_tpw_in_force(record, day)
    return Reference(
        record.instrument.short_name,
        record.sprt.with_r_tpw(check.value).r_tpw_ohm if check else record.r_tpw_ohm,
        tuple(
            SubRangeValues(
                row.sub_range,
                tuple(row.by_name),
                tuple(row.by_name.values()),
                row.low_c,
                row.high_c,
            )
            for row in record.coefficient_sets.all()
        ),
    )


def _reference(row: models.RunReading, ledger: Ledger) -> ReferenceReading | None:
    item, day = row.instrument, row.set_point.measured_on
    record = ledger.use(item, "reference", day)
    if record is None or not record.coefficient_sets.all():
        ledger.refuse(
            f"{item.short_name} had no ITS-90 coefficients on {day}.", item.get_absolute_url()
        )
        return None
    if held := findings.held_check(record, findings.Name.R_TPW_OHM, day):
        text = (
            f"{item.short_name} was used with an earlier R(TPW), because its TPW check of "
            f"{held.found_on} is held back."
        )
        ledger.refuse(text, item.get_absolute_url(), "standard")
    if (reading := _reading(row, record.current_ma, ledger)) is None:
        return None
    if reading.unit == "°C":
        ledger.warnings.append(
            f"{item.short_name} is given in °C, so LabCal's coefficients were not used."
        )
    try:
        read = ReferenceReading(reference_on(record, day), reading)
        t_c = read.t90_c
        read.reference.sprt.checked_temperatures(t_c)
    except Its90Error as error:
        ledger.refuse(f"{item.short_name}: {error}.", row.set_point.run.get_absolute_url())
        return None
    ledger.check_range(item, t_c)
    found = [replace(each, source=f"reference_{each.source}") for each in reading.found]
    found += findings.of_reference(record, t_c, day)
    return replace(read, reading=replace(reading, found=tuple(found)))


def _set_point(point: models.SetPoint, entry: models.RunItem, ledger: Ledger) -> SetPoint | None:
    run, item, day = entry.run, entry.calibration.instrument, point.measured_on
    rows = {row.instrument: row for row in point.readings.all()}
    needed = [item, *(reference.instrument for reference in run.references.all())]
    if absent := [each.short_name for each in needed if each not in rows]:
        text = f"{' and '.join(absent)}: no reading at {point}. Add its log, or leave it out."
        ledger.refuse(text, run.get_absolute_url(), "missing")
        return None
    ledger.days.add(day)
    references = [_reference(rows[each], ledger) for each in needed[1:]]
    reading = _reading(rows[item], entry.calibration.current_ma, ledger)
    usable = tuple(each for each in references if each)
    if reading is None or len(usable) < len(references):
        return None
    t_c = usable[0].t90_c
    ledger.check_range(run.medium, t_c)
    found = findings.of_medium(run.medium, ledger.use(run.medium, "medium", day), t_c, day)
    return SetPoint(day.isoformat(), usable, reading, tuple(found), entry.purpose)


def _check_counted_once(calibration: models.Calibration, ledger: Ledger) -> None:
    """A log in two runs would pass for a repeated set point with no hysteresis."""
    own = models.RunReading.objects.filter(
        set_point__run__items__calibration=calibration,
        set_point__left_out_because="",
        instrument=calibration.instrument,
    ).select_related("set_point", "reduction__series")
    for one, other in combinations(own, 2):
        first, second = one.set_point.run_id, other.set_point.run_id
        if first != second and one.overlaps(other):
            ledger.refuse(
                f"Runs {first} and {second} average the same readings. Take it out of one of "
                "them, or leave those set points out.",
                other.set_point.run.get_absolute_url(),
            )


def gather_set_points(calibration: models.Calibration, ledger: Ledger) -> list[SetPoint]:
    gathered = []
    related = (
        "run__references__instrument",
        "run__set_points__readings__instrument",
        "run__set_points__readings__reduction",
    )
    for entry in calibration.run_items.select_related("run__job", "run__medium").prefetch_related(
        *related
    ):
        run = entry.run
        if run.is_being_searched or not run.set_points.all():
            ledger.refuse(f"{run} has no set points yet.", run.get_absolute_url(), "missing")
            continue
        for point in run.set_points.all():
            if point.left_out_because:
                ledger.warnings.append(f"{point} was left out: {point.left_out_because}")
            elif found := _set_point(point, entry, ledger):
                gathered.append(found)
    _check_counted_once(calibration, ledger)
    return gathered
