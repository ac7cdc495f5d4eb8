"""The order of day, month and year that a heading or a title line spells out."""

import re
from collections.abc import Iterable

from .options import DATE_ORDERS

_PART = r"(d{1,2}|tt|gg|дд|m{1,3}|мм|y{2,4}|j{2,4}|a{2,4}|г{2,4})"
_FORMAT = re.compile(rf"(?<![^\W_]){_PART}[-/.]{_PART}[-/.]{_PART}")
_MEANINGS = str.maketrans("tgдмaг", "dddmyy")


def stated_date_order(texts: Iterable[str]) -> str | None:
    """None unless they state exactly one. JJ is a German year, or a French day.

    >>> [stated_date_order([text]) for text in ("Due (MM/DD/YYYY)", "JJ.MM.TT", "jj/mm/aa")]
    ['mdy', 'ymd', 'dmy']
    """
    found = set()
    for parts in _FORMAT.findall(" ".join(texts).lower()):
        order = "".join(part[0] for part in parts).translate(_MEANINGS)
        found.add(order.replace("j", "y" if "d" in order else "d"))
    found &= set(DATE_ORDERS)
    return found.pop() if len(found) == 1 else None
