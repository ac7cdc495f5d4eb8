"""Checks that come from a bridge's file, and follow its reductions."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet

from instruments.acquisition.growth import earlier_series
from instruments.acquisition.models import Series
from instruments.acquisition.quantities import Quantity
from instruments.acquisition.reduce import is_outdated
from instruments.assurance.alerts import draft, reconcile
from instruments.assurance.checks import amend_check, store_check, void_check
from instruments.assurance.models import Alert, Check, Evaluation
from instruments.assurance.models.checks import EQUIPMENT
from instruments.assurance.reasons import Hold, Reason
from instruments.register.kinds import PLATINUM, Kind
from instruments.register.models import Instrument
from labcal.audit.actor import responsible_actor


class _HoldError(ValidationError):
    """A refusal to make a check of a series, which also holds back the check made of it before."""

    def __init__(self, hold: Hold) -> None:
        self.reason = Reason(hold)
        super().__init__(self.reason.sentence)


def _values_of(series: Series) -> dict[str, Any]:
    reduction, item = series.reduction, series.instrument
    if series.is_superseded:
        raise ValidationError("This series is superseded. Use the newer one.")
    if reduction is None:
        raise ValidationError("The series is not reduced yet.")
    if item is None:
        raise ValidationError(
            "The series names no instrument. Choose one under “Change equipment”."
        )
    if item.kind not in (*PLATINUM, Kind.RESISTOR):
        raise ValidationError("Only a series of an SPRT, a PRT or a resistor can be a check.")
    if reduction.quantity != Quantity.RESISTANCE:
        raise _HoldError(Hold.NOT_IN_OHMS)
    if reduction.needs_a_look:
        raise _HoldError(Hold.NEEDS_A_LOOK)
    if is_outdated(reduction):
        raise _HoldError(Hold.OUTDATED)
    values = {
        "reduction": reduction,
        "checked_on": reduction.measured_on,
        "resistance_ohm": reduction.value,
        "u_ohm": reduction.u,
        "hold": None,
        **{name: getattr(reduction, name) for name in EQUIPMENT},
    }
    if item.kind == Kind.RESISTOR:
        return values | {"temperature_c": series.resistor_temperature_c, "is_corrected": False}
    if reduction.cell is None:
        raise _HoldError(Hold.NO_CELL)
    if reduction.current_ma is None:
        raise _HoldError(Hold.NO_CURRENT)
    return values | {
        "current_ma": reduction.current_ma,
        "zero_current_ohm": reduction.zero_current_value,
        "zero_current_u_ohm": reduction.zero_current_u,
    }


def _say_why_not(series: Series, reason: str) -> None:
    message = f"It is not on the drift chart. {reason}"
    url = series.get_absolute_url()
    alert = draft(Alert.Kind.CHECK_NOT_RECORDED, series.pk, message, subject=str(series), url=url)
    reconcile(Alert.objects.filter(cause=alert.cause), [alert] if reason else [])


@transaction.atomic
def record_series_as_check(series: Series) -> Check:
    Evaluation.locked()
    series = series.locked()
    values = _values_of(series)
    assert series.instrument is not None
    instrument = series.instrument.locked()
    check = Check(instrument=instrument, series=series, entered_by=responsible_actor())
    # The same run, read again from its file, must not undo a reviewer's release.
    check.has_quarantined = instrument.checks.filter(
        series__is_superseded=True,
        series__started_at=series.started_at,
        checked_on=values["checked_on"],
        has_quarantined=True,
    ).exists()
    store_check(check, values)
    _say_why_not(series, "")
    return check


def _update(check: Check, series: Series) -> str:
    """Follow the new reduction, or else hold the check back. Returns what to alert people to."""
    record = check.instrument.locked().current_record
    try:
        with transaction.atomic():
            store_check(check.locked(), _values_of(series))
    except _HoldError as refusal:
        hold = refusal.reason
    except ValidationError as refusal:
        hold = Reason(Hold.SERIES_REFUSED, {"text": " ".join(refusal.messages)})
    else:
        return ""
    amend_check(check.locked(), hold=hold)
    # A check from before the calibration in force no longer bears on the drift.
    is_current = record is None or record.calibrated_on <= check.checked_on
    return hold.sentence if is_current else ""


def _is_meant_as_check(series: Series) -> bool:
    """A person's voiding or recording holds for the same run, however often its file is read."""
    own = Check.objects.filter(instrument=series.instrument)
    if own.filter(series=series).exists():
        return False
    earlier = own.filter(series__in=earlier_series(series)).order_by("id").last()
    if earlier is None:
        return series.is_check
    assert earlier.series
    was_recorded_by_hand = not earlier.series.is_check
    was_wanted = not earlier.void_reason or earlier.void_code == Check.Voided.SUPERSEDED
    return was_wanted and (series.is_check or was_recorded_by_hand)


@transaction.atomic
def follow_series(series_id: int) -> None:
    Evaluation.locked()
    series = Series.objects.select_for_update(no_key=True).get(pk=series_id)
    check, reason = Check.objects.filter(series=series, void_reason="").first(), ""
    if series.is_superseded:
        if check:
            why = "A newer reading of its file superseded its series."
            void_check(check, why, Check.Voided.SUPERSEDED)
    elif series.reduction is None:
        return  # a newer reduction is on its way, and will be announced
    elif check and check.instrument_id == series.instrument_id:
        reason = _update(check, series)
    elif check or _is_meant_as_check(series):
        if check:
            why = "Its series belongs to another instrument."
            void_check(check, why, Check.Voided.OTHER_INSTRUMENT)
        try:
            record_series_as_check(series)
        except ValidationError as refusal:
            reason = " ".join(refusal.messages)
    _say_why_not(series, reason)


def possible_checks(instrument: Instrument) -> QuerySet[Series]:
    """Its series that are no check yet, but look as if they could be; the newest first."""
    recorded = instrument.checks.filter(void_reason="", series__isnull=False).values("series")
    in_place = Q(cell__fixed_point__in=["TPW", "Ga"]) if instrument.kind in PLATINUM else Q()
    return (
        Series.objects.filter(in_place, instrument=instrument, is_superseded=False)
        .filter(reduction__quantity=Quantity.RESISTANCE)
        .exclude(pk__in=recorded)
        .select_related("acquisition__file", "reduction", "cell")
        .order_by("-measured_on", "-id")
    )
