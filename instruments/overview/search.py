"""The search box of every page: serial numbers, certificate numbers, customers and files."""

from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render

from instruments.acquisition.models import Acquisition
from instruments.calibration.conformity_column import CONFORMITY, stored_conformity
from instruments.certificates.models import Certificate
from instruments.register.display import instrument_column, instrument_columns, name_fields
from instruments.register.models import Attachment, CalibrationRecord, Customer, Instrument
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.search.matching import LONGEST_SEARCH, matching
from labcal.web.tables import Column, table

ROWS_SHOWN = 20


def _groups() -> list[tuple[str, QuerySet, list[str], list[Column]]]:
    """Each with the fields that are searched; the first is the one that identifies a record."""
    return [
        (
            "Equipment",
            Instrument.objects.select_related("owner", "current_record"),
            [*name_fields(), "manufacturer", "model"],
            instrument_columns(),
        ),
        (
            "Certificates issued here",
            Certificate.objects.select_related("result__calibration__instrument")
            .defer("result__inputs_json", "result__outcome_json", "result__particulars_json")
            .annotate(conformity=stored_conformity()),
            ["number"],
            [
                Column("Number", "number", link=True),
                instrument_column("Item", "result.calibration.instrument"),
                Column("Status", "get_status_display"),
                CONFORMITY,
            ],
        ),
        (
            "Other laboratories' certificates",
            CalibrationRecord.objects.filter(is_outside=True).select_related("instrument"),
            ["certificate_number"],
            [
                Column("Number", "certificate_number", link=True),
                instrument_column(),
                Column("Issued by", "issuer"),
            ],
        ),
        (
            "Old certificates and other attachments",
            Attachment.objects.select_related("file", "instrument"),
            ["description", "instrument__serial"],
            [
                Column("File", "file.name", link=True),
                instrument_column(),
                Column("Description", "description"),
            ],
        ),
        (
            "Customers",
            Customer.objects.all(),
            ["name"],
            [Column("Name", "name", link=True), Column("Address", "address")],
        ),
        (
            "Uploads",
            Acquisition.objects.select_related("file").defer("preview"),
            ["file_name"],
            [Column("File", "file.name", link=True), Column("Received", "received_at")],
        ),
    ]


def _best_matches(records: QuerySet, names: list[str], words: str) -> list[Any]:
    """One more than is shown. Those whose own number is `words` come first."""
    most, is_exact = ROWS_SHOWN + 1, Q(**{names[0]: words})
    # SQLite takes no limit within a union, so each part is wrapped.
    every = records.model._base_manager.order_by().values("pk")
    exact, others = (
        every.filter(pk__in=part.values("pk")[:most])
        for part in (records.filter(is_exact), matching(records, names, words, most))
    )
    found = records.filter(pk__in=exact.union(others)).annotate(is_exact=is_exact)
    return list(found.order_by("-is_exact", *records.model._meta.ordering)[:most])


@requires(Role.VIEWER)
def search(request: Request) -> HttpResponse:
    """Goes straight to a record whose own number is the one searched for."""
    words = request.GET.get("q", "").replace("\0", "").strip()[:LONGEST_SEARCH]
    found, exact = [], []
    for title, records, names, columns in _groups() if words else []:
        if matches := _best_matches(records, names, words):
            # An attachment's own address is a download, which nobody expects of a search.
            exact += [each for each in matches if each.is_exact and records.model is not Attachment]
            found.append((title, table(matches[:ROWS_SHOWN], columns), len(matches) > ROWS_SHOWN))
    if len(exact) == 1:
        return redirect(exact[0])
    return render(
        request, "overview/search.html", {"title": "Search", "words": words, "found": found}
    )
