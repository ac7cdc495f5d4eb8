"""The records whose texts hold some words."""

from collections.abc import Sequence

from django.db.models import QuerySet

from labcal.search.lookups import listed_by_index, needs_index, tried_on_each_row
from labcal.search.sample import words_to_look_up

MOST_WORDS = 10


def matching(records: QuerySet, paths: Sequence[str], typed: str, wanted: int) -> QuerySet:
    """Every word must stand in one of the fields. It is quickest for the first `wanted` records."""
    if not (words := list(dict.fromkeys(typed.split()))[:MOST_WORDS]):
        return records
    looked_up = words_to_look_up(records, paths, words, wanted)
    for word in words:
        if word in looked_up or needs_index(word):
            records = records.filter(listed_by_index(records.model, paths, word))
        else:
            records = records.filter(tried_on_each_row(paths, word))
    return records
