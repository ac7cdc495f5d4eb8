"""The printed figures that an outcome holds no text for. Page, PDF and XML share them."""

from decimal import Decimal

from instruments.engine.outcome import Function, Outcome, PointResult

USUAL_COVERAGE = "0.95"
# k = 2 reaches this from nine degrees of freedom on.
_STILL_ABOUT_USUAL = 0.92


def tolerance_text(point: PointResult) -> str:
    """In kelvin, to the error's last digit and at least to the millikelvin."""
    if point.tolerance_k is None:
        return ""
    decimals = max(3, len(point.error_text.partition(".")[2]))
    return point.tolerance_text or f"{point.tolerance_k:.{decimals}f}"


def in_kelvin(mk_text: str) -> str:
    return f"{Decimal(mk_text).scaleb(-3):f}"


def expanded_k_text(point: PointResult) -> str:
    """U of a temperature, in kelvin."""
    return in_kelvin(point.expanded.text)


def celsius_text(t_c: float) -> str:
    return f"{round(t_c, 4):z.10g}"


def end_texts(function: Function) -> tuple[str, str]:
    """The ends of its range, in °C."""
    return celsius_text(function.low_c), celsius_text(function.high_c)


def hysteresis_text(outcome: Outcome) -> str:
    """In millikelvin."""
    return "" if outcome.hysteresis_mk is None else f"{outcome.hysteresis_mk:.1f}"


def electrical_u_text(point: PointResult) -> str:
    """U in ohms or microvolts. Any other value is a temperature, and has only its U in mK."""
    return point.expanded_value_text if point.unit in ("Ω", "µV") else ""


def coverage_text(point: PointResult, k: float) -> str:
    """The probability that U covers: less than usual if a few repeats dominate the budget."""
    from scipy.special import stdtr

    budget = point.budget
    if budget.dof is None:
        return USUAL_COVERAGE
    factor = point.expanded.size / budget.combined if point.expanded.is_raised else k
    probability = 2 * stdtr(budget.dof, factor) - 1
    return USUAL_COVERAGE if probability >= _STILL_ABOUT_USUAL else f"{probability:.2f}"


def is_typed(point: PointResult) -> bool:
    return not all(origin.link for origin in point.origins)
