from typing import Any

from django.core.exceptions import ValidationError

from instruments.assurance.studies.description import Rows, Sheet, StudyKind
from instruments.assurance.studies.models import RatioReading, Study
from instruments.assurance.studies.result import (
    Chart,
    Figure,
    Heading,
    StudyResult,
    StudyTable,
    Trace,
    two_digits,
)
from instruments.register.kinds import Kind
from instruments.register.models import CalibrationRecord, Characteristic, Instrument
from instruments.register.resistors import not_corrected_for, resistor_on
from instruments.register.standing import record_in_force, unfit_reasons
from its90.studies.bridge import RatioError, against_resistors, complement
from labcal.web.refusals import refusing

_RATIO_HEADINGS = [
    Heading("resistors", "Resistors"),
    Heading("ratio", "Ratio, corrected", 8),
    Heading("expected", "From the certificates", 8),
    Heading("error_ppm", "Error (10⁻⁶)", 3),
    Heading("expanded_u_ppm", "Certificates' U (10⁻⁶)", 3),
    Heading("verdict", "Specification"),
]
_COMPLEMENT_HEADINGS = [
    Heading("resistors", "Resistors"),
    Heading("departure_ppm", "X·X′ − 1 (10⁻⁶)", 3),
    Heading("error_ppm", "Least error of a ratio (10⁻⁶)", 3),
    Heading("verdict", "Specification"),
]
# From the worst to the best: the verdict in a word, its tone, and how the verdict says it.
_VERDICTS: dict[str, tuple[str, Any, str]] = {
    "outside": ("Out of specification", "bad", "is outside"),
    "undecided": ("Undecided", "warning", "cannot be shown, with these resistors, to meet"),
    "within": ("In specification", "good", "is within"),
}


def _on_the_day(
    study: Study, item: Instrument, record: CalibrationRecord, warnings: list[str]
) -> tuple[float, float]:
    """A resistor's value and its relative standard uncertainty."""
    assert record.expanded_u_ppm
    warnings += [f"{item.short_name}: {why}." for why in unfit_reasons(item, study.measured_on)]
    warnings += not_corrected_for(item)
    resistor = resistor_on(record, study.measured_on, study.resistor_temperature_c)
    return resistor.value_ohm, 1e-6 * record.expanded_u_ppm / record.coverage_factor


def _against_certificates(
    study: Study, row: RatioReading, correction: float, warnings: list[str]
) -> list[RatioError]:
    """The errors of the ratio and of its swapped one; none if only their product can be tested."""
    row.measured_record = record_in_force(row.measured, study.measured_on)
    row.standard_record = record_in_force(row.standard, study.measured_on)
    if row.measured_record is None or row.standard_record is None:
        lacking = row.standard if row.measured_record else row.measured
        problem = f"{lacking.short_name} had no certificate on {study.measured_on}"
        if row.swapped_ratio is None:
            raise ValidationError({"ratios": f"{problem}. Enter it, or give the swapped ratio."})
        warnings.append(f"{problem}, so it serves only for the complement check.")
        return []
    r_x, u_x = _on_the_day(study, row.measured, row.measured_record, warnings)
    r_s, u_s = _on_the_day(study, row.standard, row.standard_record, warnings)
    errors = [against_resistors(row.ratio + correction, r_x, r_s, u_x, u_s)]
    if row.swapped_ratio is not None:
        errors.append(against_resistors(row.swapped_ratio + correction, r_s, r_x, u_s, u_x))
    return errors


def _chart(ratios: list[RatioError], complements: list[RatioError], limit: float) -> Chart:
    return Chart(
        "Errors of the ratios against the specification",
        "Ratio",
        "Error of the ratio (10⁻⁶)",
        [
            Trace("By certificates, ± U", [(e.expected, 1e6 * e.error, 2e6 * e.u) for e in ratios]),
            Trace("By complement", [(e.expected, 1e6 * e.error) for e in complements]),
        ],
        levels={"Specification": [-1e6 * limit, 1e6 * limit]},
    )


def _evaluate(study: Study, rows: Rows) -> StudyResult:
    assert study.instrument
    record = study.bridge_record = record_in_force(study.instrument, study.measured_on)
    limit = study.ratio_limit or (record and record.expanded_u_ratio)
    if not limit:
        raise ValidationError(
            {"ratio_limit": "Enter it: the bridge had no certificate with the U of a ratio."}
        )
    correction = (record and record.ratio_correction) or 0.0
    warnings = [] if record else ["The bridge had no certificate, so its ratios are uncorrected."]
    ratios, complements, ratio_rows, complement_rows = [], [], [], []
    for number, row in enumerate(rows["ratios"], 1):
        if row.measured == row.standard:
            raise ValidationError({"ratios": f"Row {number} names the same resistor twice."})
        pair = [row.measured.serial, row.standard.serial]
        with refusing("ratios", f"Row {number}"):
            errors = _against_certificates(study, row, correction, warnings)
            if row.swapped_ratio is not None:
                x, swapped = row.ratio + correction, row.swapped_ratio + correction
                complements.append(check := complement(x, swapped))
                figures = 1e6 * (x * swapped - 1), 1e6 * check.error
                complement_rows.append((" / ".join(pair), *figures, check.against(limit)))
        ratios += errors
        for e, names in zip(errors, (pair, pair[::-1]), strict=False):
            values = e.expected + e.error, e.expected, 1e6 * e.error, 2e6 * e.u
            ratio_rows.append((" / ".join(names), *values, e.against(limit)))

    if coarse := sorted({float(f"{e.expected:.3g}") for e in ratios if 2 * e.u > limit}):
        warnings.append(
            "The certificates' U is wider than the specification, so they test it only loosely, "
            f"at these ratios: {', '.join(f'{ratio:g}' for ratio in coarse)}."
        )
    worst = max([*ratios, *complements], key=lambda each: abs(each.error))
    states = {each.against(limit) for each in [*ratios, *complements]}
    short_verdict, tone, words = next(told for state, told in _VERDICTS.items() if state in states)
    return StudyResult(
        f"The bridge {words} its specification of ±{1e6 * limit:.3g} × 10⁻⁶. Its largest error "
        f"is {two_digits(1e6 * abs(worst.error))} × 10⁻⁶, at the ratio {worst.expected:.3g}.",
        [
            Figure("largest_error_ppm", "Largest error (10⁻⁶)", 1e6 * abs(worst.error), 3),
            Figure("limit_ppm", "Specification (± 10⁻⁶)", 1e6 * limit, 3),
            Figure("correction_ppm", "Correction added to each ratio (10⁻⁶)", 1e6 * correction, 3),
        ],
        [
            StudyTable.of("Against the certificates", _RATIO_HEADINGS, ratio_rows),
            StudyTable.of("Complement checks", _COMPLEMENT_HEADINGS, complement_rows),
        ],
        [_chart(ratios, complements, limit)],
        [
            Characteristic(
                instrument=study.instrument,
                name=Characteristic.Name.RATIO_ERROR,
                value=abs(worst.error),
                u=worst.u or None,
            )
        ],
        list(dict.fromkeys(warnings)),
        short_verdict,
        tone,
    )


BRIDGE = StudyKind(
    Study.Kind.BRIDGE,
    purpose="A bridge's ratios of calibrated resistors, and complement checks, X·X′ = 1.",
    method="Each ratio, with the bridge's certified correction, is compared with the resistors' "
    "certificates of that day, corrected for temperature and drift. An error past the "
    "specification by less than the certificates' U (k = 2) is undecided. A complement shows an "
    "error of at least (X·X′ − 1)/(X + X′).",
    equipment={"instrument": ("Bridge", (Kind.BRIDGE,))},
    fields=("measured_on", "resistor_temperature_c", "ratio_limit"),
    needed=("instrument", "measured_on", "resistor_temperature_c"),
    sheets=(
        Sheet(
            "ratios",
            "Ratios",
            RatioReading,
            ("measured", "standard", "ratio", "swapped_ratio"),
            "274521; 274862; 4.0000124; 0.2499992",
            "Name resistors by serial number. The swapped ratio may be left out.",
            equipment=Kind.RESISTOR,
        ),
    ),
    title=lambda study: f"Ratios of {study.instrument and study.instrument.short_name}",
    evaluate=_evaluate,
)
