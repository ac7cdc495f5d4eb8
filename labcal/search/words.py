"""Whether a row holds a word, as a condition that is tried on the row itself."""

import unicodedata
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import or_
from typing import Any

from django.db.models import Case, Model, Q, When

# Unicode has these letters twice, and PostgreSQL does not take the one for the other.
_AS_UNIT_SIGNS = str.maketrans("ωΩåÅ", 2 * "\N{OHM SIGN}" + 2 * "\N{ANGSTROM SIGN}")


def spellings(word: str) -> list[str]:
    """Those that look alike: a Mac, for one, may store “ü” as “u” and two dots."""
    composed, decomposed = unicodedata.normalize("NFC", word), unicodedata.normalize("NFD", word)
    return sorted({word, composed, decomposed, composed.translate(_AS_UNIT_SIGNS)})


def any_of(conditions: Iterable[Q]) -> Q:
    return reduce(or_, conditions)


def field_at(model: Any, path: str) -> Any:
    for name in path.split("__"):
        field = model._meta.get_field(name)
        model = field.related_model
    return field


def containing(model: type[Model], path: str, spelling: str) -> Q:
    """A choice is known by its label, which is what pages show."""
    if choices := field_at(model, path).choices:
        chosen = [value for value, label in choices if spelling.lower() in label.lower()]
        return Q(**{f"{path}__in": chosen})
    return Q(**{f"{path}__icontains": spelling})


def tried_on_each_row(model: type[Model], paths: Sequence[str], word: str) -> Case:
    """The CASE hides it from PostgreSQL, which would expect few matches and try an index."""
    holds = any_of(containing(model, path, each) for path in paths for each in spellings(word))
    return Case(When(holds, then=True), default=False)
