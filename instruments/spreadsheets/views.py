from functools import partial
from typing import Any

from django.core.paginator import Paginator
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html_join
from django.views.decorators.http import require_POST

from instruments.spreadsheets import importing
from instruments.spreadsheets.fields import Field
from instruments.spreadsheets.forms import SettingsForm, SpreadsheetForm
from instruments.spreadsheets.models import SpreadsheetImport
from instruments.spreadsheets.sheet import Sheet
from instruments.spreadsheets.summaries import load_summaries
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.files.storage import download
from labcal.web.edit_conflicts import decides_on
from labcal.web.pages import act_and_go_back, bind, form_page
from labcal.web.tables import Column, list_page, table, table_as_csv
from labcal.web.templatetags.display import badge, shown

_OUTCOMES = {
    "new": ("New", "good"),
    "known": ("Already there", ""),
    "left_out": ("Left out", "warning"),
    "error": ("Error", "bad"),
}
ROWS_A_PAGE = 200
MOST_WARNINGS_SHOWN = 20


@requires(Role.TECHNICIAN)
def spreadsheets(request: Request) -> HttpResponse:
    columns = [
        Column("File", "file.name", link=True),
        Column("Lists", "get_holds_display"),
        Column("Received", "received_at", sort="received_at"),
        Column("Status", lambda source: SpreadsheetImport.Status(source.status).label),
        Column("New rows", lambda source: source.report.get("counts", {}).get("new"), numeric=True),
    ]
    return list_page(
        request,
        "Spreadsheet imports",
        SpreadsheetImport.objects.select_related("file", "job").defer("report"),
        columns,
        prepare=load_summaries,
        actions=[
            ("Import a spreadsheet", reverse("spreadsheet-new")),
            ("Old PDF certificates", reverse("certificate-imports")),
        ],
        empty="Import your equipment list first, and then its past TPW checks.",
    )


@requires(Role.TECHNICIAN)
def new_spreadsheet(request: Request) -> HttpResponse:
    return form_page(
        request,
        "Import a spreadsheet",
        bind(request, SpreadsheetForm),
        importing.receive_spreadsheet,
        submit="Start the dry run",
        template="spreadsheets/new.html",
    )


@requires(Role.TECHNICIAN)
def template(request: Request, holds: str) -> HttpResponse:
    if holds not in importing.SHEETS:
        raise Http404
    return importing.template_file(holds)


def _shown_value(field: Field, row: dict[str, Any]) -> Any:
    value = row["values"].get(field.name, row["texts"].get(field.name))
    if value is None and field.stand_in:
        return row["values"].get(field.stand_in)
    return field.choices.get(value, value)


def _field_column(field: Field) -> Column:
    link = field.name == "serial" and (lambda row: row.get("url"))
    return Column(field.heading, partial(_shown_value, field), link, numeric=field.kind == "number")


def _other_values(fields: list[Field], row: dict[str, Any]) -> str:
    stated = [(each.heading, _shown_value(each, row)) for each in fields]
    pairs = ((heading, shown(value)) for heading, value in stated if value is not None)
    return format_html_join(
        " ", '<span class="pair"><span class="muted">{}</span> {}</span>', pairs
    )


def _remarks(sheet: Sheet, row: dict[str, Any]) -> str:
    labels = {field.name: f"{field.label}: " for field in sheet.fields} if row["errors"] else {}
    causes = (labels.get(name, "") + cause for name, cause in row["errors"].items())
    return " ".join(filter(None, [*causes, row.get("note"), row.get("warning")]))


def _columns(sheet: Sheet, for_export: bool = False) -> list[Column]:
    """A column each for what every row needs. On the page, the two dozen others share one."""
    own = [field for field in sheet.fields if for_export or field.name in sheet.needed]
    others = [field for field in sheet.fields if field not in own]
    return [
        Column("Line", lambda row: row["line"], numeric=True),
        Column(
            "Outcome",
            lambda row: _OUTCOMES[row["outcome"]][0],
            html=lambda row: badge(*_OUTCOMES[row["outcome"]]),
        ),
        *map(_field_column, own),
        *[Column("Other values", partial(_other_values, others))] * bool(others),
        Column("Remarks", partial(_remarks, sheet)),
    ]


@requires(Role.TECHNICIAN)
@decides_on(SpreadsheetImport)
def spreadsheet(request: Request, pk: int) -> HttpResponse:
    source = get_object_or_404(SpreadsheetImport.objects.select_related("job"), pk=pk)
    report, sheet = source.report, importing.SHEETS[source.holds]
    rows = report.get("rows", [])
    if request.GET.get("export") == "csv":
        return table_as_csv(f"import {pk}", rows, _columns(sheet, for_export=True))
    remarked = [row for row in rows if _remarks(sheet, row)]
    shown_rows = remarked if "remarked" in request.GET else rows
    page = Paginator(shown_rows, ROWS_A_PAGE).get_page(request.GET.get("page", "")[:9])
    warned = [row for row in rows if row.get("warning")]
    return form_page(
        request,
        f"Import of {source}",
        bind(request, SettingsForm, source=source),
        partial(importing.dry_run_again, source),
        template="spreadsheets/spreadsheet.html",
        context={
            "source": source,
            "report": report,
            "page": page,
            "table": table(page, _columns(sheet)),
            "remarked": len(remarked),
            "waiting": sum(bool(row.get("waits_for")) for row in rows),
            "warned_rows": warned[:MOST_WARNINGS_SHOWN],
            "more_warned": max(0, len(warned) - MOST_WARNINGS_SHOWN),
            "unused": [each["name"] for each in report.get("columns", []) if not each["field"]],
        },
    )


@requires(Role.TECHNICIAN)
@require_POST
def confirm(request: Request, pk: int, revision: int) -> HttpResponse:
    source = get_object_or_404(SpreadsheetImport, pk=pk)
    return act_and_go_back(request, lambda: importing.confirm_import(source, revision), then=source)


@requires(Role.TECHNICIAN)
def raw_file(request: Request, pk: int) -> FileResponse:
    return download(get_object_or_404(SpreadsheetImport, pk=pk).file)
