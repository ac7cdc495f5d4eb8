"""JSON from outside, refused before it can exhaust memory or the stack."""

import json
from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError

DEEPEST = 30
MOST_VALUES = 200_000
_TOO_DEEP = f"The JSON is nested deeper than the limit of {DEEPEST} levels."


def _check_depth(value: Any) -> None:
    level = [value] if isinstance(value, dict | list) else []
    for _ in range(DEEPEST):
        level = [
            inner
            for outer in level
            for inner in (outer.values() if isinstance(outer, dict) else outer)
            if isinstance(inner, (dict, list))
        ]
    if level:
        raise ValidationError(_TOO_DEEP)


def bounded_json(
    text: bytes, most_values: int = MOST_VALUES, parse: Callable[[bytes], Any] = json.loads
) -> Any:
    """Values are counted by their commas and brackets, before any of them is made."""
    if text.count(b",") + text.count(b"[") + text.count(b"{") > most_values:
        raise ValidationError(f"The JSON has more than the limit of {most_values:,} values.")
    try:
        value = parse(text)
    except RecursionError as error:
        raise ValidationError(_TOO_DEEP) from error
    _check_depth(value)
    return value
