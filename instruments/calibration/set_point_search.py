"""The worker's job for a run: find its set points, and average each thermometer over them."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from instruments.acquisition.models import Reduction, Series
from instruments.acquisition.readings import load_array
from instruments.acquisition.reduce import reduce_readings
from instruments.calibration.calculation import recalculate
from instruments.calibration.models import Run, RunReading, SetPoint
from instruments.engine.windows import settings_for_window
from instruments.register.models import Instrument
from instruments.register.standing import record_in_force
from its90 import reference_temperature
from its90.reduction import Conditions, Reduced, Settings, Span
from its90.set_points import find_set_points
from labcal.web.refusals import refusing

SetPointsWithReadings = list[tuple[SetPoint, list[RunReading]]]


def _reduction(series: Series, unit: str | None = None) -> Reduction:
    if series.reduction is None:
        cause = series.job.error if series.job else ""
        raise ValidationError(f"{series} is not reduced yet. {cause}".strip())
    if series.reduction.unit not in ([unit] if unit else ["Ω", "°C"]):
        raise ValidationError(
            f"{series} gives no {unit or 'Ω'}. A ratio needs its standard resistor."
        )
    return series.reduction


def rough_temperatures_c(reference: Instrument, values: Any, unit: str, day: Any) -> Any:
    """Good enough to find and name set points, on the ramps between them too."""
    if unit == "°C":
        return values
    record = record_in_force(reference, day)
    r_tpw_ohm = (record.r_tpw_ohm if record else None) or reference.nominal_ohm
    return reference_temperature(np.clip(np.divide(values, r_tpw_ohm or 1), 0.002, 4.28))


def reference_log(series: Series) -> tuple[Any, Any]:
    """Elapsed seconds and rough temperatures."""
    reduction, readings = _reduction(series), load_array(series.readings.path)
    resistor = Conditions.from_dict(reduction.conditions).resistor
    values = readings["value"] * (resistor.value_ohm if resistor else 1)
    assert series.instrument
    return readings["elapsed_s"], rough_temperatures_c(
        series.instrument, values, reduction.unit, series.measured_on
    )


def _window_in(series: Series, leader: Series, window: Span) -> Span | None:
    """The leading reference's window on this series' own time axis, if it has readings there."""
    own = load_array(series.readings.path)
    if series.started_at and leader.started_at and series.has_times and leader.has_times:
        elapsed_s = own["elapsed_s"] + (series.started_at - leader.started_at).total_seconds()
        inside = (elapsed_s >= window.start_s) & (elapsed_s <= window.end_s)
    elif series.acquisition_id == leader.acquisition_id:
        led = load_array(leader.readings.path)
        lines = led["line"][
            (led["elapsed_s"] >= window.start_s) & (led["elapsed_s"] <= window.end_s)
        ]
        inside = (own["line"] >= lines.min()) & (own["line"] <= lines.max())
    else:
        return None
    chosen_s = own["elapsed_s"][inside]
    return Span(chosen_s[0], chosen_s[-1]) if len(chosen_s) else None


def reduce_window(reduction: Reduction, window: Span) -> Reduced:
    series = reduction.series
    with refusing(about=str(series)):
        return reduce_readings(
            load_array(series.readings.path),
            series.has_times,
            series.current_ma,
            settings_for_window(Settings.from_dict(reduction.settings), window),
            Conditions.from_dict(reduction.conditions),
        )


def _reading(series: Series, reduction: Reduction, window: Span) -> RunReading:
    result = reduce_window(reduction, window)
    zero = result.zero_current
    assert series.instrument
    return RunReading(
        instrument=series.instrument,
        value=result.working.corrected,
        unit=reduction.unit,
        u=result.working.u,
        dof=result.working.dof or None,
        current_ma=result.working.current_ma,
        zero_current_value=zero.corrected if zero else None,
        zero_current_u=zero.u if zero else None,
        reduction=reduction,
        start_s=window.start_s,
        end_s=window.end_s,
    )


def series_of(run: Run) -> list[Series]:
    uploads = run.uploads.values("acquisition")
    in_run = Series.objects.filter(acquisition__in=uploads, is_superseded=False, cell=None)
    return list(
        in_run.select_related("instrument", "reduction", "job", "readings").order_by(
            "started_at", "id"
        )
    )


def _readings_at(
    run: Run, every: list[Series], leader: Series, window: Span
) -> Iterator[RunReading]:
    units: dict[Instrument, str | None] = {each.instrument: None for each in run.references.all()}
    for item in run.items.select_related("calibration__instrument"):
        units[item.calibration.instrument] = item.calibration.reading_unit
    for instrument, unit in units.items():
        windows = [
            (s, own)
            for s in every
            if s.instrument == instrument and (own := _window_in(s, leader, window))
        ]
        if len(windows) > 1:
            raise ValidationError(
                f"Both {windows[0][0]} and {windows[1][0]} claim to be {instrument.short_name}."
            )
        for series, own in windows:
            yield _reading(series, _reduction(series, unit), own)


def _search(run: Run) -> SetPointsWithReadings:
    every, first = series_of(run), run.references.all()[0].instrument
    leaders = [series for series in every if series.instrument == first]
    if not leaders:
        raise ValidationError(f"No series of these logs is of {first.short_name}, outside a cell.")
    found: SetPointsWithReadings = []
    for leader in leaders:
        times_s, t_c = reference_log(leader)
        shortest = 60 * run.shortest_minutes if leader.has_times else run.shortest_minutes
        with refusing(about=str(leader)):
            windows = [
                Span(*ends) for ends in find_set_points(times_s, t_c, run.band_mk / 1000, shortest)
            ]
        for window in windows:
            point = SetPoint(run=run, measured_on=leader.measured_on)
            point.rough_c = float(np.interp((window.start_s + window.end_s) / 2, times_s, t_c))
            if leader.started_at and leader.has_times:
                point.started_at = leader.started_at + timedelta(seconds=window.start_s)
                point.measured_on += timezone.localdate(point.started_at) - timezone.localdate(
                    leader.started_at
                )
            found.append((point, list(_readings_at(run, every, leader, window))))
    if not found:
        raise ValidationError(
            f"{first.short_name} never stays within {run.band_mk:g} mK for "
            f"{run.shortest_minutes:g} minutes. Edit the run to allow more."
        )
    return found


def replace_set_points(run: Run, found: SetPointsWithReadings) -> None:
    """A set point that was left out stays so, if it is found again in the same stretch of a log."""
    left_out = list(
        RunReading.objects.filter(set_point__run=run)
        .exclude(set_point__left_out_because="")
        .select_related("set_point", "reduction__series")
    )
    for earlier in run.set_points.all():
        for reading in earlier.readings.all():
            reading.delete()
        earlier.delete()
    for point, readings in found:
        same = (old.set_point for old in left_out if any(map(old.overlaps, readings)))
        point.store({"left_out_because": next(same, point).left_out_because})
        for reading in readings:
            reading.store({"set_point": point})


def recalculate_items(run: Run) -> None:
    for item in run.items.select_related("calibration"):
        if not item.calibration.is_frozen:
            recalculate(item.calibration)


def find_run_set_points(run_id: int) -> None:
    """If it fails, the earlier set points stay out of use, and keep their marks for the next."""
    run = Run.objects.get(pk=run_id)
    found = _search(run)
    with transaction.atomic():
        current = run.locked()
        if current.revision == run.revision and not current.is_frozen:
            replace_set_points(current.store({"is_being_searched": False}), found)
            recalculate_items(current)
