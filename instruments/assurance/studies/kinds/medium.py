from dataclasses import replace

import numpy as np
from django.core.exceptions import ValidationError

from instruments.acquisition.readings import outline
from instruments.assurance.studies.description import Rows, Sheet, StudyKind
from instruments.assurance.studies.kinds.medium_series import logged_temperatures, rows_from_series
from instruments.assurance.studies.models import LogReading, ScanReading, Study
from instruments.assurance.studies.result import (
    Chart,
    Figure,
    Heading,
    StudyResult,
    StudyTable,
    Trace,
    celsius,
    two_digits,
)
from instruments.register.kinds import MEDIA
from instruments.register.models import Characteristic
from its90.checks import Array
from its90.studies.medium import combined_mk, stability, uniformity_mk
from labcal.web.refusals import refusing

_NEAR_SET_POINT_K = 10
_NAMES = {
    "stability": Characteristic.Name.STABILITY_MK,
    "radial": Characteristic.Name.RADIAL_MK,
    "axial": Characteristic.Name.AXIAL_MK,
}
_HEADINGS = [
    Heading("direction", "Direction"),
    Heading("position", "Position"),
    Heading("difference_mk", "Scanning − fixed (mK)", 2),
]


def _log(study: Study, pasted: list[LogReading]) -> tuple[Array, Array]:
    if study.fixed_reduction and pasted:
        raise ValidationError({"log": "Paste the log or choose an uploaded one, not both."})
    if study.fixed_reduction:
        seconds, t_c = logged_temperatures(study.fixed_reduction)
        return seconds / 60, t_c
    return np.array([row.minute for row in pasted]), np.array([row.t_c for row in pasted])


def _check_set_point(study: Study, t_c: Array, scan: list[ScanReading]) -> None:
    assert study.at_c is not None
    readings = np.concatenate([t_c, *([row.fixed_c, row.scanning_c] for row in scan)])
    farthest = readings[np.abs(readings - study.at_c).argmax()]
    if abs(farthest - study.at_c) > _NEAR_SET_POINT_K:
        raise ValidationError(
            f"A reading of {celsius(farthest)} is more than {_NEAR_SET_POINT_K} K from the set "
            f"point, {celsius(study.at_c)}."
        )


def _stability(minutes: Array, t_c: Array) -> tuple[float, Chart]:
    with refusing("log"):
        worst = stability(minutes, t_c)
    mean_c, drawn = float(t_c.mean()), outline(t_c)
    points = list(
        zip(minutes[drawn].tolist(), (1000 * (t_c[drawn] - mean_c)).tolist(), strict=True)
    )
    return worst.half_range_mk, Chart(
        "The fixed thermometer's log",
        "Time (min)",
        "t − mean (mK)",
        [Trace("Fixed thermometer", list(points), "line")],
        levels={
            "Range of the worst 30 minutes": [
                1000 * (end_c - mean_c) for end_c in (worst.low_c, worst.high_c)
            ]
        },
    )


def _difference_mk(row: ScanReading) -> float:
    return 1000 * (row.scanning_c - row.fixed_c)


def _scan_chart(scan: list[ScanReading]) -> Chart:
    traces = [
        Trace(label, [(x, _difference_mk(r)) for x, r in enumerate(scan) if r.direction == value])
        for value, label in ScanReading.Direction.choices
    ]
    ticks = [row.position for row in scan]
    return Chart("The scan", "Position", "Scanning − fixed (mK)", traces, ticks)


def _judged(result: StudyResult, u_mk: float, calibration_u_mk: float) -> StudyResult:
    share = f"{two_digits(100 * u_mk / calibration_u_mk)} % of the calibrations' U"
    if u_mk > calibration_u_mk / 3:
        verdict = f"{result.verdict} That is {share}: more than a third."
        return replace(result, verdict=verdict, short_verdict="Too large", tone="bad")
    if result.warnings:
        verdict = f"{result.verdict} That is {share}, but the survey is not complete."
        return replace(result, verdict=verdict, short_verdict="Incomplete", tone="warning")
    verdict = f"{result.verdict} That is {share}: under a third."
    return replace(result, verdict=verdict, short_verdict="Adequate", tone="good")


def _evaluate(study: Study, rows: Rows) -> StudyResult:
    assert study.instrument
    scan = sorted(rows["scan"], key=lambda row: row.direction, reverse=True)
    minutes, t_c = _log(study, rows["log"])
    _check_set_point(study, t_c, scan)
    found, charts = {}, []
    if len(t_c):
        found["stability"], chart = _stability(minutes, t_c)
        charts.append(chart)
    for direction in ScanReading.Direction.values:
        if along := [row for row in scan if row.direction == direction]:
            with refusing("scan", direction.capitalize()):
                found[direction] = uniformity_mk(
                    [row.fixed_c for row in along], [row.scanning_c for row in along]
                )
    if unresolved := [name for name, value in found.items() if value < 1e-6]:
        raise ValidationError(
            f"The {unresolved[0]} readings do not vary, which would put a zero into budgets. "
            "Give them with more digits."
        )
    u_mk = 2 * combined_mk(list(found.values()))
    terms = ", ".join(f"{name} ±{two_digits(value)} mK" for name, value in found.items())
    differences = [(row.direction, row.position, _difference_mk(row)) for row in scan]
    result = StudyResult(
        f"{terms[0].upper()}{terms[1:]}: U = {two_digits(u_mk)} mK (k = 2).",
        [
            *(Figure(f"{name}_mk", label.label, found.get(name)) for name, label in _NAMES.items()),
            Figure("expanded_u_mk", "Together, U at k = 2 (mK)", u_mk),
        ],
        [StudyTable.of("Positions", _HEADINGS, differences)],
        [*charts, _scan_chart(scan)] if scan else charts,
        [
            Characteristic(
                instrument=study.instrument, name=_NAMES[name], value=value, at_c=study.at_c
            )
            for name, value in found.items()
        ],
        [f"The {name} term was not measured." for name in _NAMES if name not in found],
    )
    return _judged(result, u_mk, study.calibration_u_mk) if study.calibration_u_mk else result


def _title(study: Study) -> str:
    assert study.instrument and study.at_c is not None
    return f"Survey of {study.instrument.short_name} at {celsius(study.at_c)}"


MEDIUM = StudyKind(
    Study.Kind.MEDIUM,
    purpose="Stability, and radial and axial uniformity, at one set point.",
    method="Stability is half the range of the fixed thermometer's worst 30 minutes. Uniformity "
    "is half the range of scanning minus fixed, along each direction. Each enters U over √3.",
    equipment={"instrument": ("Bath or furnace", MEDIA)},
    fields=("at_c", "measured_on", "calibration_u_mk"),
    needed=("instrument", "at_c"),
    sheets=(
        Sheet(
            "log",
            "Stability log",
            LogReading,
            ("minute", "t_c"),
            "0; 25.0004",
            "At least 30 minutes of the fixed thermometer.",
        ),
        Sheet(
            "scan",
            "Uniformity scan",
            ScanReading,
            ("direction", "position", "fixed_c", "scanning_c"),
            "radial; centre; 25.0002; 25.0011",
            "The direction is radial or axial. Each needs a position beside the fixed thermometer.",
        ),
    ),
    series={
        "fixed_series": "Or the fixed thermometer's uploaded log",
        "radial_series": "With the scanning one's series at each radial position",
        "axial_series": "And at each axial position",
    },
    rows_from_series=rows_from_series,
    title=_title,
    evaluate=_evaluate,
)
