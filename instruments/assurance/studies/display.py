"""A stored study as tables, for its page and its CSV."""

from collections.abc import Iterator
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np
from django.db.models import FloatField, Prefetch, QuerySet
from django.http import HttpResponse

from instruments.acquisition.models import Reduction
from instruments.assurance.studies.description import Sheet, StudyKind
from instruments.assurance.studies.kinds import KINDS
from instruments.assurance.studies.models import Study
from instruments.assurance.studies.result import two_digits
from instruments.register.models import CalibrationRecord, Instrument
from labcal.web.csv_export import csv_response
from labcal.web.forms import as_label
from labcal.web.tables import Column
from labcal.web.templatetags.display import badge, fixed, grouped

Listing = tuple[str, list[Any], list[Column]]
_MOST_DECIMALS = 10  # values from series have all of a float's digits
_SERIES = "series__acquisition__file"


def with_rows(kind: StudyKind) -> QuerySet[Study]:
    """Studies of one kind, with all that their rows lead to, in a fixed number of queries."""
    studies = Study.objects.filter(kind=kind.kind).select_related(
        "withdrawal", "instrument", "cell", "bridge_record", f"fixed_reduction__{_SERIES}"
    )
    for sheet in kind.sheets:
        names = [name for name in (*sheet.columns, *sheet.links) if sheet.field(name).is_relation]
        paths = [f"{name}__{_SERIES}" if name == "reduction" else name for name in names]
        rows = sheet.model._default_manager.all()
        studies = studies.prefetch_related(
            Prefetch(sheet.accessor, rows.select_related(*paths) if paths else rows)
        )
    return studies


def standing_badge(study: Study) -> str:
    return badge("Withdrawn") if study.withdrawn_reason else badge(study.standing, study.tone)


def _standing(study: Study) -> str:
    return "Withdrawn" if study.withdrawn_reason else study.standing


LIST_COLUMNS = [
    Column("Date", "measured_on", sort="measured_on"),
    Column("Study", "title", link=True, sort="title"),
    Column("Result", "verdict"),
    Column("Standing", _standing, html=standing_badge),
]


def figures_of(study: Study) -> list[tuple[str, str]]:
    def shown(value: float, decimals: int | None) -> str:
        return grouped(two_digits(value)) if decimals is None else fixed(value, decimals)

    return [
        (each["label"], shown(each["value"], each["decimals"]))
        for each in study.result["figures"]
        if each["value"] is not None
    ]


def _result_column(name: str, label: str, decimals: int | None) -> Column:
    if decimals is None:
        return Column(label, itemgetter(name))
    return Column(
        label, itemgetter(name), html=lambda row: fixed(row[name], decimals), numeric=True
    )


def result_tables(study: Study) -> list[Listing]:
    return [
        (each["title"], each["rows"], [_result_column(**heading) for heading in each["headings"]])
        for each in study.result["tables"]
    ]


def _name_of(name: str, row: Any) -> str | None:
    item = getattr(row, name)
    return item and (item.serial if isinstance(item, Instrument) else str(item))


def _url_of(name: str, row: Any) -> str | None:
    return (item := getattr(row, name)) and item.get_absolute_url()


def _entered_column(sheet: Sheet, name: str, rows: list[Any]) -> Column:
    field = sheet.field(name)
    label = as_label(str(field.verbose_name))
    if field.is_relation:
        return Column(label, partial(_name_of, name), link=partial(_url_of, name))
    if not isinstance(field, FloatField):
        return Column(label, name)
    typed = (np.format_float_positional(getattr(row, name) or 0) for row in rows)
    decimals = min(max(len(text.partition(".")[2]) for text in typed), _MOST_DECIMALS)
    return Column(label, name, html=lambda row: fixed(getattr(row, name), decimals), numeric=True)


def entered_tables(study: Study) -> list[Listing]:
    listings = []
    for sheet in KINDS[study.kind].sheets:
        if rows := sheet.rows_of(study):
            links = [name for name in sheet.links if any(getattr(row, name) for row in rows)]
            columns = [_entered_column(sheet, name, rows) for name in (*sheet.columns, *links)]
            listings.append((sheet.label, rows, columns))
    return listings


def changed_sources(study: Study) -> list[Reduction | CalibrationRecord]:
    """The reductions that were replaced, and the certificates that were voided, since."""
    sources = [study.fixed_reduction, study.bridge_record]
    for sheet in KINDS[study.kind].sheets:
        sources += [getattr(row, name) for row in sheet.rows_of(study) for name in sheet.links]
    return [
        source
        for source in dict.fromkeys(sources)
        if source
        and (
            source.void_reason
            if isinstance(source, CalibrationRecord)
            else source.series.is_superseded or source.series.reduction_id != source.pk
        )
    ]


def _csv_rows(study: Study) -> Iterator[list[Any]]:
    yield from ([str(study)], [_standing(study), study.withdrawn_reason], [study.verdict])
    yield from ([text] for text in (*study.result["warnings"], study.notes) if text)
    yield from ([figure["label"], figure["value"]] for figure in study.result["figures"])
    for title, rows, columns in [*result_tables(study), *entered_tables(study)]:
        yield from ([], [title], [column.title for column in columns])
        yield from ([column.value_of(row) for column in columns] for row in rows)


def study_as_csv(study: Study) -> HttpResponse:
    return csv_response(str(study), _csv_rows(study))
