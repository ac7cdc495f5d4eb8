"""Whether an index or a scan reads fewer rows, judged from a sample of the table.

An index lists every match, while a scan in the list's order stops once it has enough.
"""

import math
from collections.abc import Sequence

from django.db.models import Model, OuterRef, QuerySet, Subquery
from django.db.models.expressions import RawSQL

from labcal.search.words import tried_on_each_row

SAMPLED = 400
LEAST_HITS = 3
MOST_LOOKED_UP = 3

# A place in each of SAMPLED equal shares, in thousandths of a share. They are uneven, so that
# they cannot fall into step with a laboratory's routine.
_PLACES = ",".join(f"({1000 * n + int(1000 * (n * n * math.pi % 1))})" for n in range(SAMPLED))


def _sampled_ids(model: type[Model]) -> RawSQL:
    first, last = (
        f'(SELECT {end}("{model._meta.pk.column}") FROM {model._meta.db_table})'
        for end in ("min", "max")
    )
    place = f"{first} + ({last} - {first} + 1) * column1 / {1000 * SAMPLED}"
    return RawSQL(f"SELECT {place} FROM (VALUES {_PLACES}) places", [])


def _sample(records: QuerySet, paths: Sequence[str], words: list[str]) -> list[tuple]:
    """In the list's order: the id, whether the list has the row, and which words it holds."""
    model = records.model
    rows = model._base_manager.filter(pk__in=_sampled_ids(model))
    rows = rows.order_by(*records.query.order_by or model._meta.ordering)
    # For an EXISTS, PostgreSQL would first read the whole list.
    is_listed = Subquery(records.filter(pk=OuterRef("pk")).order_by().values("pk"))
    holds = (tried_on_each_row(model, paths, word) for word in words)
    return list(rows.values_list("pk", is_listed, *holds))


def _places_scanned(hits: list[int], wanted_places: float) -> float:
    """`hits` are the places of the matches in the sample."""
    if len(hits) < LEAST_HITS:
        return math.inf
    gap = (hits[-1] - hits[0]) / (len(hits) - 1)
    # A longer wait for the first than chance explains: the word is of one period, or one kind.
    wait = max(0, hits[0] - 3 * gap)
    return wait + wanted_places * gap


def words_to_look_up(
    records: QuerySet, paths: Sequence[str], words: list[str], wanted: int
) -> list[str]:
    """The rarest, or none if a scan reaches `wanted` matches sooner."""
    if not (sample := _sample(records, paths, words)):
        return words
    ids = [row[0] for row in sample]
    rows_a_place = max(1, (max(ids) - min(ids)) / SAMPLED)
    holding = {word: sum(row[at] for row in sample) for at, word in enumerate(words, 2)}
    hits = [place for place, row in enumerate(sample) if all(row[1:])]
    scanned = min(len(sample), _places_scanned(hits, wanted / rows_a_place))
    is_joined = any("__" in path for path in paths)
    fewest = min(holding.values())
    # A listed row costs about as much as two scanned ones, or as one with its links.
    if scanned <= (1 if is_joined else 2) * fewest:
        return []
    return [word for word in words if holding[word] == fewest][:MOST_LOOKED_UP]
