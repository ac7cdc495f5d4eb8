"""Reducing a series to a value. Each request makes a new reduction; none is ever changed."""

from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.db import transaction

from instruments.acquisition.conditions import circumstances_of
from instruments.acquisition.models import EQUIPMENT_KINDS, Reduction, Series
from instruments.acquisition.quantities import Quantity
from instruments.acquisition.readings import Readings, as_npy, load_array, outline
from instruments.acquisition.recompute import reduce_readings
from instruments.acquisition.sizes import size_doubt
from instruments.acquisition.warning_codes import WarningCode
from instruments.engine.sameness import is_same
from its90 import FIXED_POINTS, Its90Error
from its90.reduction import Conditions, Label, Settings
from its90.reduction.plateau import SEVERAL_FLAT_PARTS
from labcal import __version__
from labcal.audit.actor import responsible_actor
from labcal.files.storage import write_chunks
from labcal.jobs.queue import announce, enqueue
from labcal.web.refusals import refusing

PROCESSES = {"steady": "Steady readings", "freeze": "A freeze", "melt": "A melt"}
_USUAL_PROCESS = {"melting": "melt", "freezing": "freeze"}
_CURVE_CODES = {SEVERAL_FLAT_PARTS: WarningCode.SEVERAL_FLAT_PARTS}
OUTLINE_FIELDS = [("elapsed_s", "<f8"), ("value", "<f8"), ("label", "u1")]


def settings_of(series: Series) -> Settings:
    """The technician's choices; the process is by default the usual one of the cell."""
    kind = FIXED_POINTS[series.cell.fixed_point].kind if series.cell else ""
    return Settings.from_dict({"process": _USUAL_PROCESS.get(kind, "steady"), **series.settings})


def labelled_outline(readings: Readings, labels: Any) -> Readings:
    """What the chart draws. Each label is thinned alone, so that none hides another's spikes."""
    parts = (np.flatnonzero(labels == label) for label in Label)
    kept = np.sort(np.concatenate([rows[outline(readings["value"][rows])] for rows in parts]))
    points = np.empty(len(kept), OUTLINE_FIELDS)
    points["elapsed_s"], points["value"] = readings["elapsed_s"][kept], readings["value"][kept]
    points["label"] = labels[kept]
    return points


def _doubts(series: Series, readings: Readings) -> list[tuple[WarningCode, str]]:
    size = size_doubt(readings, series.quantity, series.instrument, series.resistor, series.cell)
    doubts = {WarningCode.WRONG_SIZE: size, WarningCode.MOST_ROWS_LOST: series.most_rows_lost}
    return [(code, text) for code, text in doubts.items() if text]


def _new_reduction(series: Series) -> Reduction:
    readings = load_array(series.readings.path)
    with refusing(about=str(series)):
        found, settings = circumstances_of(series), settings_of(series)
        result = reduce_readings(
            readings, series.has_times, series.current_ma, settings, found.conditions
        )
    zero = result.zero_current
    warnings = [(_CURVE_CODES.get(text, WarningCode.CURVE), text) for text in result.warnings]
    doubts = _doubts(series, readings)
    warnings += [*doubts, *found.warnings]
    return Reduction(
        series=series,
        revision=series.revision,
        reason=series.reason,
        has_own_reason=series.has_own_reason,
        made_by=responsible_actor(),
        software=__version__,
        measured_on=series.measured_on,
        settings=settings.to_dict(),
        conditions=found.conditions.to_dict(),
        quantity=Quantity.RESISTANCE if found.conditions.resistor else series.quantity,
        current_ma=result.working.current_ma,
        value=result.working.corrected,
        u=result.working.u,
        zero_current_value=zero.corrected if zero else None,
        zero_current_u=zero.u if zero else None,
        is_trusted=result.trusted and not doubts,
        warnings=[text for _, text in warnings],
        warning_codes=[code.value for code, _ in warnings],
        details=result.to_dict(),
        labels=write_chunks("labels.npy", as_npy(result.labels)),
        outline=write_chunks("outline.npy", as_npy(labelled_outline(readings, result.labels))),
        **{name: getattr(series, name) for name in EQUIPMENT_KINDS},
        **found.records,
    )


def reduce_series(series_id: int) -> None:
    series = Series.objects.get(pk=series_id)
    reduction = _new_reduction(series)
    with transaction.atomic():
        current = series.locked()
        if current.revision == reduction.revision and current.reduction is None:
            files = {"labels": reduction.labels.stored(), "outline": reduction.outline.stored()}
            announce("series changed", current.store({"reduction": reduction.store(files)}))


def start_reduction(series: Series) -> Series:
    return series.store({"reduction": None, "job": enqueue(reduce_series, series)})


@transaction.atomic
def reduce_again(
    series: Series, reason: str, settings: dict[str, Any] | None = None, **setup: Any
) -> Series:
    """Reduce with other settings or equipment, or with records that were corrected since."""
    series = series.locked()
    if series.is_superseded:
        raise ValidationError("This file was mapped again, or has grown. Use its newer series.")
    if not reason.strip():
        raise ValidationError({"reason": "Say why: the reason stays with the result."})
    series.revision += 1
    series.settings = {**series.settings, **(settings or {})}
    with refusing():
        excluded = settings_of(series).excluded_readings
    if any(not 0 <= index < series.count for index in excluded):
        raise ValidationError(f"The readings are counted from 0 to {series.count - 1}.")
    return start_reduction(series.store({"reason": reason, "carried_reason": "", **setup}))


@transaction.atomic
def reduce_if_outdated(series: Series) -> bool:
    """Take up corrected records. Its reason stays as it is, since nobody looks at the curve."""
    series = series.locked()
    if series.is_superseded or (series.reduction and not is_outdated(series.reduction)):
        return False
    series.revision += 1
    start_reduction(series)
    return True


def is_outdated(reduction: Reduction) -> bool:
    """Whether the series, or the equipment's records for that day, have changed since."""
    series = reduction.series
    if series.is_superseded or series.reduction_id != reduction.pk:
        return True
    try:
        found = circumstances_of(series)
    except (ValidationError, Its90Error):
        return True
    used = Conditions.from_dict(reduction.conditions)
    return any(getattr(reduction, name) != record for name, record in found.records.items()) or any(
        not is_same(getattr(used, name), getattr(found.conditions, name))
        for name in ("resistor", "bridge_correction", "cell")
    )


def looks_like_bath_log(series: Series, reduction: Reduction) -> bool:
    """Several flat parts are a fault in a cell or a check, and anywhere else are set points."""
    is_one_value = reduction.cell_id or series.is_check or not reduction.needs_a_look
    return not is_one_value and WarningCode.SEVERAL_FLAT_PARTS in reduction.warning_codes
