from django.core.exceptions import ValidationError

from instruments.assurance.studies.description import Rows, Sheet, StudyKind
from instruments.assurance.studies.kinds import in_cell
from instruments.assurance.studies.models import DepthReading, Study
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
from its90 import FIXED_POINTS
from its90.studies.immersion import immersion_profile

_HEADINGS = [
    Heading("raised_mm", "Raised by (mm)", 1),
    Heading("change_mk", "Change (mK)", 3),
    Heading("hydrostatic_mk", "Hydrostatic (mK)", 3),
    Heading("departure_mk", "Departure (mK)", 3),
]


def _evaluate(study: Study, rows: Rows) -> StudyResult:
    thermometer, cell = in_cell.equipment_of(study)
    point = FIXED_POINTS[cell.fixed_point]
    if point.dt_dh_mk_per_m is None:
        raise ValidationError({"cell": f"The scale gives no hydrostatic slope for {point.name}."})
    heights = [row.raised_mm for row in rows["readings"]]
    values = [row.resistance_ohm for row in rows["readings"]]
    sensitivity = in_cell.sensitivity_ohm_per_k(thermometer, cell, values)
    found = immersion_profile(heights, values, sensitivity, point.dt_dh_mk_per_m, study.up_to_mm)
    table = list(zip(heights, found.change_mk.tolist(), found.hydrostatic_mk.tolist(), strict=True))
    top_mm = max(height for height in heights if height <= (study.up_to_mm or height))
    traces = [
        Trace("Measured", [(h, change) for h, change, _ in table if h <= top_mm]),
        Trace("Not counted", [(h, change) for h, change, _ in table if h > top_mm], "flagged"),
        Trace("Hydrostatic slope", sorted((h, line) for h, _, line in table), "guide"),
    ]
    return StudyResult(
        f"Up to {top_mm:g} mm above the bottom, the profile departs from the hydrostatic slope by "
        f"at most {two_digits(found.heat_flow_mk)} mK.",
        [
            Figure("heat_flow_mk", "Largest departure (mK)", found.heat_flow_mk),
            Figure("slope_mk_per_m", "Measured slope with depth (mK/m)", found.slope_mk_per_m, 2),
            Figure("u_slope_mk_per_m", "Its u (mK/m)", found.u_slope_mk_per_m, 2),
            Figure("hydrostatic_mk_per_m", "The scale's slope (mK/m)", point.dt_dh_mk_per_m, 2),
        ],
        [StudyTable.of("Heights", _HEADINGS, [(*row, row[1] - row[2]) for row in table])],
        [Chart("The profile and the hydrostatic slope", "Raised by (mm)", "Change (mK)", traces)],
        [
            Characteristic(
                instrument=cell,
                name=Characteristic.Name.HEAT_FLOW_MK,
                value=found.heat_flow_mk,
                at_c=point.t90_c,
            )
        ],
    )


IMMERSION = StudyKind(
    Study.Kind.IMMERSION,
    purpose="Whether a thermometer follows a cell's hydrostatic slope, or heat flows along it.",
    method="Changes are taken from the deepest position, and readings at the same height are "
    "averaged. The largest departure from the scale's hydrostatic slope is the heat-flow term.",
    equipment=in_cell.THERMOMETER_AND_CELL,
    fields=("measured_on", "up_to_mm"),
    needed=("instrument", "cell", "measured_on"),
    sheets=(
        Sheet(
            "readings",
            "Resistances at each height",
            DepthReading,
            ("raised_mm", "resistance_ohm"),
            "20; 25.3255745",
            "Heights are above the bottom of the well. Correct nothing for depth.",
        ),
    ),
    title=lambda study: f"Immersion profile of {in_cell.equipment_of(study)[1].short_name}",
    evaluate=_evaluate,
)
