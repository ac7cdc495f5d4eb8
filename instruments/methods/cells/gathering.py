"""One thermometer's readings in the cell under test and in a reference cell."""

from collections.abc import Sequence
from datetime import timedelta
from itertools import groupby
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, QuerySet

from instruments.acquisition.models import Series
from instruments.calibration.gathering.in_cells import InCells
from instruments.calibration.gathering.ledger import Ledger
from instruments.calibration.gathering.lookalikes import of_reference_cell
from instruments.calibration.models import Calibration, Measurement
from instruments.engine.findings import Rule, Weight
from instruments.engine.inputs import EarlierPoint, Inputs
from instruments.methods.cells.checks import DAYS_BETWEEN_CELLS
from instruments.register.kinds import PLATINUM
from instruments.register.models import CalibrationRecord
from its90 import FIXED_POINTS

DIFFERENT_EQUIPMENT = Rule(
    "different_equipment",
    Weight.ERROR,
    "Different {role}s were used on {day}. One must serve both cells.",
)
CELLS_AT_A_CURRENT = Rule(
    "cells_at_a_current",
    Weight.WARNING,
    "The cells are compared at {current_ma:g} mA, so the offset holds the difference between "
    "their self-heating.",
)


def _check_same_equipment(rows: Sequence[Measurement], ledger: Ledger) -> None:
    """The method counts on their errors to cancel in each day's difference."""
    for day, group in groupby(rows, lambda row: row.day):
        of_day = list(group)
        for role, used in {
            "thermometer": {row.series.instrument_id for row in of_day if row.series},
            "resistor": {(row.series or row).resistor_id for row in of_day},
            "bridge": {(row.series or row).bridge_id for row in of_day},
        }.items():
            if len(used - {None}) > 1:
                ledger.add(DIFFERENT_EQUIPMENT(role=role, day=str(day)))


def _days_between_cells(rows: Sequence[Measurement]) -> dict[str, float]:
    """The longest time that one day's readings span, if each has a clock."""
    spans = []
    for _, group in groupby(rows, lambda row: row.day):
        times = [row.series.started_at if row.series else None for row in group]
        if len(known := [each for each in times if each]) < len(times):
            return {}
        spans.append((max(known) - min(known)) / timedelta(days=1))
    return {DAYS_BETWEEN_CELLS: max(spans)} if spans else {}


class CellGathering(InCells):
    item_in_series = "cell"
    help_texts = {
        "current_ma": "Best 0, if the files have two currents: self-heating differs between cells.",
        "cell": "The cell under test, or the reference.",
    }

    def points(self, calibration: Calibration) -> Sequence[str]:
        return [calibration.instrument.fixed_point]

    def required_fields(self, calibration: Calibration) -> list[str]:
        return [*super().required_fields(calibration), "cell"]

    def about_series(self, calibration: Calibration) -> str:
        return (
            f"{super().about_series(calibration)} One in a reference cell must be of the same "
            f"thermometer and day as one in {calibration.instrument.short_name}."
        )

    def about_typing(self, calibration: Calibration) -> str:
        own = "In the cell under test, correct it for head and pressure only."
        return f"{super().about_typing(calibration)} {own}"

    def fitting_series(self, calibration: Calibration) -> QuerySet[Series]:
        """Those in the item, and those of the same thermometer and day in another such cell."""
        item, current = calibration.instrument, Series.objects.filter(is_superseded=False)
        in_item = current.filter(
            cell=item, instrument=OuterRef("instrument"), measured_on=OuterRef("measured_on")
        )
        return current.filter(Exists(in_item), cell__fixed_point=item.fixed_point)

    def check_item(self, calibration: Calibration, series: Series) -> None:
        assert series.cell
        if series.cell.fixed_point != calibration.instrument.fixed_point:
            raise ValidationError(f"{series} is in a {series.cell.fixed_point} cell.")
        if series.instrument is None or series.instrument.kind not in PLATINUM:
            raise ValidationError(f"{series} names no platinum thermometer.")

    def check_typed(self, row: Measurement) -> None:
        super().check_typed(row)
        point = row.calibration.instrument.fixed_point
        if row.cell is None or row.cell.fixed_point != point:
            raise ValidationError({"cell": f"Name the {point} cell that it was measured in."})

    def earlier_points(
        self, calibration: Calibration, record: CalibrationRecord, now: Inputs
    ) -> tuple[EarlierPoint, ...]:
        t_c = FIXED_POINTS[calibration.instrument.fixed_point].t90_c
        u_mk = (record.expanded_u_mk or 0) / record.coverage_factor
        return () if record.offset_mk is None else (EarlierPoint(t_c, record.offset_mk, u_mk),)

    def gather(self, calibration: Calibration, ledger: Ledger) -> dict[str, Any]:
        gathered = super().gather(calibration, ledger)
        _check_same_equipment(rows := calibration.measurements_in_order(), ledger)
        for (_, role, day), record in ledger.standards.items():
            if role == "cell" and record:
                ledger.lookalikes += of_reference_cell(record, calibration.instrument, day)
        if calibration.current_ma:
            ledger.add(CELLS_AT_A_CURRENT(current_ma=calibration.current_ma))
        return gathered | {"own": _days_between_cells(rows)}


GATHERING = CellGathering()
