"""What a reduction's warnings are about. Code goes by these, and never by the sentences."""

from enum import StrEnum


class WarningCode(StrEnum):
    CURVE = "curve"
    SEVERAL_FLAT_PARTS = "several_flat_parts"
    NO_CELL_CERTIFICATE = "no_cell_certificate"
    NO_BRIDGE_CERTIFICATE = "no_bridge_certificate"
    RESISTOR_NOT_CORRECTED = "resistor_not_corrected"
    WRONG_SIZE = "wrong_size"
    MOST_ROWS_LOST = "most_rows_lost"


# These come from the curve itself, and the others from the file or the records.
OF_THE_CURVE = (WarningCode.CURVE, WarningCode.SEVERAL_FLAT_PARTS)
