"""Lists: one description of the columns gives the page, its sorting and its CSV."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice
from typing import Any
from urllib.parse import urlsplit

import django_filters
from django import forms
from django.core.paginator import Page, Paginator
from django.db.models import F, QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import resolve

from labcal.accounts.access import Request, may_open
from labcal.search.matching import LONGEST_SEARCH, matching
from labcal.web.csv_export import csv_response

PAGE_SIZE = 50
PAGES_COUNTED = 10
EXPORTED_AT_ONCE = 1000


@dataclass(frozen=True)
class Column:
    title: str
    value: str | Callable[[Any], Any]  # a dotted attribute, or a function of the record
    link: bool | Callable[[Any], str | None] = False  # True links to the record's own page
    html: Callable[[Any], str] | None = None  # for the page, where the plain value will not do
    template: str = ""  # likewise, given `record`
    numeric: bool = False
    sort: str = ""

    def value_of(self, record: Any) -> Any:
        if callable(self.value):
            return self.value(record)
        for name in self.value.split("."):
            record = None if record is None else getattr(record, name)
        return record() if callable(record) else record

    def cell(self, record: Any) -> dict[str, Any]:
        if callable(self.link):
            url = self.link(record)
        else:
            url = record.get_absolute_url() if self.link else None
        shown = self.html(record) if self.html else self.value_of(record)
        return {"column": self, "record": record, "shown": shown, "url": url}


def table(records: Iterable[Any], columns: Sequence[Column]) -> dict[str, Any]:
    """What the template web/table.html needs."""
    rows = [[column.cell(record) for column in columns] for record in records]
    return {"columns": columns, "rows": rows}


def table_as_csv(title: str, records: Iterable[Any], columns: Sequence[Column]) -> HttpResponse:
    rows = ([column.value_of(record) for column in columns] for record in records)
    return csv_response(title, chain([[column.title for column in columns]], rows))


class SearchFilter(django_filters.CharFilter):
    def __init__(self, *searched: str) -> None:
        super().__init__(label="Search", widget=forms.SearchInput, max_length=LONGEST_SEARCH)
        self.searched = searched

    def filter(self, records: QuerySet, value: str) -> QuerySet:
        return matching(records, self.searched, value or "", PAGES_COUNTED * PAGE_SIZE)


def _sorted(records: QuerySet, columns: Sequence[Column], wanted: str) -> QuerySet:
    name = wanted.removeprefix("-")
    if not name or name not in {column.sort for column in columns}:
        return records
    direction = F(name).desc if wanted.startswith("-") else F(name).asc
    return records.order_by(direction(nulls_last=True), "pk")


@lru_cache(maxsize=1024)
def _view_at(path: str) -> Callable[..., Any]:
    """Remembered, since every page asks it for each link of the navigation."""
    return resolve(path).func


def permitted(request: Request, links: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Those of the (label, URL) pairs that this user may open."""
    return [
        (label, url) for label, url in links if may_open(request.user, _view_at(urlsplit(url).path))
    ]


def _in_batches(records: QuerySet, prepare: Callable[[list[Any]], None]) -> Iterator[Any]:
    rest = records.iterator(chunk_size=EXPORTED_AT_ONCE)
    while batch := list(islice(rest, EXPORTED_AT_ONCE)):
        prepare(batch)
        yield from batch


def _page_of(matches: QuerySet, wanted: str, is_searched: bool) -> tuple[Page, bool]:
    """And whether all were counted. It holds ids, so the rows before it are not joined or read."""
    number = int(wanted[:9]) if re.fullmatch("[1-9][0-9]*", wanted) else 1
    ids = matches.values_list("pk", flat=True)
    if not is_searched:
        return Paginator(ids, PAGE_SIZE).get_page(number), True
    most = (number - 1 + PAGES_COUNTED) * PAGE_SIZE  # to count a word's matches, one must find them
    found = list(ids[:most])
    return Paginator(found, PAGE_SIZE).get_page(number), len(found) < most


def list_page(
    request: Request,
    title: str,
    records: QuerySet,
    columns: Sequence[Column],
    *,
    filters: type[django_filters.FilterSet] | None = None,
    prepare: Callable[[list[Any]], None] = lambda records: None,
    actions: Iterable[tuple[str, str]] = (),
    empty: str = "",
    template: str = "web/list.html",
    context: dict[str, Any] | None = None,
) -> HttpResponse:
    """`prepare` gets the records in batches, to look up together what the columns need."""
    records = _sorted(records, columns, request.GET.get("sort", ""))
    filter_set = filters(request.GET, records) if filters else None
    matches = filter_set.qs if filter_set else records
    if filter_set and filter_set.errors:
        matches = records.none()  # not all rows, as if that were what was asked for
    elif request.GET.get("export") == "csv":
        return table_as_csv(title, _in_batches(matches, prepare), columns)
    page, is_counted = _page_of(matches, request.GET.get("page", ""), bool(request.GET.get("q")))
    shown = list(records.filter(pk__in=page.object_list))
    prepare(shown)
    return render(
        request,
        template,
        {
            "title": title,
            "table": {**table(shown, columns), "sortable": True},
            "page": page,
            "has_more": not is_counted,
            "filter_form": filter_set.form if filter_set else None,
            "is_filtered": bool(filter_set and filter_set.form.has_changed()),
            "actions": permitted(request, actions),
            "empty": empty,
            **(context or {}),
        },
    )
