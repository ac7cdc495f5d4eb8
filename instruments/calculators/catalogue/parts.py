"""What several calculators share: conversion both ways, the report of a fit, correlations."""

from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement
from typing import TYPE_CHECKING, Any

import numpy as np
from django.core.exceptions import ValidationError

from instruments.calculators.calculator import Chart
from instruments.calculators.inputs import Flag, Number, Numbers, Sheet, Text
from instruments.calculators.outputs import (
    UNCERTAINTY,
    Figure,
    OutputTable,
    Result,
    column,
    rows_of,
    words,
)
from its90 import LeastSquares
from its90.checks import Array
from its90.reference import GRACE_K
from labcal.web.charts import BLUE, GREY, INK
from labcal.web.refusals import refusing

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Rows = Sequence[Result]

TEMPERATURES_C = Numbers("temperatures_c", "Temperatures t₉₀ (°C)")
TEMPERATURES_K = Numbers("temperatures_k", "Temperatures T₉₀ (K)")
RESISTANCES = Numbers("resistances_ohm", "Resistances (Ω)")
EXTRAPOLATE = Flag("extrapolate", "Extrapolate beyond the calibrated range")
CELSIUS_CELL = Number("t_c", "t₉₀ (°C)")
OHM_CELL = Number("r_ohm", "R (Ω)")
CORRELATIONS = Sheet(
    "correlations",
    "Correlations",
    [Text("first", "Between"), Text("second", "And"), Number("r", "r")],
    max_rows=100,
    optional=True,
    help="Two names, and their correlation coefficient r from −1 to 1. Pairs that are left "
    "out are independent.",
)

CELSIUS = Figure("t_c", "t₉₀ (°C)", ".5f")
KELVIN = Figure("t_k", "T₉₀ (K)", ".5f")
OHM = Figure("r_ohm", "R (Ω)", ".7f")
SLOPE = Figure("dr_dt_ohm_per_k", "dR/dT (Ω/K)", ".7f")
COEFFICIENT = [
    words("name", "Coefficient"),
    Figure("value", "Value", ".9e"),
    Figure("u", "Standard uncertainty", ".1e"),
]
COVARIANCE = [
    words("first", "Between"),
    words("second", "And"),
    Figure("covariance", "Covariance", ".4e"),
    Figure("correlation", "Correlation", ".4f"),
]
NO_SCATTER = (
    "An exact fit shows no scatter, so it has no covariance, and it passes through a typing "
    "mistake. Give the points' uncertainties, or more points."
)


def both_ways(
    to_temperature: Callable[[Any], Array],
    to_signal: Callable[[Any], Array],
    **given: Sequence[float],
) -> tuple[Array, Array]:
    """Temperatures and signals, from the two inputs that are given: signals, then temperatures."""
    (signal_field, signals), (temperature_field, temperatures) = given.items()
    with refusing(signal_field):
        found_temperatures = to_temperature(np.array(signals, float)) if signals else np.empty(0)
    with refusing(temperature_field):
        found_signals = to_signal(np.array(temperatures, float)) if temperatures else np.empty(0)
    return np.append(found_temperatures, temperatures), np.append(signals, found_signals)


def converted(rows: Rows, first: str) -> dict[str, Any]:
    """The result of a conversion; `first` words its first row, as a format."""
    if not rows:
        raise ValidationError("Give at least one value to convert.")
    more = f"; {len(rows) - 1} more in the table" if len(rows) > 1 else ""
    return {"answer": f"{first.format(**rows[0])}{more}.", "conversions": rows}


def conversions(*figures: Figure) -> OutputTable:
    return OutputTable("conversions", "Conversions", figures)


def extrapolated(t_c: Sequence[float] | Array, range_c: tuple[float, float]) -> list[str]:
    low, high = range_c
    count = sum(not low - GRACE_K <= t <= high + GRACE_K for t in t_c)
    text = f"Extrapolated beyond {low:g} to {high:g} °C: {count} of {len(t_c)} values."
    return [text] if count else []


def weights(points: Rows, name: str) -> list[float] | None:
    given = column(points, name)
    if None in given and any(u is not None for u in given):
        raise ValidationError({"points": "Give an uncertainty for every point or for none."})
    return None if None in given else given


def pairs(correlations: Rows) -> dict[tuple[str, str], float]:
    found = {(row["first"], row["second"]): row["r"] for row in correlations}
    if len({frozenset(pair) for pair in found}) < len(correlations):
        raise ValidationError({"correlations": "A pair is given twice."})
    return found


def fit_outputs(unit: str, *point: Figure) -> list[Figure | OutputTable]:
    return [
        Figure("dof", "Degrees of freedom", kind=int),
        Figure("residual_sd", f"Standard deviation of the residuals ({unit})", UNCERTAINTY),
        Figure("chi_squared", "χ²", ".2f"),
        OutputTable("coefficients", "Coefficients", COEFFICIENT),
        OutputTable("residuals", "Residuals: measured minus fitted", point),
        OutputTable("covariance", "Covariance of the coefficients", COVARIANCE, folded=True),
    ]


def fit_report(statistics: LeastSquares, names: Sequence[str], unit: str) -> dict[str, Any]:
    covariance = statistics.covariance
    names = names[: len(statistics.coefficients)]
    u = None if covariance is None else statistics.standard_uncertainties
    answer = "The curve passes through every point."
    if statistics.dof:
        worst = np.abs(statistics.residuals).max()
        answer = f"Fitted to {len(statistics.residuals)} points; "
        answer += f"the largest residual is {worst:.2g} {unit}."
    return {
        "answer": answer,
        "dof": statistics.dof,
        "residual_sd": statistics.residual_sd,
        "chi_squared": statistics.chi_squared if statistics.dof else None,
        "coefficients": rows_of(name=names, value=statistics.coefficients, u=u),
        "covariance": [
            {
                "first": names[i],
                "second": names[j],
                "covariance": float(covariance[i, j]),
                "correlation": float(statistics.correlation[i, j]),
            }
            for i, j in combinations_with_replacement(range(len(names)), 2)
            if covariance is not None
        ],
        "warnings": _scatter_warnings(statistics),
        "notes": [NO_SCATTER] if covariance is None else [],
    }


def _scatter_warnings(statistics: LeastSquares) -> list[str]:
    from scipy.special import chdtrc

    chi_squared, dof = statistics.chi_squared, statistics.dof
    if not (chi_squared and dof and chdtrc(dof, chi_squared) < 0.01):
        return []
    return [
        f"The residuals are larger than the points' uncertainties allow (χ² = {chi_squared:.3g} "
        f"with ν = {dof}, p < 0.01), so the curve's uncertainty is too small. Check the points."
    ]


def curve_table(argument: Figure, unit: str) -> OutputTable:
    u = Figure("u", f"u of the curve ({unit})", UNCERTAINTY)
    return OutputTable("curve", "Standard uncertainty of the curve", [argument, u], folded=True)


def curve_of(
    statistics: LeastSquares, ends: tuple[float, float], u: Callable[[Any], Array], name: str
) -> Rows:
    grid = np.linspace(*ends, 51)
    return [] if statistics.covariance is None else rows_of(**{name: grid}, u=u(grid))


def residual_chart(argument: Figure, residual: Figure) -> Chart:
    def draw(axes: "Axes", result: Result) -> None:
        if curve := result["curve"]:
            x, u = column(curve, argument.name), np.array(column(curve, "u"), float)
            axes.fill_between(x, -u, u, color=BLUE, alpha=0.15, lw=0, label="± u of the curve")
        axes.axhline(0, color=GREY, linewidth=0.8)
        x, y = (column(result["residuals"], figure.name) for figure in (argument, residual))
        axes.plot(x, y, "o", color=INK, markersize=4, label="Residuals")
        axes.set(xlabel=argument.label, ylabel=residual.label)

    return Chart("Residuals, and the standard uncertainty of the curve", "curve", draw)


def uncertainty_chart(points_label: str) -> Chart:
    def draw(axes: "Axes", result: Result) -> None:
        for name, style, colour, label in (
            ("curve", "-", BLUE, f"U, k = {result['k']:g}"),
            ("points", "o", INK, points_label),
        ):
            if rows := result[name]:
                u_mk = np.array(column(rows, "expanded_u_mk"), float)
                axes.plot(column(rows, "t_c"), u_mk, style, color=colour, label=label)
        axes.set(xlabel="t₉₀ (°C)", ylabel="U (mK)")
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])

    return Chart("Expanded uncertainty against temperature", "curve", draw)
