"""Temperatures with their uncertainty, from the readings of a thermometer in the register."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError

from instruments.assurance.in_force import drift_limit_on
from instruments.calculators.calculator import Calculator
from instruments.calculators.catalogue import parts, platinum
from instruments.calculators.catalogue.propagation import EXPANDED
from instruments.calculators.inputs import Number, Numbers, Record
from instruments.calculators.outputs import Figure, OutputTable, Result, rows_of, words
from instruments.register.certified import CertifiedThermometer, to_two_digits
from instruments.register.kinds import PLATINUM
from instruments.register.models import Instrument, Status
from instruments.register.standing import record_in_force, unfit_reasons
from its90 import SUB_RANGES, Sprt, round_result
from its90.checks import Array
from its90.reference import GRACE_K
from labcal.laboratory.models import today
from labcal.web.refusals import refusing
from labcal.web.templatetags.display import grouped

_THERMOMETERS = Instrument.objects.filter(kind__in=PLATINUM)
_INSTRUMENT = Record("instrument", "Thermometer", _THERMOMETERS)


def _certified(instrument: Instrument) -> CertifiedThermometer:
    record = record_in_force(instrument, today())
    if record is None:
        raise ValidationError(
            {"instrument": f"{instrument.short_name} has no calibration. Enter its certificate."}
        )
    return CertifiedThermometer(record)


def _printed_c(row: Result) -> str:
    u_mk = row["expanded_u_mk"]
    return round_result(row["t_c"], u_mk / 1000).value if u_mk else f"{row['t_c']:z.4f}"


def _convert(
    instrument: Instrument,
    resistances_ohm: list[float],
    todays_r_tpw_ohm: float | None,
    todays_expanded_u_mk: float | None,
) -> dict[str, Any]:
    thermometer = _certified(instrument)
    curve, k, shift_mk = thermometer.curve, thermometer.k, None
    if todays_expanded_u_mk is not None and (todays_r_tpw_ohm is None or todays_expanded_u_mk <= 0):
        raise ValidationError(
            {"todays_expanded_u_mk": "It must be positive, and go with today's R(TPW)."}
        )
    if todays_r_tpw_ohm is not None:
        shift_mk = thermometer.shift_mk(todays_r_tpw_ohm)
        curve = thermometer.with_r_tpw(todays_r_tpw_ohm)
    with refusing("resistances_ohm"):
        t_c = curve.temperature(resistances_ohm)

    # The readings and the chart's grid go through one evaluation.
    count = len(t_c)
    all_c = np.append(t_c, np.linspace(*curve.range_c, 201))
    stated_mk = thermometer.stated_mk(all_c)
    propagated_mk = thermometer.propagated_mk(all_c, is_tpw_new=shift_mk is not None)
    expanded_mk = np.fmax(stated_mk, propagated_mk)
    if todays_expanded_u_mk:
        todays_mk = todays_expanded_u_mk * k / 2 * thermometer.tpw_gain(all_c)
        expanded_mk = np.hypot(expanded_mk, todays_mk)
    rows = rows_of(
        r_ohm=resistances_ohm,
        t_c=t_c,
        expanded_u_mk=list(map(to_two_digits, expanded_mk[:count], stated_mk[:count])),
    )
    return {
        "answer": _answer(rows, k),
        "thermometer": str(instrument),
        "certificate": f"{thermometer.record}, by {thermometer.record.issuer}",
        "equation": f"ITS-90, {' and '.join(curve.coefficients)}"
        if isinstance(curve, Sprt)
        else "Callendar–Van Dusen",
        "current_ma": thermometer.record.current_ma,
        "k": k,
        "shift_mk": shift_mk,
        "conversions": rows,
        "points": [{"t_c": p.t90_c, "expanded_u_mk": p.expanded_u_mk} for p in thermometer.points],
        "curve": rows_of(
            t_c=all_c[count:],
            expanded_u_mk=[None if np.isnan(u) else float(u) for u in expanded_mk[count:]],
        ),
        "warnings": _warnings(instrument, t_c, expanded_mk[:count], shift_mk),
        "notes": _notes(
            thermometer,
            bool(np.isfinite(propagated_mk).any()),
            shift_mk is not None,
            todays_expanded_u_mk,
        ),
    }


def _answer(rows: parts.Rows, k: float) -> str:
    first, u_mk = rows[0], rows[0]["expanded_u_mk"]
    u = f"U = {round_result(0, u_mk).uncertainty} mK (k = {k:g})" if u_mk else "no known U"
    sentence = f"{first['r_ohm']} Ω is {_printed_c(first)} °C, with {u}"
    return parts.converted(rows, sentence)["answer"]


def _warnings(
    instrument: Instrument, t_c: Array, expanded_mk: Array, shift_mk: float | None
) -> list[str]:
    name = instrument.short_name
    found = [f"{name} is not fit for use: {why}." for why in unfit_reasons(instrument, today())]
    limit_mk = drift_limit_on(instrument, today())
    if shift_mk is not None and abs(shift_mk) > limit_mk:
        found.append(
            f"R(TPW) has moved by {shift_mk:+.1f} mK, beyond the drift limit of {limit_mk:g} mK. "
            "The coefficients may no longer hold."
        )
    low_c, high_c = instrument.range_low_c, instrument.range_high_c
    if (low_c is not None and t_c.min() < low_c - GRACE_K) or (
        high_c is not None and t_c.max() > high_c + GRACE_K
    ):
        found.append(f"Some temperatures lie outside the range that {name} is registered for.")
    if unknown := int(np.isnan(expanded_mk).sum()):
        found.append(
            f"No U is given for {unknown} of {len(t_c)} readings: they lie beyond the "
            "certificate's points, and it states no overall U."
        )
    return found


def _notes(
    thermometer: CertifiedThermometer, is_propagated: bool, is_new: bool, todays_mk: float | None
) -> list[str]:
    sources = []
    if thermometer.record.expanded_u_mk:
        sources.append("the certificate's overall U")
    if thermometer.points:
        sources.append("the U of the certificate's points, joined by straight lines")
    if is_propagated:
        is_zinc = isinstance(thermometer.curve, Sprt) and any(
            "Zn" in SUB_RANGES[name].points for name in thermometer.curve.coefficients
        )
        sources.append(
            "those points' U, taken as independent and propagated where they fix the equation"
        )
        if not isinstance(thermometer.curve, Sprt):
            sources[-1] += ", with that equation's misfit to platinum"
        elif is_zinc:
            sources[-1] += ", with the sub-range inconsistency up to zinc"
    choice = "the largest of: " if len(sources) > 1 else ""
    includes = f"U includes the calibration, as {choice}{'; '.join(sources)}."
    left_out = [
        "your bridge and resistor",
        "the scatter of the readings",
        "self-heating and immersion",
        "any other non-uniqueness",
        "drift that R(TPW) does not show" if is_new else "drift since the calibration",
    ]
    if todays_mk:
        includes += " It also includes today's R(TPW)."
    elif is_new:
        left_out.append("the uncertainty of today's R(TPW)")
    return [
        includes,
        f"U does not include: {'; '.join(left_out)}.",
        f"The resistances must be those at {thermometer.record.current_ma:g} mA, as certified.",
    ]


def _example(query: Mapping[str, Any]) -> Mapping[str, Any]:
    """Three readings of the chosen thermometer, or else of one that is calibrated."""
    try:
        instrument = _INSTRUMENT.form_field().clean(query.get("instrument"))
    except ValidationError:
        in_service = _THERMOMETERS.filter(current_record__isnull=False, status=Status.IN_SERVICE)
        instrument = in_service.order_by("-current_record__calibrated_on", "pk").first()
    if instrument is None:
        return {}
    try:
        curve = _certified(instrument).curve
    except ValidationError:
        return {}
    r_ohm = curve.resistance(np.linspace(*curve.range_c, 5)[1:4])
    return {"instrument": instrument, "resistances_ohm": r_ohm.round(6).tolist()}


THERMOMETER = Calculator(
    slug="thermometer",
    title="Registered thermometer",
    summary="Paste resistances and get temperatures with U, from the calibration in force.",
    inputs=[
        _INSTRUMENT,
        platinum.TODAYS_R_TPW,
        Number("todays_expanded_u_mk", "U of today's R(TPW) (mK, k = 2)", optional=True),
        Numbers("resistances_ohm", "Resistances (Ω)", optional=False),
    ],
    outputs=[
        words("thermometer", "Thermometer"),
        words("certificate", "Certificate"),
        words("equation", "Equation"),
        Figure("current_ma", "Measuring current (mA)"),
        Figure("k", "Coverage factor k"),
        Figure("shift_mk", "Today's R(TPW) minus the certificate's (mK)", ".2f"),
        OutputTable(
            "conversions",
            "Temperatures",
            [
                parts.OHM,
                Figure("t_c", "t₉₀ (°C)", lambda row: grouped(_printed_c(row))),
                EXPANDED[1],
            ],
        ),
        OutputTable("points", "The certificate's points", EXPANDED, folded=True),
        OutputTable("curve", "U over the whole range", EXPANDED, folded=True),
    ],
    compute=_convert,
    chart=parts.uncertainty_chart("The certificate's points"),
    example=_example,
    example_text="Three simulated readings across the thermometer's calibrated range.",
)
