"""Comparing figures so that another machine's last bits never decide."""

from collections.abc import Iterator, Sized
from decimal import Decimal

# In a budget's unit. In mK it is a tenth of the last digit that the best cell's certificate prints.
SAME_SIZE = 1e-4
SAME_K = SAME_SIZE / 1000


def _shown(value: object) -> str:
    if value is None or value == "":
        return "nothing"
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def difference(what: str, stated: object, found: object) -> str:
    return f"{what}: stated {_shown(stated)}, but the evidence gives {_shown(found)}."


def same(what: str, stated: object, found: object) -> Iterator[str]:
    if stated != found:
        yield difference(what, stated, found)


def as_many(what: str, stated: Sized, found: Sized) -> Iterator[str]:
    return same(f"{what}, their number", len(stated), len(found))


def close(
    what: str,
    stated: float | None,
    found: float | None,
    within: float = 0,
    relative: float = 1e-12,
) -> Iterator[str]:
    if stated is None or found is None:
        yield from same(what, stated, found)
    elif not abs(stated - found) <= within + relative * abs(found):
        yield difference(what, stated, found)


def printed(
    what: str, stated: str, found: str, unrounded: float | None, within: float
) -> Iterator[str]:
    """Equal as numbers, or else the two roundings of a value that lies on the half between them.

    >>> list(printed("R", "1.24", "1.25", 1.2450001, within=1e-6))
    []
    >>> list(printed("R", "1.24", "1.25", 1.246, within=1e-6))
    ['R, as printed: stated 1.24, but the evidence gives 1.25.']
    """
    if stated and found and unrounded is not None:
        one, other = Decimal(stated), Decimal(found)
        if one == other or abs(float(one + other) / 2 - unrounded) <= within:
            return
    yield from same(f"{what}, as printed", stated, found)
