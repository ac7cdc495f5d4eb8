"""The page that a link leads to. Pages are looked up when they are shown, and never stored."""

from collections.abc import Mapping
from typing import Any

from django.apps import apps

from instruments.acquisition.models import Reduction
from instruments.engine.links import REDUCTION

NOTHING_KNOWN: Mapping[str, str] = {}


def page_of(link: str, known: Mapping[str, str] = NOTHING_KNOWN) -> str:
    """`known` spares the query that the page of a reduction needs."""
    if not link or link in known:
        return known.get(link, "")
    kind, _, record_id = link.partition(":")
    if kind == REDUCTION:
        return Reduction.objects.select_related("series").get(pk=record_id).get_absolute_url()
    return str(apps.get_model(kind)(pk=int(record_id)).get_absolute_url())


def with_pages(data: Any, known: Mapping[str, str]) -> Any:
    """Stored JSON with a `url` beside each `link`, as the API gives it."""
    if isinstance(data, list):
        return [with_pages(each, known) for each in data]
    if not isinstance(data, dict):
        return data
    url = {"url": page_of(data["link"], known)} if "link" in data else {}
    return {name: with_pages(each, known) for name, each in data.items()} | url
