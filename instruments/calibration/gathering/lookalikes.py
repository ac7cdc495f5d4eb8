"""The laboratory's other standards that could have been taken for those that are named."""

from collections.abc import Iterator
from datetime import date

from instruments.acquisition.models import Reduction
from instruments.acquisition.quantities import Quantity
from instruments.engine.inputs import Lookalike
from instruments.register.kinds import PLATINUM, Kind
from instruments.register.models import CalibrationRecord, Instrument, Status
from instruments.register.resistors import resistor_on

# With more, one would fit any change by chance.
_MOST_OF_A_KIND = 8


def _others_like(standard: Instrument, day: date) -> list[CalibrationRecord]:
    kinds = PLATINUM if standard.kind in PLATINUM else [standard.kind]
    others = Instrument.objects.filter(
        kind__in=kinds,
        owner=None,
        nominal_ohm=standard.nominal_ohm,
        fixed_point=standard.fixed_point,
        current_record__calibrated_on__lte=day,
    ).exclude(status=Status.RETIRED)
    found = list(others.select_related("current_record__instrument")[: _MOST_OF_A_KIND + 2])
    records = [each.current_record for each in found if each != standard and each.current_record]
    return records if len(records) <= _MOST_OF_A_KIND else []


def _in_place(
    named: CalibrationRecord, other: CalibrationRecord, relative: float = 0, added: float = 0
) -> Lookalike:
    words = f"{other.instrument.short_name} was used in place of {named.instrument.short_name}"
    return Lookalike(words, other.instrument.audit_key, relative, added)


def of_resistor(named: CalibrationRecord, item: Instrument, day: date) -> Iterator[Lookalike]:
    named_ohm = resistor_on(named, day, None).value_ohm
    for other in _others_like(named.instrument, day):
        if other.instrument != item:
            relative = resistor_on(other, day, None).value_ohm / named_ohm - 1
            yield _in_place(named, other, relative=relative)


def behind_ratios(reduction: Reduction, item: Instrument) -> Iterator[Lookalike]:
    """Ohms that were typed, or that a bridge gave, do not change with the resistor's name."""
    if reduction.quantity == Quantity.RATIO and reduction.resistor_record:
        yield from of_resistor(reduction.resistor_record, item, reduction.measured_on)


def of_reference(named: CalibrationRecord, item: Instrument, day: date) -> Iterator[Lookalike]:
    """For a platinum item, an error in the reference's R(TPW) is one in all its resistances."""
    for other in _others_like(named.instrument, day) if item.kind in PLATINUM else ():
        if other.instrument != item and other.r_tpw_ohm and named.r_tpw_ohm:
            yield _in_place(named, other, relative=other.r_tpw_ohm / named.r_tpw_ohm - 1)


def of_reference_cell(named: CalibrationRecord, item: Instrument, day: date) -> Iterator[Lookalike]:
    assert item.kind == Kind.CELL
    for other in _others_like(named.instrument, day):
        if other.instrument != item:
            yield _in_place(named, other, added=(other.offset_mk or 0) - (named.offset_mk or 0))
    words = f"it and {named.instrument.short_name} were taken for each other"
    yield Lookalike(
        words, named.instrument.audit_key, -2, 2 * (named.offset_mk or 0), is_exchange=True
    )
