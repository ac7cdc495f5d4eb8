"""A calibration's set points, from the comparison runs that it was in."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import combinations
from typing import Any

import numpy as np

from instruments.acquisition.readings import load_array
from instruments.acquisition.warning_codes import WarningCode
from instruments.calibration import models
from instruments.calibration.gathering import lookalikes, uncertainties
from instruments.calibration.gathering.course import at_working_current, change_of
from instruments.calibration.gathering.ledger import Ledger
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Rule, Weight
from instruments.engine.inputs import (
    Lookalike,
    Reading,
    Reference,
    ReferenceReading,
    SetPoint,
    SubRangeValues,
)
from instruments.engine.sensors import Its90Sensor, recorded_sensor
from instruments.engine.sensors.platinum import ohm_per_mk
from instruments.methods.comparison.gathering.channels import Row, about_channels
from instruments.methods.comparison.gathering.reference_chain import of_reference
from instruments.register.kinds import Kind
from instruments.register.models import CalibrationRecord
from its90 import Its90Error
from its90.reduction.currents import SAME_CURRENT_WITHIN
from its90.set_points import SAME_SET_POINT_K

AT_ANOTHER_CURRENT = Rule(
    "at_another_current",
    Weight.ERROR,
    lambda name, needed_ma, read_ma=None: (
        f"{name} {'has no stated current' if read_ma is None else f'was read at {read_ma:g} mA'}, "
        f"but is needed at {needed_ma:g} mA. Measure it at that current"
        f"{', from two currents in one log' if needed_ma == 0 else ''}."
    ),
)
NO_COEFFICIENTS = Rule(
    "no_coefficients", Weight.ERROR, "{name} had no ITS-90 coefficients on {day}."
)
REFERENCE_IN_CELSIUS = Rule(
    "reference_in_celsius",
    Weight.WARNING,
    "{name} is given in °C, so LabCal's coefficients were not used.",
    Criterion.CHAIN,
)
NO_READOUT_NAMED = Rule(
    "no_readout_named",
    Weight.WARNING,
    "The readout that showed {name} in °C is not named, so it is not checked or listed. Name it "
    "as the bridge.",
    Criterion.CHAIN,
)
TYPED_AT_ZERO_CURRENT = Rule(
    "typed_at_zero_current",
    Weight.WARNING,
    "{name} is certified at zero current, and its typed readings state no current, so U holds its "
    "self-heating. If they are corrected to zero current, give 0 mA with them.",
    Criterion.CHAIN,
)
NO_TEMPERATURE = Rule("no_temperature", Weight.ERROR, "{reference}: {reason}.")
NO_READING = Rule(
    "no_reading",
    Weight.MISSING,
    "{absent}: no reading at {set_point}. Add its log, or leave it out.",
)
COUNTED_TWICE = Rule(
    "counted_twice",
    Weight.ERROR,
    "Runs {first} and {second} average the same readings. Take it out of one of them, or leave "
    "those set points out.",
)
RUN_WITHOUT_SET_POINTS = Rule(
    "run_without_set_points", Weight.MISSING, "{name} has no set points yet."
)
LEFT_OUT = Rule("set_point_left_out", Weight.WARNING, "{name} was left out: {reason}")


def _is_at(row: models.RunReading, current_ma: float) -> bool:
    if not row.current_ma:  # only a typed value can be at zero
        return not row.reduction and current_ma == 0
    return abs(current_ma / row.current_ma - 1) <= SAME_CURRENT_WITHIN


def _reading(row: models.RunReading, current_ma: float | None, ledger: Ledger) -> Reading | None:
    """At `current_ma`. A typed value that states no current is taken to be at that."""
    run, reduction, day = row.set_point.run, row.reduction, row.set_point.measured_on
    value, u, link = row.value, row.u, run.audit_key
    if reduction:
        ledger.rest_on(reduction)
        link = reduction.audit_key
        # Its other warnings are about one value for the whole log, which no set point uses.
        for text in reduction.warnings_of(WarningCode.RESISTOR_NOT_CORRECTED):
            ledger.pass_on(text, reduction.series)
    if (reduction or row.current_ma is not None) and row.unit == "Ω" and current_ma is not None:
        if current_ma == 0 and row.zero_current_value:
            value, u = row.zero_current_value, row.zero_current_u
        elif not _is_at(row, current_ma):
            stated = {} if row.current_ma is None else {"read_ma": row.current_ma}
            currents = {**stated, "needed_ma": current_ma}
            ledger.add(AT_ANOTHER_CURRENT(link, name=row.instrument.short_name, **currents))
            return None
    used, r_ohm = reduction or run, value if row.unit == "Ω" else None
    # A thermometer with a display of its own is not read through the run's readout.
    has_display = row.instrument.kind == Kind.THERMOMETER
    bridge = None if has_display and not reduction else used.bridge
    return Reading(
        value=value,
        unit=row.unit,
        u=u,
        dof=row.dof,
        reduction_id=row.reduction_id,
        window=row.window if reduction else None,
        link=link,
        recorded=tuple(uncertainties.of_electrics(ledger, used.resistor, bridge, r_ohm, day)),
    )


def reference_on(record: CalibrationRecord, day: date, ledger: Ledger) -> Reference:
    assert record.sprt and record.r_tpw_ohm
    check = uncertainties.r_tpw_in_force(record, day, ledger)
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
    if record is None or not isinstance(recorded_sensor(record), Its90Sensor):
        ledger.add(NO_COEFFICIENTS.about(item, day=str(day)))
        return None
    if (reading := _reading(row, record.current_ma, ledger)) is None:
        return None
    used = row.reduction or row.set_point.run
    if reading.unit == "°C":
        ledger.add(REFERENCE_IN_CELSIUS.about(item))
        if used.bridge is None:
            ledger.add(NO_READOUT_NAMED.about(item))
    elif record.current_ma == 0 and not row.reduction and row.current_ma is None:
        ledger.add(TYPED_AT_ZERO_CURRENT.about(item))
        heating = uncertainties.of_uncorrected_heating(item, day, ledger)
        reading = replace(reading, recorded=(*reading.recorded, heating))
    try:
        read = ReferenceReading(reference_on(record, day, ledger), reading)
        t_c = read.t90_c
        read.reference.sprt.checked_temperatures(t_c)
    except Its90Error as error:
        ledger.add(
            NO_TEMPERATURE(
                row.set_point.run.audit_key, reference=item.short_name, reason=str(error)
            )
        )
        return None
    ledger.check_range(item, t_c, day)
    recorded = [replace(each, source=f"reference_{each.source}") for each in reading.recorded]
    in_run = None if reading.unit == "°C" else (used.resistor, used.bridge)
    recorded += of_reference(record, t_c, day, in_run, ledger)
    return replace(read, reading=replace(reading, recorded=tuple(recorded)))


def _moved(row: models.RunReading) -> float:
    """In its unit, while its log was averaged. A spike counts as noise."""
    if not row.reduction:
        return 0.0
    readings = load_array(row.reduction.series.readings.path)
    assert row.start_s is not None and row.end_s is not None
    elapsed_s: Any = readings["elapsed_s"]
    readings = readings[bisect_left(elapsed_s, row.start_s) : bisect_right(elapsed_s, row.end_s)]
    values = readings["value"][at_working_current(row.reduction, readings)]
    change = change_of(values)
    return change * row.value / float(np.median(values)) if change and row.unit == "Ω" else change


def _set_point(point: models.SetPoint, entry: models.RunItem, ledger: Ledger) -> SetPoint | None:
    run, item, day = entry.run, entry.calibration.instrument, point.measured_on
    rows = {row.instrument: row for row in point.readings.all()}
    needed = [item, *(reference.instrument for reference in run.references.all())]
    if absent := [each.short_name for each in needed if each not in rows]:
        ledger.add(NO_READING(run.audit_key, absent=" and ".join(absent), set_point=str(point)))
        return None
    ledger.days.add(day)
    references = [_reference(rows[each], ledger) for each in needed[1:]]
    reading = _reading(rows[item], entry.calibration.current_ma, ledger)
    usable = tuple(each for each in references if each)
    if reading is None or len(usable) < len(references):
        return None
    t_c = usable[0].t90_c
    ledger.check_range(run.medium, t_c, day)
    recorded = uncertainties.of_medium(run.medium, t_c, day, ledger)
    first = rows[needed[1]]
    per_mk = 1e-3 if first.unit == "°C" else ohm_per_mk(first.value, t_c)
    return SetPoint(
        *(day.isoformat(), usable, reading, tuple(recorded), entry.purpose),
        moved_mk=_moved(first) / per_mk if first.reduction else None,
        item_moved=_moved(rows[item]),
    )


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
            ledger.add(COUNTED_TWICE(other.set_point.run.audit_key, first=first, second=second))


def _of_run(entry: models.RunItem, ledger: Ledger) -> Iterator[Row]:
    """A visit ends with the day, or at any other set point, even one that is left out."""
    last: models.SetPoint | None = None
    for place, row in enumerate(entry.run.set_points.all(), 1):
        is_there = last is not None and abs(row.rough_c - last.rough_c) < SAME_SET_POINT_K
        if reason := row.left_out_because:
            ledger.add(LEFT_OUT(entry.run.audit_key, name=str(row), place=place, reason=reason))
            last = last if is_there else None
        elif point := _set_point(row, entry, ledger):
            follows_on = last is not None and last.measured_on == row.measured_on
            yield row, replace(point, follows_on=follows_on)
            last = row


def _lookalikes(entry: models.RunItem, row: models.SetPoint, ledger: Ledger) -> Iterator[Lookalike]:
    """Of two references, a misnamed one shows by disagreeing with the other."""
    item, day = entry.calibration.instrument, row.measured_on
    is_alone = len(entry.run.references.all()) == 1
    for reading in row.readings.all():
        if reading.instrument == item and reading.reduction:
            yield from lookalikes.behind_ratios(reading.reduction, item)
        elif is_alone and (record := ledger.standards.get((reading.instrument, "reference", day))):
            yield from lookalikes.of_reference(record, item, day)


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
            ledger.add(RUN_WITHOUT_SET_POINTS(run.audit_key, name=str(run)))
            continue
        rows = list(_of_run(entry, ledger))
        ledger.findings += about_channels(entry, rows)
        if rows:
            ledger.lookalikes += _lookalikes(entry, rows[0][0], ledger)
        gathered += [point for _, point in rows]
    _check_counted_once(calibration, ledger)
    return gathered
