import re
from collections.abc import Iterable, Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator


def between(low: float, high: float, **options: str) -> list[Any]:
    return [MinValueValidator(low, **options), MaxValueValidator(high, **options)]


# Any real value fits, and no sum of squares overflows.
SIGNED, FROM_ZERO, ABOVE_ZERO = between(-1e9, 1e9), between(0, 1e9), between(1e-12, 1e9)
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def positive(value: float) -> None:
    if value <= 0:
        raise ValidationError(f"It must be greater than zero, and {value:g} is not.")


def not_negative(value: float) -> None:
    if value < 0:
        raise ValidationError(f"It cannot be negative, and {value:g} is.")


def check_one_line(values: Mapping[str, Any], names: Iterable[str]) -> None:
    """For what names a thing on a certificate, a label or the subject of an e-mail."""
    if broken := [name for name in names if _CONTROLS.search(str(values.get(name, "")))]:
        cause = "Write it on one line, without tabs or other control characters."
        raise ValidationError(dict.fromkeys(broken, cause))
