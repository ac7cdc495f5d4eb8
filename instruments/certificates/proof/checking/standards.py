"""Whether what the calculation took from the standards is what their records say."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from instruments.certificates.proof.checking.contents import Contents, Data, Use, nearest_r_tpw_ohm
from instruments.engine.comparing import close, difference, same
from instruments.engine.filling import RecordedUncertainty
from instruments.engine.inputs import Measurement, ReferenceReading
from instruments.engine.links import RECORD, link_to
from instruments.engine.method import method_named
from its90 import FIXED_POINTS
from its90.reduction import Cell, Conditions, Isotopes, Resistor
from its90.reduction.resistance import DAYS_A_YEAR

_DELTAS = ("delta_2h", "delta_17o", "delta_18o")
# A laboratory's own isotope coefficients move a thermocouple's point by far less.
_SAME_FOR_A_THERMOCOUPLE_K = 1e-4


def _record(contents: Contents, reduction: Data, role: str) -> Data:
    """Empty where the equipment had no certificate on the day."""
    record_id = reduction[f"{role}_record_id"]
    return {} if record_id is None else contents.records[record_id]


def _of_resistor(used: Resistor, record: Data, day: str) -> Iterator[str]:
    item = record["instrument"]
    days = (date.fromisoformat(day) - date.fromisoformat(record["calibrated_on"])).days
    alpha, beta = item["alpha_ppm_per_k"] or 0, item["beta_ppm_per_k2"] or 0
    if (given_c := item.get("coefficients_at_c")) is not None:
        alpha += 2 * beta * (record["reference_temperature_c"] - given_c)
    recorded = {
        "certified_ohm": record["value_ohm"],
        "reference_temperature_c": record["reference_temperature_c"],
        "alpha_per_k": 1e-6 * alpha,
        "beta_per_k2": 1e-6 * beta,
        "drift_ohm_per_year": 1e-6 * (item["drift_ppm_per_year"] or 0) * record["value_ohm"],
        "years_since_certificate": days / DAYS_A_YEAR,
    }
    for name, value in recorded.items():
        yield from close(f"resistor {item['serial']}, {name}", getattr(used, name), value)


def _recorded_cell(contents: Contents, reduction: Data) -> Cell:
    item, record = contents.standards[reduction["cell_id"]], _record(contents, reduction, "cell")
    isotopes = None
    if item["delta_2h_permil"] is not None and not record.get("offset_includes_isotopes"):
        isotopes = Isotopes(*(item[f"{name}_permil"] / 1000 for name in _DELTAS))
    offset_mk = record.get("offset_mk", 0)
    return Cell(
        item["fixed_point"], item["immersion_depth_m"], offset_mk, item["pressure_pa"], isotopes
    )


def _of_cell(used: Cell | None, recorded: Cell) -> Iterator[str]:
    where = f"{recorded.point} cell"
    if used is None:
        yield f"the {where} was not corrected for."
        return
    yield from same(where, used.point, recorded.point)
    for name in ("depth_m", "offset_mk", "pressure_pa"):
        yield from close(f"{where}, {name}", getattr(used, name), getattr(recorded, name))
    for name in _DELTAS:
        one, other = (getattr(cell.isotopes, name, None) for cell in (used, recorded))
        yield from close(f"{where}, {name}", one, other)


def _of_conditions(contents: Contents, reduction: Data) -> Iterator[str]:
    used = Conditions.from_dict(reduction["conditions"])
    if used.resistor:
        record = _record(contents, reduction, "resistor")
        yield from _of_resistor(used.resistor, record, reduction["measured_on"])
    if used.reading_unit == "ratio":
        recorded = _record(contents, reduction, "bridge").get("ratio_correction")
        yield from close("the bridge's correction", used.bridge_correction or 0, recorded or 0)
    if used.cell or (reduction["cell_id"] and reduction["quantity"] == "resistance"):
        yield from _of_cell(used.cell, _recorded_cell(contents, reduction))


def _of_measurement(contents: Contents, measurement: Measurement, reduction: Data) -> Iterator[str]:
    yield from same("the day", measurement.day, reduction["measured_on"])
    if not (measurement.point or reduction["cell_id"]):
        return
    cell, item = _recorded_cell(contents, reduction), contents.statement.particulars.item
    yield from same("the fixed point", measurement.point, cell.point)
    is_in_item = reduction["cell_id"] == item.instrument_id
    yield from same("in the cell under test", measurement.is_in_item, is_in_item)
    t90_c, within_k = reduction.get("typed_t90_c", FIXED_POINTS[cell.point].t90_c), 0.0
    if measurement.reading.unit == "µV":
        t90_c -= sum(size_mk for _, _, size_mk in cell.corrections_mk()) / 1000
        within_k = _SAME_FOR_A_THERMOCOUPLE_K
    yield from close("the sensor's t₉₀ (°C)", measurement.t90_c, t90_c, within_k)


def _of_typed_ratio(contents: Contents, measurement: Measurement) -> Iterator[str]:
    if (typed := measurement.reading.typed_ratio) is None:
        return
    yield from close("the value of its ratio (Ω)", measurement.reading.value, typed.value_ohm)
    record = contents.records[typed.resistor_record_id]
    yield from _of_resistor(typed.resistor, record, measurement.day)
    of_bridge = contents.records[typed.bridge_record_id] if typed.bridge_record_id else {}
    recorded = of_bridge.get("ratio_correction", 0)
    yield from close("the bridge's correction", typed.bridge_correction, recorded)


def _of_reference(contents: Contents, use: Use) -> Iterator[str]:
    assert use.reference
    if (record := contents.record_of(use)) is None:
        yield "its coefficients are not those of its certificate."
        return
    used_ohm = use.reference.r_tpw_ohm
    yield from close("R(TPW) (Ω)", used_ohm, nearest_r_tpw_ohm(record, used_ohm))
    t_c = ReferenceReading(use.reference, use.reading).t90_c
    least_mk = _stated_mk(record, t_c) / record["coverage_factor"]
    for found in use.reading.recorded:
        if found.source == "reference_calibration" and found.u < least_mk * (1 - 1e-6):
            yield difference(f"u of {found.label} (mK)", found.u, f"at least {least_mk:g}")


def _stated_mk(record: Data, t_c: float) -> float:
    """What a thermometer's certificate states here. A budget may take more, by propagation."""
    points = sorted((each["t90_c"], each["expanded_u_mk"]) for each in record["points"])
    at_c, u_mk = [t for t, _ in points], [u for _, u in points]
    joined_mk = np.interp(t_c, at_c, u_mk, left=0, right=0) if points else 0
    return float(max(record.get("expanded_u_mk", 0), joined_mk))


def _certified_u(found: RecordedUncertainty, record: Data) -> float | None:
    k = record["coverage_factor"]
    match found.source.removeprefix("reference_").removeprefix("tpw_"):
        case "resistor_calibration":
            return float(1e-6 * record["expanded_u_ppm"] * record["value_ohm"] / k)
        case "bridge_calibration" | "cell_calibration":
            return float(
                record["expanded_u_ratio" if found.unit == "ratio" else "expanded_u_mk"] / k
            )
        case "medium_stability":
            return float(record["stability_mk"] / 3**0.5)
        case "medium_radial" | "medium_axial":
            return float(record["uniformity_mk"] / 3**0.5)
    return None


def _of_budget_inputs(contents: Contents, inputs: tuple[RecordedUncertainty, ...]) -> Iterator[str]:
    by_link = {link_to(RECORD, number): record for number, record in contents.records.items()}
    for found in inputs:
        record = by_link.get(found.link)
        if record is None and found.source.endswith("_calibration"):
            yield f"{found.label} is not among the standards' records."
        elif record and (u := _certified_u(found, record)) is not None:
            yield from close(f"u of {found.label} ({found.unit})", found.u, u)


def _of_use(contents: Contents, use: Use) -> Iterator[str]:
    statement, reduction = contents.statement, contents.reduction_of(use.reading)
    item_id, method = (
        statement.particulars.item.instrument_id,
        method_named(statement.inputs.method),
    )
    if use.reference:
        yield from _of_reference(contents, use)
    elif reduction and method.reads_the_item and reduction["instrument_id"] != item_id:
        yield "its series is of another instrument than the certificate's."
    yield from _of_budget_inputs(contents, use.reading.recorded)


def standard_differences(contents: Contents) -> Iterator[str]:
    statement = contents.statement
    for standard in statement.particulars.standards:
        if standard.record_id is not None:
            number = contents.records.get(standard.record_id, {}).get("certificate_number")
            what = f"The certificate of {standard.equipment.serial}"
            yield from same(what, standard.certificate_number, number)
    for record in contents.records.values():
        # A cell under test is listed with the standards, but no result rests on its own record.
        is_of_item = record["instrument"]["id"] == statement.particulars.item.instrument_id
        if record.get("void_reason") and not is_of_item:
            named = f"{record['certificate_number']} of {record['instrument']['serial']}"
            yield f"The record of certificate {named} is void: {record['void_reason']}"
        if record["document"] and record["document"] not in contents.archive.sizes:
            yield f"{record['document']} is missing."
    for number, reduction in contents.reductions.items():
        yield from (f"Reduction {number}: {each}" for each in _of_conditions(contents, reduction))
    for use, measurement in zip(contents.uses, statement.inputs.measurements, strict=False):
        if reduction_of := contents.reduction_of(use.reading):
            differences = _of_measurement(contents, measurement, reduction_of)
        else:
            differences = _of_typed_ratio(contents, measurement)
        yield from (f"{use.label}: {each}" for each in differences)
    for use in contents.uses:
        yield from (f"{use.label}: {each}" for each in _of_use(contents, use))
    for place, point in enumerate(statement.inputs.set_points, 1):
        yield from (f"Set point {place}: {d}" for d in _of_budget_inputs(contents, point.recorded))
