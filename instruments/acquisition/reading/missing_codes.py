"""A number that a title line names as the mark of a missing reading."""

import re
from collections.abc import Sequence

from .number_column import NumberColumn
from .table import Array

# "Missing values: 3" is a count. A code is negative, or begins with nines.
_CODE = re.compile(
    r"(?i)(?<![a-z])(?:missing|no[ _]?data|fill|invalid|error|bad|nan|fehlwert|ersatzwert)"
    r"(?:[ _]?(?:values?|data|readings?|code|flag|marker|indicator))*"
    r"(?:[ :=,;]|\b(?:is|are|marked|written|coded|as|by)\b)+"
    r"(-\d{2,}(?:[.,]\d+)?|\+?999\d*(?:[.,]\d+)?)(?![\w.,]*\w)"
)


def reject_missing_codes(
    columns: Sequence[NumberColumn], lines: Array, titles: Sequence[str]
) -> None:
    for code in {match[1] for match in map(_CODE.search, titles) if match}:
        for column in columns:
            marked = column.values == float(code.replace(",", "."))
            column.reject(marked, lines, f"{code} marks a missing reading")
