"""The records whose texts hold some words."""

from collections.abc import Sequence

from django.db.models import QuerySet

from labcal.search.lookups import listed_by_index, needs_index
from labcal.search.sample import words_to_look_up
from labcal.search.words import tried_on_each_row

LONGEST_SEARCH = 200  # characters; each word adds conditions to the query


def matching(records: QuerySet, paths: Sequence[str], typed: str, wanted: int) -> QuerySet:
    """Every word must stand in one of the fields. It is quickest for the first `wanted` records."""
    if not (words := list(dict.fromkeys(typed.split()))):
        return records
    looked_up = words_to_look_up(records, paths, words, wanted)
    for word in words:
        if word in looked_up or needs_index(word):
            records = records.filter(listed_by_index(records.model, paths, word))
        else:
            records = records.filter(tried_on_each_row(records.model, paths, word))
    return records
