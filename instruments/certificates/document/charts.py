"""The PDF's charts. They hold only symbols and numbers, so every language can use them."""

from typing import TYPE_CHECKING

from instruments.calibration.display import uncertainty_chart
from instruments.certificates.statement import Statement
from labcal.web import charts

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WIDTH_IN, _LEFT = 8, 0.085


def of_uncertainty(statement: Statement, decimal_mark: str) -> bytes:
    size = {"width_in": _WIDTH_IN, "height_in": 2.2, "left": _LEFT}
    return uncertainty_chart(
        statement.inputs, statement.outcome, has_legend=False, decimal_mark=decimal_mark, **size
    )


def guard_band_factor(statement: Statement) -> float:
    stated = statement.inputs.specification
    return stated.guard_band_factor if stated and stated.decision_rule != "simple" else 0


def of_errors(statement: Statement, decimal_mark: str) -> bytes:
    outcome, sign = statement.outcome, -1 if statement.heading.states_corrections else 1

    def draw(axes: "Axes") -> None:
        axes.axhline(0, color=charts.GREY, linewidth=0.8)
        for points, fill in ((outcome.as_found, "white"), (outcome.main.points, charts.BLUE)):
            axes.errorbar(
                [each.t90_c for each in points],
                [sign * (each.error_k or 0) for each in points],
                [each.expanded.size / 1000 for each in points],
                fmt="o",
                color=charts.BLUE,
                markerfacecolor=fill,
                markersize=5,
                capsize=3,
            )
        judged = [each for each in (*outcome.as_found, *outcome.main.points) if each.tolerance_k]
        judged.sort(key=lambda each: each.t90_c)
        # A dash at each point, or a single one would show no tolerance at all.
        for factor, style in {guard_band_factor(statement): ":_", 0: "--_"}.items():
            limits_k = [
                max((p.tolerance_k or 0) - factor * p.expanded.size / 1000, 0) for p in judged
            ]
            for side in (1, -1):
                line = [each.t90_c for each in judged], [side * each for each in limits_k]
                axes.plot(
                    *line, style, color=charts.RED, linewidth=1, markersize=6 if factor else 14
                )
        axes.set(xlabel="t₉₀ (°C)", ylabel="°C")

    return charts.render_chart(
        draw, _WIDTH_IN, 2.1, _LEFT, has_legend=False, decimal_mark=decimal_mark
    )
