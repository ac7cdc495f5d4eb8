"""Whether an item met its tolerance, in any list, and with no query of its own."""

from typing import Any

from django.db.models import OuterRef, Subquery
from django.utils.html import format_html

from instruments.calibration.models import Result
from labcal.web.tables import Column
from labcal.web.templatetags.display import badge

VERDICT_TONES = {
    "pass": "good",
    "conditional pass": "warning",
    "conditional fail": "warning",
    "fail": "bad",
}
FAILING = ("fail", "conditional fail")


def stored_conformity() -> Subquery:
    """To annotate as `conformity` on records that have a `result`. It loads no whole outcome."""
    own = Result.objects.filter(pk=OuterRef("result_id")).order_by()
    return Subquery(own.values("outcome_json__conformity"))


def verdict_badge(verdict: str) -> str:
    """A failure has a cross and heavy type too, for those who do not see its colour."""
    if verdict not in VERDICT_TONES:
        return verdict  # why the point was not judged
    if verdict not in FAILING:
        return badge(verdict, VERDICT_TONES[verdict])
    mark = format_html('<strong><span aria-hidden="true">✕ </span>{}</strong>', verdict)
    return badge(mark, VERDICT_TONES[verdict])


def _remarks(conformity: dict[str, Any]) -> list[str]:
    as_found = conformity.get("as_found_verdict")
    return [
        *["not every point judged"] * conformity.get("is_partial", False),
        *[f"as found: {as_found}"] * (as_found not in (None, "", conformity["verdict"])),
    ]


def _words(record: Any) -> str:
    conformity = record.conformity
    return "; ".join([conformity["verdict"], *_remarks(conformity)]) if conformity else ""


def _marked(record: Any) -> str:
    if not (conformity := record.conformity):
        return ""
    remarks = "; ".join(_remarks(conformity))
    return format_html("{}<small>{}</small>", verdict_badge(conformity["verdict"]), remarks)


CONFORMITY = Column("Conformity", _words, html=_marked)
