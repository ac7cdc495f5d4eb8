"""The equipment's values as they stood on the day of a measurement."""

from dataclasses import dataclass, field

from django.core.exceptions import ValidationError

from instruments.acquisition.models import Series
from instruments.acquisition.quantities import Quantity
from instruments.acquisition.warning_codes import WarningCode
from instruments.register.cells import what_cell_lacks
from instruments.register.kinds import PLATINUM
from instruments.register.models import CalibrationRecord, Instrument
from instruments.register.models.equipment import ISOTOPE_FIELDS
from instruments.register.resistors import depends_on_temperature, not_corrected_for, resistor_on
from instruments.register.standing import record_in_force
from its90.reduction import Cell, Conditions, Isotopes, Resistor
from labcal.laboratory.models import Laboratory

# Only to scale the search for settling and plateaus: a noble-metal couple gives about 10 µV/K.
_ROUGH_SENSITIVITY = {Quantity.TEMPERATURE.value: 1.0, Quantity.EMF.value: 10.0}


@dataclass
class Circumstances:
    conditions: Conditions = field(default_factory=Conditions)
    records: dict[str, CalibrationRecord | None] = field(default_factory=dict)
    warnings: list[tuple[WarningCode, str]] = field(default_factory=list)

    def warn(self, code: WarningCode, text: str) -> None:
        self.warnings.append((code, text))


def _resistor(series: Series, item: Instrument, found: Circumstances) -> Resistor:
    record = found.records["resistor_record"]
    if record is None:
        raise ValidationError(
            f"{item.short_name} had no certificate on {series.measured_on}, so the ratios cannot "
            "become ohms. Enter its certificate."
        )
    if depends_on_temperature(item) and series.resistor_temperature_c is None:
        raise ValidationError(
            f"The temperature of {item.short_name} is missing. Enter it under “Change equipment”."
        )
    for text in not_corrected_for(item):
        found.warn(WarningCode.RESISTOR_NOT_CORRECTED, text)
    return resistor_on(record, series.measured_on, series.resistor_temperature_c)


def cell_as_certified(item: Instrument, record: CalibrationRecord | None) -> Cell:
    if lack := what_cell_lacks(item):
        raise ValidationError(f"{lack} Edit the cell.")
    assert item.immersion_depth_m is not None
    isotopes = None
    if item.delta_2h_permil is not None and not (record and record.offset_includes_isotopes):
        deltas = [getattr(item, name) / 1000 for name in ISOTOPE_FIELDS]
        isotopes = Isotopes(*[*deltas, *Laboratory.current().isotope_coefficients_uk])
    offset_mk = (record and record.offset_mk) or 0
    return Cell(item.fixed_point, item.immersion_depth_m, offset_mk, item.pressure_pa, isotopes)


def _rough_r_tpw_ohm(series: Series) -> float | None:
    """It only turns ohms into millikelvins, and tells a wrong cell or resistor."""
    if series.instrument is None or series.instrument.kind not in PLATINUM:
        return None
    record = record_in_force(series.instrument, series.measured_on)
    return record.r_tpw_ohm if record else None


def circumstances_of(series: Series) -> Circumstances:
    found = Circumstances()
    for name in ("cell", "resistor", "bridge"):
        item = getattr(series, name)
        found.records[f"{name}_record"] = item and record_in_force(item, series.measured_on)
    if series.cell and found.records["cell_record"] is None:
        found.warn(
            WarningCode.NO_CELL_CERTIFICATE,
            f"{series.cell.short_name} had no certificate on {series.measured_on}, so no offset.",
        )
    if series.quantity in _ROUGH_SENSITIVITY:
        found.conditions = Conditions(
            "ohm", sensitivity_ohm_per_k=_ROUGH_SENSITIVITY[series.quantity]
        )
        return found

    is_ratio = series.quantity == Quantity.RATIO
    bridge_record = found.records["bridge_record"]
    if is_ratio and series.bridge and bridge_record is None:
        found.warn(
            WarningCode.NO_BRIDGE_CERTIFICATE,
            f"{series.bridge.short_name} had no certificate on {series.measured_on}, "
            "so its ratios are not corrected.",
        )
    found.conditions = Conditions(
        reading_unit="ratio" if is_ratio else "ohm",
        resistor=_resistor(series, series.resistor, found)
        if is_ratio and series.resistor
        else None,
        bridge_correction=bridge_record.ratio_correction if is_ratio and bridge_record else None,
        cell=cell_as_certified(series.cell, found.records["cell_record"]) if series.cell else None,
        r_tpw_ohm=_rough_r_tpw_ohm(series),
    )
    return found
