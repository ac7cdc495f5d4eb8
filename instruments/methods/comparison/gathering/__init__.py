"""A comparison's set points, and the R(TPW) that a platinum item can have beside them."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError

from instruments.calibration.gathering.in_cells import ONLY_R_TPW, InCells
from instruments.calibration.gathering.ledger import Ledger
from instruments.calibration.models import Calibration, Measurement
from instruments.methods.comparison.gathering.set_points import gather_set_points
from instruments.register.kinds import PLATINUM


class ComparisonGathering(InCells):
    when_empty = "R(TPW) can be added: as found, after an anneal, or for an ITS-90 fit."

    def takes_measurements(self, calibration: Calibration) -> bool:
        return calibration.instrument.kind in PLATINUM

    def points(self, calibration: Calibration) -> Sequence[str]:
        return ["TPW"]

    def check_measurement(self, row: Measurement) -> None:
        if not self.takes_measurements(row.calibration):
            raise ValidationError({"point": ONLY_R_TPW})
        super().check_measurement(row)

    def check_point(self, row: Measurement) -> None:
        if row.point != "TPW":
            raise ValidationError({"point": ONLY_R_TPW})

    def gather(self, calibration: Calibration, ledger: Ledger) -> dict[str, Any]:
        in_cells = super().gather(calibration, ledger)
        return in_cells | {"set_points": tuple(gather_set_points(calibration, ledger))}


GATHERING = ComparisonGathering()
