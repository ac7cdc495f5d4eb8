"""A result as tables and a chart, for its calibration's page and for its certificate's."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from django.urls import reverse
from django.utils.html import format_html, format_html_join

from instruments.calibration.conformity_column import verdict_badge
from instruments.calibration.links import page_of
from instruments.calibration.models import Result
from instruments.engine import Inputs, Outcome, columns, figures, scope
from instruments.engine.columns import Role
from instruments.engine.conformity_words import about_rule, verdicts_of
from instruments.engine.method import method_named
from instruments.engine.outcome import Cycle, Function, Origin, PointResult
from instruments.engine.tables import AS_FOUND, ResultTable, result_tables
from labcal.web import charts
from labcal.web.tables import Column, table
from labcal.web.templatetags.display import badge, grouped, signed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# In this order. The page names every point itself, and U in the value's unit is with its budget.
_SHOWN = (
    Role.CONDITION,
    Role.VALUE,
    Role.DERIVED,
    Role.ERROR,
    Role.UNCERTAINTY,
    Role.TOLERANCE,
    Role.VERDICT,
)


def numbered_tables(result: Result) -> dict[int, ResultTable]:
    """By the number that each has in the address of a point's budget."""
    return dict(enumerate(result_tables(result.inputs, result.outcome)))


def origin_links(origins: Sequence[Origin], result: Result) -> str:
    links = (
        format_html('<a href="{}">{}</a>', page_of(each.link, result.reduction_pages), each.label)
        if each.link
        else f"{each.label} (typed)"
        for each in origins
    )
    return format_html_join(", ", "{}", ([link] for link in links))


def _scope(point: PointResult) -> str:
    expanded = point.expanded
    if not expanded.service_id:
        return badge("Outside the scope", "warning")
    raised = f"Raised from {expanded.own:.3g} to {expanded.with_unit} by"
    words = raised if expanded.is_raised else "Within"
    page = page_of(expanded.link)
    return format_html('{} <a href="{}">{}</a>', words, page, expanded.service_id)


def _page_column(column: columns.Column, budget_url: Callable[[PointResult], str]) -> Column:
    def text(point: PointResult) -> str:
        return column.entry(point).text

    if column.role == Role.VERDICT:
        return Column("Verdict", lambda point: verdict_badge(text(point)))
    link = column.role == Role.UNCERTAINTY and budget_url
    return Column(column.title, lambda point: grouped(text(point)), link=link, numeric=True)


def _points_table(result: Result, number: int, shown: ResultTable) -> dict[str, Any]:
    def budget_url(point: PointResult) -> str:
        place = next(at for at, each in enumerate(shown.points) if each is point)
        return reverse("result-budget", args=[result.pk, number, place])

    own = [each for role in _SHOWN for each in shown.columns if each.role == role]
    has_residuals = any(point.residual_mk is not None for point in shown.points)
    residual = Column("Residual (mK)", lambda point: signed(point.residual_mk, 3), numeric=True)
    return table(
        shown.points,
        [
            Column("Point", "name"),
            *(_page_column(each, budget_url) for each in own),
            *[residual] * has_residuals,
            Column("CMC", _scope),
            Column("Readings", lambda point: origin_links(point.origins, result)),
        ],
    )


def _cycle_columns(result: Result) -> list[Column]:
    def treatment(cycle: Cycle) -> str:
        return (
            f"{cycle.anneal_hours:g} h at {cycle.anneal_c:g} °C" if cycle.anneal_c else "As found"
        )

    def change(cycle: Cycle) -> str:
        return signed(None if cycle.relative_change is None else 1e6 * cycle.relative_change, 2)

    return [
        Column("After", treatment),
        Column("R(TPW) (Ω)", lambda cycle: grouped(cycle.r_tpw_text), numeric=True),
        Column("Change (10⁻⁶)", change, numeric=True),
        Column("Readings", lambda cycle: origin_links([cycle.origin], result)),
    ]


def _functions(shown: ResultTable, inputs: Inputs) -> list[tuple[Function, str]]:
    functions = shown.curve.functions if shown.curve else ()
    return [(each, scope.about_function(each, inputs)) for each in functions]


def result_context(result: Result) -> dict[str, Any]:
    """What calibration/result_panel.html shows."""
    inputs, outcome = result.inputs, result.outcome
    tables = {
        shown.key: (shown, _points_table(result, number, shown), _functions(shown, inputs))
        for number, shown in numbered_tables(result).items()
    }
    _, as_found, _ = tables.pop(AS_FOUND, (None, None, None))
    cycles = outcome.stability.cycles if outcome.stability else []
    return {
        "result": result,
        "outcome": outcome,
        "solutions": list(tables.values()),
        "single_value": method_named(result.inputs.method).single_value,
        "as_found": as_found,
        "verdicts": verdicts_of(inputs, outcome),
        "about_rule": about_rule(inputs),
        "hysteresis": figures.hysteresis_text(outcome),
        "about_cycles": scope.about_cycles(inputs),
        "cycles": table(cycles, _cycle_columns(result)),
    }


def uncertainty_chart(inputs: Inputs, outcome: Outcome, **options: Any) -> bytes:
    solution, k, curve = outcome.main, outcome.coverage_factor, outcome.main.curve
    assert curve

    def draw(axes: "Axes") -> None:
        axes.plot(curve.t_c, curve.expanded_u_mk, color=charts.BLUE, label="U(t), using the curve")
        t_c, u_mk = zip(
            *((point.t90_c, point.expanded.size) for point in solution.points), strict=True
        )
        axes.plot(t_c, u_mk, "o", color=charts.INK, markersize=4, label="U at the points")
        for place, stretch in enumerate(scope.beyond_along_curve(inputs, outcome)):
            label = None if place else "Outside the scope"
            axes.axvspan(*stretch, color=charts.INK, alpha=0.08, linewidth=0, label=label)
        axes.set(
            xlabel="t₉₀ (°C)",
            ylabel=f"U (mK), k = {k:g}",
            ylim=(0, 1.1 * max(*curve.expanded_u_mk, *u_mk)),
        )

    return charts.render_chart(draw, **{"height_in": 2.8, "left": 0.075, **options})
