"""Entering and voiding calibration records."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from instruments.register import consistency
from instruments.register.kinds import PLATINUM, THERMOMETERS, Kind
from instruments.register.models import CalibrationRecord, Coefficients, Instrument, RecordPoint
from instruments.register.relaxing import note_new_date
from instruments.register.standing import refresh_standing
from its90 import SUB_RANGES, Sprt
from labcal.files.models import StoredFile
from labcal.web.refusals import by_row, refusing
from labcal.web.validators import check_one_line

Points = Sequence[Mapping[str, Any]]
CoefficientsByRange = Mapping[str, Mapping[str, float]]

MOST_POINTS = 1000


def check_point_count(count: int) -> None:
    if count > MOST_POINTS:
        raise ValidationError(
            {"points": f"A record may have up to {MOST_POINTS:,} points, and this has {count:,}."}
        )


def _store_points(record: CalibrationRecord, points: Points) -> list[RecordPoint]:
    stored = []
    for number, values in enumerate(points, 1):
        with by_row("points", f"Point {number}"):
            values = {"expanded_u_mk": record.expanded_u_mk, **values}
            stored.append(RecordPoint(record=record).store(values))
    return stored


def _store_coefficients(record: CalibrationRecord, sprt: Sprt, fitted: Sequence[str] = ()) -> None:
    for name, values in sprt.coefficients.items():
        low_c, high_c = sprt.spans_c[name]
        Coefficients(
            record=record, sub_range=name, low_c=low_c, high_c=high_c, is_fitted_here=name in fitted
        ).store(values)


def _described_thermometer(
    record: CalibrationRecord, coefficients: CoefficientsByRange, points: Sequence[RecordPoint]
) -> Sprt:
    if record.instrument.kind not in PLATINUM:
        raise ValidationError({"coefficients": "Only an SPRT or a PRT has ITS-90 coefficients."})
    if record.r_tpw_ohm is None:
        raise ValidationError({"r_tpw_ohm": "ITS-90 coefficients need it."})
    if unknown := [name for name in coefficients if name not in SUB_RANGES]:
        raise ValidationError(
            {"coefficients": f"{unknown[0]} is not a sub-range. They are {', '.join(SUB_RANGES)}."}
        )
    with refusing("coefficients"):
        fits = {
            name: consistency.fit_to_points(record, name, points)
            for name, given in coefficients.items()
            if not given
        }
        return Sprt(
            record.r_tpw_ohm,
            {**coefficients, **{name: fit.coefficients[name] for name, fit in fits.items()}},
            {name: consistency.covered_span_c(name, points) for name in coefficients},
        )


@transaction.atomic
def enter_outside_certificate(
    instrument: Instrument,
    coefficients: CoefficientsByRange | None = None,
    points: Points = (),
    **values: Any,
) -> CalibrationRecord:
    """Record another laboratory's certificate.

    A sub-range given without coefficients is fitted to the certificate's points.
    """
    check_point_count(len(points))
    check_one_line(values, ["certificate_number"])
    if document := values.get("document"):
        _check_is_pdf(document.stored())
    record = CalibrationRecord(instrument=instrument.locked(), **values).store()
    consistency.check_against_nominal(record)
    stored_points = _store_points(record, points)
    if instrument.kind in THERMOMETERS and not points and record.expanded_u_mk is None:
        raise ValidationError({"expanded_u_mk": "Give the uncertainty, here or with the points."})
    if instrument.kind == Kind.BRIDGE and not (record.expanded_u_ratio or record.expanded_u_mk):
        raise ValidationError({"expanded_u_ratio": "Give the uncertainty, of a ratio or in mK."})
    if coefficients:
        sprt = _described_thermometer(record, coefficients, stored_points)
        consistency.check_coefficients(sprt, stored_points)
        _store_coefficients(
            record, sprt, [name for name, given in coefficients.items() if not given]
        )
    elif instrument.kind == Kind.SPRT:
        raise ValidationError({"coefficients": "Name at least one sub-range."})
    consistency.check_callendar_van_dusen(record, stored_points)
    note_new_date(record)
    refresh_standing(instrument)
    return record


@transaction.atomic
def enter_own_result(
    instrument: Instrument, sprt: Sprt | None = None, points: Points = (), **values: Any
) -> CalibrationRecord:
    """Record what a certificate issued by this laboratory says."""
    record = CalibrationRecord(instrument=instrument.locked(), is_outside=False, **values).store()
    _store_points(record, points)
    if sprt:
        _store_coefficients(record, sprt)
    refresh_standing(instrument)
    return record


def _check_is_pdf(document: StoredFile) -> None:
    with document.path.open("rb") as content:
        if b"%PDF-" not in content.read(1024):
            raise ValidationError(
                {"document": f"{document.name} is not a PDF. Attach it to the instrument instead."}
            )


@transaction.atomic
def attach_document(record: CalibrationRecord, document: StoredFile) -> CalibrationRecord:
    record = record.locked()
    if record.document:
        raise ValidationError({"document": f"This record has its PDF, {record.document.name}."})
    _check_is_pdf(document)
    return record.store({"document": document.stored()})


@transaction.atomic
def void_record(record: CalibrationRecord, reason: str) -> CalibrationRecord:
    """Take a mistyped record out of force. It stays in the instrument's history."""
    record = record.locked()
    if not record.is_outside:
        raise ValidationError("This record comes from a certificate issued here, which stands.")
    if record.void_reason:
        raise ValidationError("This record is void already.")
    if not reason.strip():
        raise ValidationError({"reason": "Say why the record is void."})
    record.store({"void_reason": reason})
    refresh_standing(record.instrument)
    return record


@transaction.atomic
def revoke_own_result(record: CalibrationRecord, reason: str) -> CalibrationRecord:
    """Take our own record out of force, when its certificate is superseded or withdrawn."""
    record = record.locked().store({"void_reason": reason})
    refresh_standing(record.instrument)
    return record
