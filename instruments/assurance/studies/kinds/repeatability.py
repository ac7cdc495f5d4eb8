from django.core.exceptions import ValidationError

from instruments.assurance.studies.description import Linked, Rows, Sheet, StudyKind
from instruments.assurance.studies.kinds import in_cell
from instruments.assurance.studies.models import SeriesMean, Study
from instruments.assurance.studies.result import (
    Chart,
    Figure,
    Heading,
    StudyResult,
    StudyTable,
    Trace,
    two_digits,
)
from instruments.register.models import Characteristic
from its90.studies.repeatability import Period, evaluate_period

_TYPE_B = ("u_bridge_ohm", "u_cell_ohm", "u_resistor_ohm", "drift_ohm")
_FARTHEST_SENSITIVITY = 0.2


def _rows_from_series(study: Study, linked: Linked) -> Rows:
    rows, current_ma = [], linked["series"][0].current_ma
    for reduction in linked["series"]:
        in_cell.check_series(study, reduction)
        if current_ma is None or reduction.at_current(current_ma) is None:
            raise ValidationError(
                {"series": f"All series must state the same current; see {reduction.series}."}
            )
        values = {"resistance_ohm": reduction.value, "u_ohm": reduction.u}
        rows.append(SeriesMean(measured_on=reduction.measured_on, reduction=reduction, **values))
    return {"means": rows}


def _expanded_u_ohm(study: Study, period: Period) -> float | None:
    missing = [name for name in _TYPE_B if getattr(study, name) is None]
    if len(missing) == len(_TYPE_B):
        return None
    if missing:
        raise ValidationError(dict.fromkeys(missing, "Give all four terms of U, or none."))
    return period.budget(*(getattr(study, name) for name in _TYPE_B)).expanded(k=2)


def _micro(ohms: float | None) -> float | None:
    return None if ohms is None else 1e6 * ohms


def _chart(period: Period, means: list[SeriesMean]) -> Chart:
    series: list[tuple[float, ...]] = []
    days: list[tuple[float, ...]] = []
    for place, day in enumerate(period.days):
        days.append((place, 1e6 * (day.mean - period.mean)))
        for index, row in enumerate(row for row in means if row.measured_on == day.day):
            x = place + 0.5 * ((index + 0.5) / day.count - 0.5)
            series.append((x, 1e6 * (row.resistance_ohm - period.mean), 1e6 * row.u_ohm))
    return Chart(
        "Each series and each day against the period's mean",
        "Day",
        "R − period mean (µΩ)",
        [Trace("Series, ± u", series), Trace("Day means", days, "guide")],
        ticks=[str(day.day) for day in period.days],
    )


def _days(period: Period) -> StudyTable:
    headings = [
        Heading("day", "Day"),
        Heading("count", "Series", 0),
        Heading("mean_ohm", "Mean (Ω)", 8),
        Heading("repeatability_uohm", "Repeatability (µΩ)", 2),
        Heading("reproducibility_uohm", "Reproducibility (µΩ)", 2),
    ]
    rows = (
        (str(day.day), day.count, day.mean, _micro(day.repeatability), _micro(day.reproducibility))
        for day in period.days
    )
    return StudyTable.of("Days", headings, rows)


def _evaluate(study: Study, rows: Rows) -> StudyResult:
    thermometer, cell = in_cell.equipment_of(study)
    means: list[SeriesMean] = rows["means"]
    values = [row.resistance_ohm for row in means]
    period = evaluate_period([r.measured_on for r in means], values, [r.u_ohm for r in means])
    own = in_cell.sensitivity_ohm_per_k(thermometer, cell, values)
    sensitivity = study.sensitivity_ohm_per_k or own
    if abs(sensitivity / own - 1) > _FARTHEST_SENSITIVITY:
        raise ValidationError({"sensitivity_ohm_per_k": f"This thermometer has {own:.4g} Ω/K."})
    to_mk = 1000 / sensitivity

    repeatability_mk = period.repeatability * to_mk
    reproducibility_mk = None if period.over_days is None else period.reproducibility * to_mk
    verdict, warnings = f"Repeatability is {two_digits(repeatability_mk)} mK", []
    found = {Characteristic.Name.REPEATABILITY_MK: repeatability_mk}
    if reproducibility_mk is None:
        verdict += "."
        warnings.append("One day tells no reproducibility. Measure on at least one more.")
    else:
        found[Characteristic.Name.REPRODUCIBILITY_MK] = reproducibility_mk
        basis = "day means" if period.reproducibility > period.over_series else "series"
        verdict += (
            f" and reproducibility {two_digits(reproducibility_mk)} mK, "
            f"from the {basis} of {len(period.days)} days."
        )
    figures = [
        Figure("mean_ohm", "Period mean (Ω)", period.mean, 8),
        Figure(
            "repeatability_uohm", "Repeatability, worst day (µΩ)", _micro(period.repeatability), 2
        ),
        Figure("over_series_uohm", "Reproducibility, all series (µΩ)", 1e6 * period.over_series, 2),
        Figure("over_days_uohm", "Reproducibility, day means (µΩ)", _micro(period.over_days), 2),
        Figure("type_a_series_uohm", "Type A, all series (µΩ)", 1e6 * period.type_a_over_series, 2),
        Figure("type_a_uohm", "Type A, with the larger (µΩ)", 1e6 * period.type_a, 2),
        Figure("sensitivity_ohm_per_k", "Sensitivity used (Ω/K)", sensitivity, 5),
    ]
    if (u_ohm := _expanded_u_ohm(study, period)) is not None:
        verdict += f" With drift, U = {two_digits(u_ohm * to_mk)} mK (k = 2)."
        figures += [
            Figure("expanded_u_uohm", "U, k = 2 (µΩ)", 1e6 * u_ohm, 0),
            Figure("expanded_u_mk", "U, k = 2 (mK)", u_ohm * to_mk),
        ]
        if study.sensitivity_ohm_per_k:
            label = f"U at its own {own:.5f} Ω/K (mK)"
            figures.append(Figure("expanded_u_own_mk", label, 1000 * u_ohm / own, 2))
    characteristics = [
        Characteristic(instrument=thermometer, cell=cell, name=name, value=value)
        for name, value in found.items()
    ]
    return StudyResult(
        verdict, figures, [_days(period)], [_chart(period, means)], characteristics, warnings
    )


def _title(study: Study) -> str:
    thermometer, cell = in_cell.equipment_of(study)
    return f"Repeatability of {thermometer.short_name} in {cell.short_name}"


REPEATABILITY = StudyKind(
    Study.Kind.REPEATABILITY,
    purpose="How well a thermometer repeats in a cell, within a day and from day to day.",
    method="Repeatability is the root mean square of the series' uncertainties on the worst "
    "day. Reproducibility is the standard deviation of the mean, taken over all series "
    "and over the day means; the larger is used. Both are standard uncertainties. "
    "Fixed-point budgets draw on reproducibility; repeatability is only kept on record.",
    equipment=in_cell.THERMOMETER_AND_CELL,
    fields=("sensitivity_ohm_per_k", *_TYPE_B),
    needed=("instrument", "cell"),
    sheets=(
        Sheet(
            "means",
            "Means of series",
            SeriesMean,
            ("measured_on", "resistance_ohm", "u_ohm"),
            "2024-03-01; 25.5621730; 2.6e-7",
            "All at the same current.",
        ),
    ),
    series={"series": "Or uploaded series"},
    rows_from_series=_rows_from_series,
    sections={"u_bridge_ohm": "For the mean's U (optional)"},
    title=_title,
    evaluate=_evaluate,
)
