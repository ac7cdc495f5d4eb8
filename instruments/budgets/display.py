"""A filled budget as a table, for any app's pages."""

from collections.abc import Callable
from typing import Any

from django.utils.html import format_html

from instruments.engine.filling import Row
from instruments.engine.measurands import Measurand
from instruments.engine.outcome import PointResult
from labcal.web.tables import Column
from labcal.web.templatetags.display import badge, fixed, rounded_to, significant


def budget_columns(
    measurand: Measurand, point: PointResult | None = None, page_of: Callable[[str], str] = str
) -> list[Column]:
    """With a `point`, each row is given in the unit of its value too."""

    def origin(row: Row) -> str:
        if row.is_typed:
            where = row.label.removeprefix("typed ")
            return format_html("{}<small>{}</small>", badge("Typed", "warning"), where)
        page = page_of(row.link)
        text = format_html('<a href="{}">{}</a>', page, row.label) if page else row.label
        return format_html("{}<small>{}</small>", text, row.note)

    def number(title: str, value: Any, digits: int = 3) -> Column:
        return Column(title, value, html=lambda row: significant(value(row), digits), numeric=True)

    reading_unit, per_unit = (point.unit, point.value_per_unit) if point else ("", 0)
    scale, unit = (1e6, "µΩ") if reading_unit == "Ω" else (1, reading_unit)
    in_reading_unit = number(f"uᵢ ({unit})", lambda row: row.contribution * per_unit * scale)
    return [
        Column("Quantity", "name"),
        Column("Value from", "label", html=origin),
        Column(
            "Estimate", "estimate", html=lambda row: rounded_to(row.estimate, row.u), numeric=True
        ),
        number("u", lambda row: row.u),
        Column("Unit", "unit"),
        Column("Type", lambda row: f"{row.evaluation}, {row.distribution}"),
        Column("ν", "dof", html=lambda row: fixed(row.dof, 0) if row.dof else "∞", numeric=True),
        number(f"Sensitivity ({measurand.unit} a unit)", lambda row: row.sensitivity),
        *[in_reading_unit] * (reading_unit in ("Ω", "µV")),
        Column(
            f"uᵢ ({measurand.unit})",
            "contribution",
            html=lambda row: fixed(row.contribution, 4),
            numeric=True,
        ),
        Column(
            "Share (%)",
            lambda row: 100 * row.share,
            html=lambda row: fixed(100 * row.share, 1),
            numeric=True,
        ),
    ]
