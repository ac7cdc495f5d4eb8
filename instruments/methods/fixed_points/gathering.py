"""A platinum thermometer's measurements at the fixed points."""

from instruments.calibration.gathering.in_cells import InCells


class FixedPointGathering(InCells):
    offers_pasting = True


GATHERING = FixedPointGathering()
