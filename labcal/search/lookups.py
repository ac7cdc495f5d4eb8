"""The rows that hold one word, asked for in the way that each database's indexes can answer."""

import re
import sys
from collections.abc import Sequence
from unicodedata import normalize

from django.db import connection
from django.db.models import BooleanField, F, Func, Model, Q, QuerySet, Subquery, Value
from django.db.models.expressions import RawSQL

from labcal.search.indexes import PAIRS, index_name
from labcal.search.words import any_of, containing, field_at, spellings, tried_on_each_row

TRIGRAM = 3


def needs_index(word: str) -> bool:
    """Only its index lets SQLite ignore case beyond ASCII."""
    beyond_ascii = "".join(c for c in normalize("NFC", word) if not c.isascii())
    return connection.vendor == "sqlite" and beyond_ascii.upper() != beyond_ascii.lower()


def _folded(character: str) -> str:
    """As SQLite does it, which never makes two characters of one."""
    return next(c for c in (character.casefold(), character.lower(), character) if len(c) == 1)


def _in_sqlite_index(model: type[Model], column: str, word: str) -> Q:
    if len(word) >= TRIGRAM:
        index, phrase = index_name(model, column, "triples"), '"' + word.replace('"', '""') + '"'
        return Q(pk__in=RawSQL(f"SELECT rowid FROM {index} WHERE {index} MATCH %s", [phrase]))
    # As typed too: SQLite does not know the case of the letters that Unicode gained after 6.1.
    starts = sorted({word, "".join(map(_folded, word))})
    beginning = f"SELECT doc FROM {index_name(model, column, 'terms')} WHERE term BETWEEN %s AND %s"
    bounds = [start + end for start in starts for end in ("", 2 * chr(sys.maxunicode))]
    return Q(pk__in=RawSQL(" UNION ALL ".join([beginning] * len(starts)), bounds))


def _operation(left: F | Func, operator: str, right: Func) -> Q:
    options = {"template": "%(expressions)s", "arg_joiner": f" {operator} "}
    return Q(Func(left, right, output_field=BooleanField(), **options))


def _in_postgresql_index(model: type[Model], column: str, word: str) -> Q:
    if re.search(r"[^\W_]{3}", word):  # pg_trgm knows only letters and digits
        return containing(model, column, word)
    has_pairs = _operation(Func(column, function=PAIRS), "@>", Func(Value(word), function=PAIRS))
    if len(word) < TRIGRAM:
        return has_pairs
    return has_pairs & Q(tried_on_each_row(model, [column], word))


def _column_holding(model: type[Model], column: str, word: str) -> Q:
    if field_at(model, column).choices:
        return containing(model, column, word)
    in_index = _in_sqlite_index if connection.vendor == "sqlite" else _in_postgresql_index
    return any_of(in_index(model, column, spelling) for spelling in spellings(word))


def _holding(model: type[Model], paths: Sequence[str], word: str) -> list[Q]:
    """The ways to hold it. Each linked table is asked by itself: no index serves an OR of joins."""
    ways = [_column_holding(model, path, word) for path in paths if "__" not in path]
    linked: dict[str, list[str]] = {}
    for link, _, rest in (path.partition("__") for path in paths if "__" in path):
        linked.setdefault(link, []).append(rest)
    for link, rests in linked.items():
        other = field_at(model, link).related_model
        ways.append(Q(**{f"{link}__in": _ids(other, _holding(other, rests, word))}))
    return ways


def _ids(model: type[Model], ways: list[Q]) -> QuerySet:
    first, *others = (model._base_manager.filter(way).order_by().values("pk") for way in ways)
    # A limit makes PostgreSQL plan it by itself; for a join, it might walk the whole table.
    return first.union(*others, all=True)[: sys.maxsize]


def listed_by_index(model: type[Model], paths: Sequence[str], word: str) -> Q:
    ways = _holding(model, paths, word)
    if connection.vendor == "sqlite":
        return any_of(ways)
    # An array is made first and whole, so the planner cannot prefer to try row after row.
    ids = Func(Subquery(_ids(model, ways)), template="ANY(ARRAY%(expressions)s)")
    return _operation(F("pk"), "=", ids)
