"""The pages that links lead to, one of each look."""

import re
from collections import Counter, deque
from urllib.parse import parse_qsl, urljoin, urlsplit

from django.urls import resolve
from lxml import html

TRIED_A_ROUTE = 30
_ONLY_NARROW_A_LIST = {"sort", "page", "export"}


def route_of(url):
    """Its view, with whatever besides a record's number or a language's code chooses the page."""
    parts = urlsplit(url)
    match = resolve(parts.path)
    words = [each for each in match.captured_kwargs.values() if re.fullmatch(r"\D{3,}", str(each))]
    return (match.view_name, *words, *sorted(name for name, _ in parse_qsl(parts.query)))


def _look(document):
    """Pages of one route differ in their headings and fields."""
    parts = document.xpath("//main//h2/text() | //main//*[@name][not(@type='hidden')]/@name")
    return frozenset(re.sub(r"\S*\d\S*", "", part).strip() for part in parts)


def linked_pages(page, start):
    """Addresses, by route, as the person logged in on `page` reaches them from `start`."""
    waiting, seen, tried, looks = deque([start]), {start}, Counter(), {}
    while waiting:
        url = waiting.popleft()
        reply = page.request.get(url)
        assert reply.ok, f"{reply.status} {url}"
        if not reply.headers["content-type"].startswith("text/html"):
            tried[route_of(url)] = TRIED_A_ROUTE
            looks.setdefault(route_of(url), {})
            continue
        document = html.fromstring(reply.text())
        looks.setdefault(route_of(url), {}).setdefault(_look(document), url)
        for link in document.xpath("//a/@href"):
            target = urljoin(url, link).partition("#")[0]
            if target in seen or not target.startswith(start):
                continue
            seen.add(target)
            route = route_of(target)
            if tried[route] < TRIED_A_ROUTE and not _ONLY_NARROW_A_LIST & set(route):
                tried[route] += 1
                waiting.append(target)
    return {route: list(urls.values()) for route, urls in looks.items()}
