from functools import partial
from typing import Any

from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html_join
from django.views.decorators.http import require_POST

from instruments.spreadsheets import importing
from instruments.spreadsheets.fields import Field
from instruments.spreadsheets.forms import SettingsForm, SpreadsheetForm
from instruments.spreadsheets.models import SpreadsheetImport
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.files.storage import download
from labcal.web.edit_conflicts import decides_on
from labcal.web.pages import act_and_go_back, bind, form_page
from labcal.web.tables import Column, list_page, table
from labcal.web.templatetags.display import badge, shown

_OUTCOMES = {
    "new": ("New", "good"),
    "known": ("Already there", ""),
    "left_out": ("Left out", "warning"),
    "error": ("Error", "bad"),
}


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
        SpreadsheetImport.objects.select_related("file", "job"),
        columns,
        actions=[("Import a spreadsheet", reverse("spreadsheet-new"))],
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


def _rows_table(source: SpreadsheetImport) -> dict[str, Any]:
    """A column each for what every row needs. The rest, up to two dozen values, share one."""
    sheet = importing.SHEETS[source.holds]
    others = [field for field in sheet.fields if field.name not in sheet.needed]
    columns = [
        Column("Line", lambda row: row["line"], numeric=True),
        Column("Outcome", lambda row: badge(*_OUTCOMES[row["outcome"]])),
        *(_field_column(field) for field in sheet.fields if field.name in sheet.needed),
        Column("Other values", partial(_other_values, others)),
    ]
    return table(source.report.get("rows", []), columns)


@requires(Role.TECHNICIAN)
@decides_on(SpreadsheetImport)
def spreadsheet(request: Request, pk: int) -> HttpResponse:
    source = get_object_or_404(SpreadsheetImport.objects.select_related("job"), pk=pk)
    report = source.report
    return form_page(
        request,
        f"Import of {source}",
        bind(request, SettingsForm, source=source),
        partial(importing.dry_run_again, source),
        template="spreadsheets/spreadsheet.html",
        context={
            "source": source,
            "report": report,
            "table": _rows_table(source),
            "noted_rows": [row for row in report.get("rows", []) if row.get("note")],
            "warned_rows": [row for row in report.get("rows", []) if row.get("warning")],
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
