"""The checks of a result, for its calibration's page and for its certificate's."""

from collections import Counter
from typing import Any

from django import template

from instruments.calibration.changed_standards import changed_standards
from instruments.calibration.checklist import CheckRow, CheckState, checklist
from instruments.calibration.links import page_of
from instruments.calibration.models import Result
from instruments.engine.change_words import change_texts, measurand_of
from instruments.engine.outcome import Change
from labcal.web.tables import Column, table
from labcal.web.templatetags.display import badge, grouped

register = template.Library()

_TONES = {
    CheckState.PASSED: "good",
    CheckState.TO_BE_NOTED: "warning",
    CheckState.ACCEPTED: "bad",
}


def _shown(row: CheckRow) -> dict[str, Any]:
    """The tightest figure is shown, or else the first remark. The rest are folded."""
    lines = [*(each.sentence for each in row.figures), *row.remarks]
    state = badge(row.state.label, _TONES.get(row.state, ""))
    return {"row": row, "state": state, "first": lines[:1], "folded": lines[1:]}


def _changes(result: Result) -> dict[str, Any]:
    def is_significant(change: Change) -> str:
        return badge("More than U", "warning") if abs(change.size) > change.expanded_u else " "

    unit = measurand_of(result.outcome).unit
    columns = [
        Column("Point", "point"),
        Column(f"Change ({unit})", lambda each: grouped(change_texts(each)[0]), numeric=True),
        Column(f"U ({unit})", lambda each: grouped(change_texts(each)[1]), numeric=True),
        Column("Remark", is_significant),
    ]
    return table(result.outcome.changes, columns)


@register.inclusion_tag("calibration/checks.html", takes_context=True)
def checks_of(context: template.Context, result: Result) -> dict[str, Any]:
    rows, earlier = checklist(result), result.inputs.earlier
    states = Counter(row.state for row in rows)
    return {
        "request": context["request"],
        "checks": [_shown(row) for row in rows],
        "summary": [f"{states[each]} {each.label.lower()}" for each in CheckState if states[each]],
        "earlier": earlier,
        "earlier_page": page_of(earlier.link) if earlier else "",
        "is_as_found": bool(result.outcome.as_found),
        "changes": _changes(result),
        "standards": changed_standards(result),
    }
