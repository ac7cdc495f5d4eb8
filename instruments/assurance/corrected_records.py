"""Keeping checks true when the records of their cell, resistor or bridge are corrected.

A thermometer's latest check is its R(TPW) in comparisons, so a stale one would reach certificates.
"""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F, Q, QuerySet

from instruments.acquisition.models import Series
from instruments.acquisition.reduce import is_outdated, reduce_if_outdated
from instruments.assurance.checks import amend_check, cell_correction_mk
from instruments.assurance.models import Check
from instruments.assurance.models.checks import EQUIPMENT
from instruments.assurance.reasons import Hold, Reason
from instruments.assurance.series_checks import follow_series
from instruments.assurance.tolerance import is_same_shift
from instruments.register.cells import needs_pressure
from instruments.register.kinds import PLATINUM
from instruments.register.models import Instrument


def _hold_for(cell: Instrument, refusal: ValidationError) -> Reason:
    lacks_depth = cell.immersion_depth_m is None
    if needs_pressure(cell.fixed_point) and cell.pressure_pa is None:
        code = Hold.NO_DEPTH_OR_PRESSURE if lacks_depth else Hold.NO_PRESSURE
        return Reason(code, {"cell": cell.short_name})
    if lacks_depth:
        return Reason(Hold.NO_DEPTH, {"cell": cell.short_name})
    return Reason(Hold.OTHER, {"text": " ".join(refusal.messages)})


@transaction.atomic
def _correct_again(check: Check) -> None:
    check.instrument.locked()
    check = check.locked()
    try:
        correction_mk, hold = cell_correction_mk(check), None
    except ValidationError as refusal:
        assert check.cell
        correction_mk, hold = None, _hold_for(check.cell, refusal)
    if hold != check.hold or not is_same_shift(correction_mk, check.cell_correction_mk):
        amend_check(check, cell_correction_mk=correction_mk, hold=hold)


def follow_equipment(instrument_id: int) -> None:
    item = Instrument.objects.get(pk=instrument_id)
    if item.kind not in EQUIPMENT:
        return
    checks = Check.objects.filter(void_reason="", **{item.kind: item})
    for check in checks.filter(series=None, is_corrected=False, instrument__kind__in=PLATINUM):
        _correct_again(check)
    from_series = checks.filter(series__reduction=F("reduction")).select_related(
        *(f"reduction__series__{name}" for name in ("instrument", *EQUIPMENT)),
        *(f"reduction__{name}_record" for name in EQUIPMENT),
    )
    for check in from_series:
        assert check.reduction
        # Either it must now be held back, or the correction was undone and it may count again.
        if is_outdated(check.reduction) != bool(check.held_because):
            follow_series(check.reduction.series_id)


def follow_isotope_coefficients(laboratory_id: int) -> None:
    for cell in Instrument.objects.exclude(delta_2h_permil=None):
        follow_equipment(cell.pk)


def outdated_checks(item: Instrument) -> QuerySet[Check]:
    """Its own checks, and those made with it, that only wait for a new reduction."""
    made_with = Q(**{item.kind: item}) if item.kind in EQUIPMENT else Q()
    return Check.objects.filter(
        Q(instrument=item) | made_with,
        void_reason="",
        held_because=Hold.OUTDATED,
        series__reduction=F("reduction"),
    )


@transaction.atomic
def reduce_held_checks(instrument: Instrument) -> list[Series]:
    """Have all its `outdated_checks` reduced with the records as they are now."""
    waiting = Series.objects.filter(pk__in=outdated_checks(instrument).values("series"))
    started = [series for series in waiting if reduce_if_outdated(series)]
    if not started:
        raise ValidationError("None of its checks waits for a new reduction.")
    return started
