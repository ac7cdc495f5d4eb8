"""A thermocouple's voltages at the freezing points."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError

from instruments.acquisition.conditions import cell_as_certified
from instruments.acquisition.models import Series
from instruments.acquisition.quantities import Quantity
from instruments.calibration.gathering.in_cells import InCells
from instruments.calibration.models import Calibration, Measurement
from instruments.engine.filling import METAL_POINTS
from instruments.register.standing import record_in_force
from its90 import FIXED_POINTS, Thermocouple
from labcal.web.refusals import refusing

POINTS = METAL_POINTS[METAL_POINTS.index("In") :]


class ThermocoupleGathering(InCells):
    offers_pasting = True
    value_fields = ("emf_uv",)
    standards = ("cell", "bridge")

    def points(self, calibration: Calibration) -> Sequence[str]:
        return POINTS

    def check_quantity(self, series: Series) -> None:
        if series.quantity != Quantity.EMF:
            raise ValidationError(f"{series} holds no voltages.")

    def check_point(self, row: Measurement) -> None:
        super().check_point(row)
        if row.point not in POINTS:
            raise ValidationError(
                {"point": "A thermocouple is calibrated at the metal freezing points."}
            )

    def check_size(self, row: Measurement) -> None:
        if row.emf_uv is not None:
            letter, t_c = (
                row.calibration.instrument.thermocouple_type,
                FIXED_POINTS[row.point].t90_c,
            )
            with refusing("emf_uv"):
                Thermocouple.fit(letter, [t_c], [row.emf_uv / 1000], degree=1)

    def sensor_c(self, row: Measurement, point: str) -> float:
        """A series' voltage is not corrected for its cell, so its temperature is."""
        t_c = super().sensor_c(row, point)
        if row.series and (cell := row.series.cell):
            certified = cell_as_certified(cell, record_in_force(cell, row.day))
            t_c -= sum(size_mk for _, _, size_mk in certified.corrections_mk()) / 1000
        return t_c


GATHERING = ThermocoupleGathering()
