"""Reports for a list of imports. A whole one can have megabytes, so lists defer them."""

from collections.abc import Sequence

from instruments.spreadsheets.models import SpreadsheetImport

# Release 0.1.0 took sheets of up to this many rows, and its API listed their whole reports.
MOST_ROWS_LISTED = 200


def load_summaries(sources: Sequence[SpreadsheetImport]) -> None:
    """Give each only the `counts` and `is_sound` of its report."""
    listed = SpreadsheetImport.objects.filter(pk__in=[source.pk for source in sources])
    summaries = {
        pk: {"counts": counts or {}, "is_sound": bool(is_sound)}
        for pk, counts, is_sound in listed.values_list("pk", "report__counts", "report__is_sound")
    }
    for source in sources:
        source.report = summaries[source.pk]


def load_short_reports(sources: Sequence[SpreadsheetImport]) -> None:
    """Give each its whole report if that is short, and else its summary."""
    load_summaries(sources)
    short = {s.pk: s for s in sources if sum(s.report["counts"].values()) <= MOST_ROWS_LISTED}
    for pk, report in SpreadsheetImport.objects.filter(pk__in=short).values_list("pk", "report"):
        short[pk].report = report
