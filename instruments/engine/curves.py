"""The curve through a calibration's points: its coefficients as printed, and U along it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from instruments.engine.claims import report
from instruments.engine.inputs import Inputs
from instruments.engine.outcome import Coefficient, CurveResult, Function, PointResult
from its90.callendar_van_dusen import with_known_error

SAMPLES = 121
_POWERS = ("", "", "²", "³", "⁴", "⁵", "⁶", "⁷")


@dataclass(frozen=True)
class FittedCurve:
    described: CurveResult  # without U(t)
    range_c: tuple[float, float]
    temperature: Callable[[float], float]  # of a value, even a little outside the range
    propagated_mk: Callable[[Any], Any]  # standard, as if the points were independent
    has_spare_points: bool
    misfit_mk: Callable[[Any], Any] | None = (
        None  # by how much its equation misses, if that is known
    )


def power_text(symbol: str, power: int) -> str:
    return f"·{symbol}{_POWERS[power]}" if power else ""


def per_degree(unit: str, power: int) -> str:
    return f"{unit}/°C{_POWERS[power]}" if power else unit


def one_function(
    model: str,
    name: str,
    equation: str,
    range_c: tuple[float, float],
    terms: Sequence[tuple[str, float, str]],
) -> CurveResult:
    """`terms` are its coefficients: name, value and unit."""
    # Nine digits of any of these are worth under 1 µK at 1100 °C.
    coefficients = tuple(
        Coefficient(symbol, symbol, f"{value:#.9g}" if symbol == "R0" else f"{value:.8e}", unit)
        for symbol, value, unit in terms
    )
    return CurveResult(model, (Function(name, equation, *range_c, coefficients),), (), ())


def printed_terms(function: Function) -> dict[str, float]:
    return {each.name: float(each.text) for each in function.coefficients}


def sample_temperatures(range_c: tuple[float, float], points: Sequence[PointResult]) -> Any:
    inside_c = [point.t90_c for point in points if range_c[0] <= point.t90_c <= range_c[1]]
    return np.unique([*np.linspace(*range_c, SAMPLES), *inside_c])


def with_uncertainty(
    described: CurveResult, t_c: Any, standard_mk: Any, k: float, inputs: Inputs
) -> CurveResult:
    expanded_mk = (
        report(k * u, k, t, inputs.claims) for t, u in zip(t_c, standard_mk, strict=True)
    )
    stated_mk = tuple(each.size if each.is_raised else each.own for each in expanded_mk)
    return replace(described, t_c=tuple(t_c), expanded_u_mk=stated_mk)


def with_residuals(points: Sequence[PointResult], curve: FittedCurve) -> tuple[PointResult, ...]:
    """A curve with no spare point passes through them all, so its residuals would say nothing."""
    if not curve.has_spare_points:
        return tuple(points)
    return tuple(
        replace(point, residual_mk=1000 * (point.t90_c - curve.temperature(point.value)))
        for point in points
    )


def state_curve(
    curve: FittedCurve, points: Sequence[PointResult], k: float, inputs: Inputs
) -> CurveResult:
    """Most of these points' errors are common to them all, so a fit does not average them down.

    U(t) is the larger of their U interpolated and of their U propagated as if independent,
    with the scatter of the residuals added.
    """
    t_c, ordered = sample_temperatures(curve.range_c, points), sorted(points, key=lambda p: p.t90_c)
    common_mk = np.interp(t_c, [p.t90_c for p in ordered], [p.expanded.size / k for p in ordered])
    misses_mk = [point.residual_mk for point in points if point.residual_mk is not None]
    fitted = sum(len(function.coefficients) for function in curve.described.functions)
    scatter_mk = float(np.sqrt(np.sum(np.square(misses_mk)) / max(len(misses_mk) - fitted, 1)))
    of_points_mk = np.maximum(common_mk, curve.propagated_mk(t_c))
    standard_mk = np.hypot(of_points_mk, scatter_mk)
    described = replace(curve.described, residual_sd_mk=scatter_mk if misses_mk else None)
    if inputs.rules >= 2 and curve.misfit_mk:
        misfit_mk = np.abs(curve.misfit_mk(t_c))
        # The residuals hold the same misfit, so it is not added to them.
        standard_mk = np.maximum(standard_mk, with_known_error(k * of_points_mk, misfit_mk, k) / k)
        described = replace(described, misfit_mk=float(misfit_mk.max()))
    elif inputs.rules >= 2:
        described = replace(described, lacks_misfit=not curve.has_spare_points)
    return with_uncertainty(described, t_c, standard_mk, k, inputs)
