"""Setting up a comparison run, and changing it."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from instruments.acquisition.models import Acquisition
from instruments.calibration.calculation import opened, recalculate
from instruments.calibration.editing import start_calibration
from instruments.calibration.models import (
    Calibration,
    Purpose,
    Run,
    RunItem,
    RunReading,
    RunReference,
    RunUpload,
    SetPoint,
)
from instruments.calibration.models.calibrations import IS_OPEN
from instruments.calibration.set_point_search import (
    find_run_set_points,
    recalculate_items,
    replace_set_points,
    rough_temperatures_c,
    series_of,
)
from instruments.engine.method import method_for_runs
from instruments.register.kinds import PLATINUM
from instruments.register.models import Instrument
from labcal.accounts.models import User
from labcal.jobs.queue import enqueue
from labcal.laboratory.models import not_in_future
from labcal.web.refusals import by_row

MOST_SET_POINTS = 100


def _opened(run: Run) -> Run:
    run = run.locked()
    if run.is_frozen:
        raise ValidationError(
            f"A certificate rests on {run}, so it cannot be changed. Set up a new run."
        )
    return run


def _calibration_for(item: Instrument, by: User, details: dict[str, Any]) -> Calibration:
    """Its open comparison, or else a new one."""
    method, kind = method_for_runs(item.kind), item.kind
    assert method
    if calibration := item.calibrations.filter(IS_OPEN, method=method.name).first():
        return opened(calibration)
    # A run has items of several kinds, and these two details would be refused for most of them.
    own = dict(details)
    if not method.suits("tolerance_class", kind):
        own.pop("tolerance_class", None)
    if not method.fits_sub_ranges(kind, own.get("curve", "")):
        own.pop("sub_ranges", None)
    with by_row("items", item.short_name):
        return start_calibration(item, by, method.name, **own)


def _set_members(
    run: Run, references: Sequence[Instrument], uploads: Sequence[Acquisition]
) -> None:
    if not references or any(each.kind not in PLATINUM for each in references):
        raise ValidationError({"references": "Choose at least one SPRT or PRT."})
    for member in [*run.references.all(), *run.uploads.all()]:
        member.delete()
    for reference in dict.fromkeys(references):
        RunReference(run=run, instrument=reference).store()
    for upload in dict.fromkeys(uploads):
        RunUpload(run=run, acquisition=upload).store()


@transaction.atomic
def search_again(run: Run) -> Run:
    """Until the worker has found the set points anew, the items have no result."""
    run = _opened(run)
    run.revision += 1
    run.is_being_searched = run.uploads.exists()
    run.job = enqueue(find_run_set_points, run) if run.is_being_searched else None
    run.save()
    recalculate_items(run)
    return run


def _check_roles(run: Run) -> None:
    both = run.references.filter(instrument__in=run.items.values("calibration__instrument")).first()
    if both:
        raise ValidationError(f"{both.instrument.short_name} cannot be its own reference.")


@transaction.atomic
def start_run(
    by: User,
    references: Sequence[Instrument],
    uploads: Sequence[Acquisition] = (),
    items: Sequence[Instrument] = (),
    purpose: str = Purpose.RESULT,
    details: dict[str, Any] | None = None,
    **settings: Any,
) -> Run:
    """With no `items`, they are the logs' other thermometers. `details` go to new calibrations."""
    run = Run(**settings).store()
    _set_members(run, references, uploads)
    logged = [series.instrument for series in series_of(run) if series.instrument]
    items = items or [
        each for each in logged if each not in references and method_for_runs(each.kind)
    ]
    if not items or not all(method_for_runs(item.kind) for item in items):
        raise ValidationError({"items": "Choose the thermometers to calibrate."})
    for item in dict.fromkeys(items):
        RunItem(
            run=run, calibration=_calibration_for(item, by, details or {}), purpose=purpose
        ).store()
    _check_roles(run)
    return search_again(run)


@transaction.atomic
def update_run(
    run: Run,
    references: Sequence[Instrument] | None = None,
    uploads: Sequence[Acquisition] | None = None,
    **changes: Any,
) -> Run:
    run = _opened(run).store(changes)
    had_logs = run.uploads.exists()
    _set_members(
        run,
        [each.instrument for each in run.references.all()] if references is None else references,
        [each.acquisition for each in run.uploads.all()] if uploads is None else uploads,
    )
    _check_roles(run)
    if had_logs and not run.uploads.exists():
        replace_set_points(run, [])
    return search_again(run)


def typed_columns(run: Run, references_in_celsius: bool = False) -> list[tuple[Instrument, str]]:
    """The thermometers of a typed table, references first, each with its unit."""
    calibrations = (item.calibration for item in run.items.all())
    units = {each.instrument: each.reading_unit for each in calibrations}
    return [
        *(
            (each.instrument, "°C" if references_in_celsius else "Ω")
            for each in run.references.all()
        ),
        *units.items(),
    ]


@transaction.atomic
def type_set_points(
    run: Run,
    measured_on: date,
    rows: Sequence[Sequence[float]],
    references_in_celsius: bool = False,
    references_current_ma: float | None = None,
) -> Run:
    """Each row is a set point, with a value for each of `typed_columns`.

    They replace the earlier ones. A row that was left out stays so, if it is typed unchanged.
    """
    run, columns = _opened(run), typed_columns(run, references_in_celsius)
    with by_row("measured_on", "The date"):
        not_in_future(measured_on)
    if run.uploads.exists():
        raise ValidationError("This run takes its set points from logs.")
    if not 0 < len(rows) <= MOST_SET_POINTS or any(len(row) != len(columns) for row in rows):
        raise ValidationError(
            {"rows": f"Give 1 to {MOST_SET_POINTS} rows of {len(columns)} values."}
        )
    reasons = {
        tuple(reading.value for reading in point.readings.all()): point.left_out_because
        for point in run.set_points.exclude(left_out_because="")
    }
    first, unit = columns[0]
    currents_ma = {each.instrument: references_current_ma for each in run.references.all()}
    found = [
        (
            SetPoint(
                run=run,
                measured_on=measured_on,
                rough_c=float(rough_temperatures_c(first, row[0], unit, measured_on)),
                left_out_because=reasons.get(tuple(row), ""),
            ),
            [
                RunReading(instrument=item, unit=own, value=value, current_ma=currents_ma.get(item))
                for (item, own), value in zip(columns, row, strict=True)
            ],
        )
        for row in rows
    ]
    replace_set_points(run, found)
    recalculate_items(run)
    return run


@transaction.atomic
def leave_out_set_point(point: SetPoint, reason: str) -> Run:
    """With an empty reason it is used again."""
    run = _opened(point.run)
    point.locked().store({"left_out_because": reason.strip()})
    recalculate_items(run)
    return run


@transaction.atomic
def take_out_of_run(item: RunItem) -> Calibration:
    calibration = opened(item.calibration)
    item.delete()
    return recalculate(calibration)
