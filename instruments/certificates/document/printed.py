"""The figures of the PDF where they are not simply the outcome's. `labcal verify` reads these too.

A table with errors is all in °C, and each row's error is its reading minus its t₉₀ as printed.
Issued files are verified by these figures, so a change to them needs a new `Heading.layout`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Decimal
from math import remainder

from instruments.certificates.statement import SHORT, Statement
from instruments.engine import figures
from instruments.engine.columns import Entry, Role
from instruments.engine.outcome import PointResult
from instruments.engine.tables import ResultTable, result_tables
from instruments.engine.verdicts import as_typed, decimals_of
from its90 import round_result

CELSIUS = "°C"
_MOST_FURTHER_DIGITS = 3
# They stand beside a verdict in any language but LabCal's own English.
VERDICT_SIGNS = {"pass": "✓", "conditional pass": "(✓)", "conditional fail": "(✗)", "fail": "✗"}


def _rounded(number: Decimal | float, decimals: int) -> Decimal:
    return Decimal(str(number)).quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP)


def is_between_digits(point: PointResult, resolution_k: float | None) -> bool:
    if not resolution_k:
        return False
    return abs(remainder(point.value, resolution_k)) > resolution_k * 1e-6


@dataclass(frozen=True)
class _Row:
    t90: Decimal
    reading: Decimal

    @classmethod
    def of(cls, point: PointResult, resolution_k: float | None) -> "_Row":
        """A display's row gets further digits until it gives the printed error."""
        error, places = Decimal(point.error_text), decimals_of(point.error_text)
        is_as_shown = resolution_k and not is_between_digits(point, resolution_k)
        for decimals in range(places, places + _MOST_FURTHER_DIGITS + 1):
            reading = _rounded(point.value, decimals)
            if resolution_k and is_as_shown:
                reading = _rounded(point.value, decimals_of(as_typed(resolution_k)))
            t90 = _rounded(point.t90_c, decimals)
            if decimals <= decimals_of(point.t90_text):
                t90 = Decimal(point.t90_text)
            if point.unit != CELSIUS:  # its reading as a temperature is only a step on the way
                return cls(t90, _rounded(t90 + error, places))
            if 2 * abs(reading - t90 - error) <= Decimal(1).scaleb(-places):
                break
        return cls(t90, reading)


def _expanded(point: PointResult) -> str:
    return round_result(0, point.expanded.size / 1000).uncertainty


def _tolerance(point: PointResult) -> str:
    """Without zeros beyond the error's last digit."""
    if not (text := figures.tolerance_text(point)):
        return ""
    decimals = max(decimals_of(text.rstrip("0")), decimals_of(point.error_text))
    return f"{_rounded(Decimal(text), decimals):f}"


def _with_errors(table: ResultTable, statement: Statement) -> ResultTable:
    heading, resolution_k = statement.heading, statement.inputs.item.resolution_k
    by_key = {each.key: each for each in table.columns}

    def column(key: str, like: str, text: Callable[[PointResult], str], **changes: str) -> None:
        by_key[key] = replace(by_key[like], unit=CELSIUS, entry=lambda p: Entry(text(p)), **changes)  # type: ignore[arg-type]

    def reading(point: PointResult) -> str:
        return f"{_Row.of(point, resolution_k).reading:zf}"

    column("t90", "t90", lambda point: f"{_Row.of(point, resolution_k).t90:zf}")
    if by_key["value"].unit == CELSIUS:
        column("value", "value", reading)
    else:
        column("reading", "value", reading, symbol="As a temperature")
    if heading.states_corrections:
        column("error", "error", lambda p: f"{-Decimal(p.error_text):zf}", symbol="Correction")
    else:
        column("error", "error", lambda point: point.error_text)
    column("u", "u", _expanded)
    if "tolerance" in by_key:
        column("tolerance", "tolerance", _tolerance)
    if heading.layout == SHORT:
        by_key.pop("valueU", None)
    order = (
        "point",
        "t90",
        "value",
        "w",
        "valueU",
        "reading",
        "error",
        "u",
        "tolerance",
        "verdict",
    )
    return replace(table, columns=[by_key[key] for key in order if key in by_key])


def has_errors(table: ResultTable) -> bool:
    return any(each.role == Role.ERROR for each in table.columns)


def printed_tables(statement: Statement) -> list[ResultTable]:
    tables = result_tables(statement.inputs, statement.outcome)
    if not statement.heading.layout:
        return tables
    return [_with_errors(each, statement) if has_errors(each) else each for each in tables]


def is_all_in_celsius(statement: Statement) -> bool:
    """Its sentences too give no millikelvins."""
    return statement.heading.layout == SHORT and bool(statement.outcome.main.points[0].error_text)


def hysteresis(statement: Statement) -> tuple[str, str]:
    """Its size, which may be empty, and its unit."""
    text = figures.hysteresis_text(statement.outcome)
    return (
        (figures.in_kelvin(text), CELSIUS)
        if text and is_all_in_celsius(statement)
        else (text, "mK")
    )
