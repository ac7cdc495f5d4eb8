"""Recording a study, which publishes its characteristics, and withdrawing it with them."""

from dataclasses import asdict
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from instruments.acquisition.models import Reduction, Series
from instruments.acquisition.reduce import is_outdated
from instruments.assurance.evaluate import evaluate_soon
from instruments.assurance.studies.description import Linked, Rows, Sheet, StudyKind
from instruments.assurance.studies.kinds import KINDS
from instruments.assurance.studies.models import Row, Study, Withdrawal
from instruments.register.characteristics import publish
from instruments.register.models import Characteristic, Instrument
from labcal import __version__
from labcal.audit.actor import responsible_actor
from labcal.web.refusals import refusing

MOST_ROWS = 2000
_DERIVED = ["title", "verdict", "standing", "result", "charts"]


def _new_study(kind: StudyKind, values: dict[str, Any]) -> Study:
    problems = dict.fromkeys(values.keys() - kind.columns, "This kind of study has no such value.")
    problems |= {name: "This is needed." for name in kind.needed if values.get(name) in (None, "")}
    for name, (_, allowed) in kind.equipment.items():
        if (item := values.get(name)) and item.kind not in allowed:
            problems[name] = f"{item.short_name} is of the wrong kind for this."
    if problems:
        raise ValidationError(problems)
    study = Study(kind=kind.kind, entered_by=responsible_actor(), software=__version__, **values)
    study.clean_fields(_DERIVED if study.measured_on else [*_DERIVED, "measured_on"])
    return study


def _check_row(sheet: Sheet, number: int, row: Row) -> None:
    try:
        row.clean_fields(["study"])
    except ValidationError as error:
        name, messages = next(iter(error.message_dict.items()))
        problem = f"Row {number}, {sheet.field(name).verbose_name}: {messages[0]}"
        raise ValidationError({sheet.name: problem}) from error
    for item in (getattr(row, name) for name in sheet.columns):
        if isinstance(item, Instrument) and item.kind != sheet.equipment:
            problem = f"Row {number}: {item.short_name} is of the wrong kind for this."
            raise ValidationError({sheet.name: problem})


def _reductions(name: str, chosen: list[Series]) -> list[Reduction]:
    """A study names the reduction, which never changes, and not the series, which may."""
    reductions = []
    for series in Series.objects.filter(pk__in=[each.pk for each in chosen]).order_by(
        "measured_on", "started_at", "pk"
    ):
        if series.reduction is None:
            raise ValidationError({name: f"{series} is not reduced yet."})
        if is_outdated(series.reduction):
            raise ValidationError({name: f"{series} is out of date. Reduce it again first."})
        reductions.append(series.reduction)
    return reductions


def _gather_rows(kind: StudyKind, study: Study, typed: Rows, linked: Linked) -> Rows:
    rows = {sheet.name: [sheet.model(**row) for row in typed[sheet.name]] for sheet in kind.sheets}
    if kind.rows_from_series and any(linked.values()):
        for name, found in kind.rows_from_series(study, linked).items():
            if found and rows[name]:
                raise ValidationError({name: "Paste rows or choose series, not both."})
            rows[name] += found
    elif not any(rows.values()):
        advice = "Paste the readings, or choose series." if kind.series else "Paste the rows."
        raise ValidationError({kind.sheets[0].name: advice})
    for sheet in kind.sheets:
        if (count := len(rows[sheet.name])) > MOST_ROWS:
            raise ValidationError({sheet.name: f"At most {MOST_ROWS} rows fit, not {count}."})
        for number, row in enumerate(rows[sheet.name], 1):
            _check_row(sheet, number, row)
    return rows


def _set_date(study: Study, rows: Rows, linked: Linked) -> None:
    """A result is known only once its last reading is taken."""
    dated = [each for group in (*rows.values(), *linked.values()) for each in group]
    last = max((each.measured_on for each in dated if hasattr(each, "measured_on")), default=None)
    if last and study.measured_on not in (None, last):
        raise ValidationError({"measured_on": f"The last series is of {last}. Leave this empty."})
    if not (last or study.measured_on):
        raise ValidationError({"measured_on": "This is needed for pasted readings."})
    study.measured_on = last or study.measured_on


def _publish(study: Study, characteristics: list[Characteristic]) -> None:
    for characteristic in characteristics:
        characteristic.found_on = study.measured_on
    publish(study, characteristics)
    if study.kind == Study.Kind.SELF_HEATING and study.instrument:
        evaluate_soon(study.instrument.locked())  # its checks at other currents rest on this


@transaction.atomic
def record_study(kind: str, **values: Any) -> Study:
    """`values` are the kind's columns, its sheets as lists of dicts, and its lists of series."""
    described = KINDS[kind]
    typed = {sheet.name: values.pop(sheet.name, None) or [] for sheet in described.sheets}
    linked = {name: _reductions(name, values.pop(name, None) or []) for name in described.series}
    study = _new_study(described, values)
    rows = _gather_rows(described, study, typed, linked)
    _set_date(study, rows, linked)
    with refusing(described.sheets[0].name):
        result = described.evaluate(study, rows)
    study.store(
        {
            "title": described.title(study),
            "verdict": result.verdict,
            "standing": result.short_verdict,
            "tone": result.tone,
            "result": {
                "figures": [asdict(figure) for figure in result.figures],
                "tables": [asdict(table) for table in result.tables if table.rows],
                "warnings": result.warnings,
            },
            "charts": [asdict(chart) for chart in result.charts],
        }
    )
    for row in (row for group in rows.values() for row in group):
        row.study = study
        row.save()
    _publish(study, result.characteristics)
    return study


@transaction.atomic
def withdraw_study(study: Study, reason: str) -> Study:
    study = study.locked()
    if study.withdrawn_reason:
        raise ValidationError("This study is withdrawn already.")
    if not reason.strip():
        raise ValidationError({"reason": "Say why: the reason stays with the study."})
    Withdrawal(study=study, reason=reason, made_by=responsible_actor()).store()
    _publish(study, [])
    return study
