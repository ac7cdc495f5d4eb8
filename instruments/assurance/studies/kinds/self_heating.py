from collections import Counter, defaultdict

from django.core.exceptions import ValidationError

from instruments.assurance.studies.description import Linked, Rows, Sheet, StudyKind
from instruments.assurance.studies.kinds import in_cell
from instruments.assurance.studies.models import HeatingReading, Study
from instruments.assurance.studies.result import Chart, Heading, StudyResult, StudyTable, Trace
from instruments.register.kinds import Kind
from instruments.register.models import Characteristic, Instrument
from its90 import FIXED_POINTS, round_result
from its90.reduction.currents import SAME_CURRENT_WITHIN
from its90.studies.self_heating import self_heating
from labcal.web.refusals import refusing

_HEADINGS = [
    Heading("cell", "Cell"),
    Heading("runs", "Runs", 0),
    Heading("mk_per_ma2", "Self-heating (mK/mA²)", 3),
    Heading("u_mk_per_ma2", "u (mK/mA²)", 3),
    Heading("zero_current_ohm", "R at zero current, last run (Ω)", 7),
]


def _rows_from_series(study: Study, linked: Linked) -> Rows:
    rows = []
    for reduction in linked["series"]:
        in_cell.check_series(study, reduction)
        assert reduction.cell
        rows += [
            HeatingReading(
                cell=reduction.cell,
                current_ma=step["current_ma"],
                resistance_ohm=step["estimate"]["value"],
                u_ohm=step["estimate"]["u"],
                reduction=reduction,
            )
            for step in reduction.details["at_currents"]
        ]
    return {"readings": rows}


def _runs(readings: list[HeatingReading]) -> list[list[HeatingReading]]:
    """A series with several currents is a run; so are a day's others, and all pasted rows."""
    steps = Counter(row.reduction_id for row in readings)
    runs: dict[object, list[HeatingReading]] = defaultdict(list)
    for row in readings:
        source = row.reduction
        runs[source and (source.pk if steps[source.pk] > 1 else source.measured_on)].append(row)
    for run in runs.values():
        currents = [row.current_ma for row in run]
        if max(currents) / min(currents) - 1 <= SAME_CURRENT_WITHIN:
            raise ValidationError(
                f"{run[0].reduction or run[0].cell.short_name} has only {currents[0]:g} mA. "
                "Self-heating needs two different currents in each cell, on the same day."
            )
    return list(runs.values())


def _evaluate(study: Study, rows: Rows) -> StudyResult:
    assert study.instrument
    by_cell: dict[Instrument, list[HeatingReading]] = defaultdict(list)
    for row in rows["readings"]:
        by_cell[row.cell].append(row)
    table, traces, characteristics, warnings, phrases = [], [], [], [], []
    for cell, readings in by_cell.items():
        values = [row.resistance_ohm for row in readings]
        sensitivity = in_cell.sensitivity_ohm_per_k(study.instrument, cell, values)
        runs, to_mk = _runs(readings), 1000 / sensitivity
        with refusing(about=cell.short_name):
            found = self_heating(
                [
                    (
                        [row.current_ma for row in run],
                        [row.resistance_ohm for row in run],
                        [row.u_ohm for row in run],
                    )
                    for run in runs
                ],
                sensitivity,
            )
        slope, u = found.mk_per_ma2, found.u_mk_per_ma2
        if slope < -2 * u:
            raise ValidationError(
                f"In {cell.short_name} the resistance falls as the current rises. "
                "Are the rows mixed up?"
            )
        if slope < 2 * u:
            warnings.append(f"In {cell.short_name} the heating is lost in the scatter.")
        points: list[tuple[float, ...]] = [
            (row.current_ma**2, (row.resistance_ohm - r0_ohm) * to_mk, row.u_ohm * to_mk)
            for run, r0_ohm in zip(runs, found.zero_current_ohm, strict=True)
            for row in run
        ]
        end = max(point[0] for point in points)
        traces += [Trace(cell.short_name, points), Trace("", [(0, 0), (end, slope * end)], "line")]
        table.append((cell.short_name, len(runs), slope, u, found.zero_current_ohm[-1]))
        phrases.append(f"{round_result(slope, u).value} mK in {cell.short_name}")
        characteristics.append(
            Characteristic(
                instrument=study.instrument,
                cell=cell,
                at_c=FIXED_POINTS[cell.fixed_point].t90_c,
                name=Characteristic.Name.SELF_HEATING_MK_PER_MA2,
                value=slope,
                u=u,
            )
        )
    return StudyResult(
        f"At 1 mA it warms itself by {'; '.join(phrases)}.",
        [],
        [StudyTable.of("Cells", _HEADINGS, table)],
        [Chart("Heating against the square of the current", "I² (mA²)", "Heating (mK)", traces)],
        characteristics,
        warnings,
    )


SELF_HEATING = StudyKind(
    Study.Kind.SELF_HEATING,
    purpose="How much the measuring current warms a thermometer, in each cell.",
    method="R = R₀ + a·I² is fitted to each run by weighted least squares. A cell's result is "
    "the weighted mean of its runs' slopes, divided by dR/dT.",
    equipment=in_cell.THERMOMETER,
    fields=("measured_on",),
    needed=("instrument",),
    sheets=(
        Sheet(
            "readings",
            "Resistances at each current",
            HeatingReading,
            ("cell", "current_ma", "resistance_ohm", "u_ohm"),
            "J2027; 1.414; 25.3259251; 1e-6",
            "Name a cell by its serial number, or in the API by its id.",
            equipment=Kind.CELL,
        ),
    ),
    series={"series": "Or uploaded series"},
    rows_from_series=_rows_from_series,
    title=lambda study: f"Self-heating of {study.instrument and study.instrument.short_name}",
    evaluate=_evaluate,
)
