"""CSV that a spreadsheet opens as it was meant."""

import csv
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from django.http import HttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.text import slugify

# Where Excel splits on semicolons it ignores our quotes, so a cell can start at any of these.
_CELL_START = r"(?:^|(?<=[;\t\r\n]))"
_AS_FORMULA = r"""(?=(?:[^\S\t\r\n]|")*[=+\-@＝＋－＠])"""
_FORMULA = re.compile(rf"^(?=[\t\r\n])|{_CELL_START}{_AS_FORMULA}")
_GUARD = re.compile(rf"{_CELL_START}'{_AS_FORMULA}")


def without_guards(text: str) -> str:
    """A cell of an export as the text that it was."""
    return _GUARD.sub("", text) if "'" in text else text


def _cell(value: Any) -> Any:
    if isinstance(value, datetime):
        return timezone.localtime(value).isoformat(timespec="seconds")
    if value is None or isinstance(value, int | float):
        return value
    return _FORMULA.sub("'", str(value))


def csv_response(title: str, rows: Iterable[Sequence[Any]]) -> HttpResponse:
    """Text that could start a formula gets an apostrophe; numbers are written in full."""
    response = HttpResponse(content_type="text/csv; charset=utf-8")
    name = f"{slugify(title) or 'export'}.csv"
    response["Content-Disposition"] = content_disposition_header(True, name) or ""
    response.write("\ufeff")  # without the mark, Excel reads Ω and °C in a legacy code page
    csv.writer(response).writerows([_cell(value) for value in row] for row in rows)
    return response
