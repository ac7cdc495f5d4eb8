from django.core.exceptions import ValidationError

from instruments.assurance.studies.description import Rows, Sheet, StudyKind
from instruments.assurance.studies.kinds import in_cell
from instruments.assurance.studies.models import MantleReading, Study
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
from its90.studies.mantles import LEAST_AGE_H, Ageing, compare_mantles

_HEADINGS = [
    Heading("mantle", "Mantle"),
    Heading("count", "Readings used", 0),
    Heading("oldest_days", "Followed to (days)", 1),
    Heading("mean_mk", "Departure (mK)", 4),
]


def _about(ageing: Ageing | None) -> str:
    if ageing is None:
        return "There are too few ages to tell a change with age."
    if ageing.is_significant:
        return f"They change by {two_digits(ageing.mk_per_day)} mK a day as they age."
    return "They show no change with age."


def _evaluate(study: Study, rows: Rows) -> StudyResult:
    thermometer, cell = in_cell.equipment_of(study)
    if cell.fixed_point != "TPW":
        raise ValidationError({"cell": f"{cell.short_name} has no ice mantle."})
    readings: list[MantleReading] = rows["readings"]
    values = [row.resistance_ohm for row in readings]
    found = compare_mantles(
        [row.mantle for row in readings],
        [row.age_h for row in readings],
        values,
        in_cell.sensitivity_ohm_per_k(thermometer, cell, values),
    )
    aged: dict[str, list[tuple[float, ...]]] = {name: [] for name in found.mean_mk}
    young: list[tuple[float, ...]] = []
    for row, mk, is_aged in zip(readings, found.departure_mk.tolist(), found.is_aged, strict=True):
        (aged[row.mantle] if is_aged else young).append((row.age_h / 24, mk))
    traces = [Trace(f"Mantle {name}", sorted(points), "joined") for name, points in aged.items()]
    traces.append(Trace(f"Under {LEAST_AGE_H} h, not used", young, "flagged"))
    table = [(name, len(aged[name]), max(aged[name])[0], mk) for name, mk in found.mean_mk.items()]
    ageing = found.ageing
    slope, u_slope = (ageing.mk_per_day, ageing.u_mk_per_day) if ageing else (None, None)
    return StudyResult(
        f"{len(aged)} mantles, each at least {LEAST_AGE_H} h old, reproduce to "
        f"{two_digits(found.reproducibility_mk)} mK. {_about(ageing)}",
        [
            Figure("between_mantles_mk", "s of the mantles' means (mK)", found.between_mantles_mk),
            Figure("of_readings_mk", "s of all readings used (mK)", found.of_readings_mk),
            Figure("ageing_mk_per_day", "Change with age (mK/day)", slope),
            Figure("u_ageing_mk_per_day", "Its u (mK/day)", u_slope),
        ],
        [StudyTable.of("Mantles", _HEADINGS, table)],
        [Chart("Each mantle as it ages", "Age (days)", "Departure (mK)", traces)],
        [
            Characteristic(
                instrument=cell,
                name=Characteristic.Name.REPRODUCIBILITY_MK,
                value=found.reproducibility_mk,
            )
        ],
    )


MANTLES = StudyKind(
    Study.Kind.MANTLES,
    purpose="How a TPW cell repeats from one mantle to the next, and as a mantle ages.",
    method=f"Readings of a mantle under {LEAST_AGE_H} h old are left out. Reproducibility is the "
    "standard deviation of the mantles' means or of all readings, whichever is larger. Ageing is "
    "one slope fitted within the mantles, tested by Student's t at 95 %.",
    equipment=in_cell.THERMOMETER_AND_CELL,
    fields=("measured_on",),
    needed=("instrument", "cell", "measured_on"),
    sheets=(
        Sheet(
            "readings",
            "Resistances by mantle and age",
            MantleReading,
            ("mantle", "age_h", "resistance_ohm"),
            "A; 48; 25.3255731",
            "All at the same current.",
        ),
    ),
    title=lambda study: f"Ice mantles of {in_cell.equipment_of(study)[1].short_name}",
    evaluate=_evaluate,
)
